import re

import pytest

from concat_assets.catalog.dedup import comparisons
from concat_assets.match import scoring
from concat_assets.packaged import PACKAGE
from concat_assets.report.labels import ENTITY_TYPES, RULES
from concat_assets.web.views.labels import LANGUAGE_NAMES
from concat_assets.web.wording import catalogue, preferred_language, retell


def found_in(pattern, files):
    return {
        text
        for path in (PACKAGE / "web").rglob(files)
        for text in re.findall(pattern, path.read_text("utf-8"))
    }


def untranslated(phrases):
    """Add these to concat_assets/web/wording/."""
    return sorted(p for p in phrases if re.search(r"\b[a-z]{2,}\b", retell("uk", p)))


def test_the_pages_own_words_are_all_translated():
    said = found_in(r'_\("(.+?)"[,)]', "*.html") | found_in(r"_\('(.+?)'\)", "*.html")
    said |= found_in(r'\b[45]\d\d, "(.+?)"', "*.py") | found_in(r'"([A-Z][a-z ]+)": ', "descriptions.py")
    assert len(said) > 100
    assert {*said, *ENTITY_TYPES.values(), *RULES.values(), *LANGUAGE_NAMES.values()} - set(
        catalogue()
    ) == set()


def test_every_finding_of_a_comparison_is_translated():
    compared = (*scoring.COMPARISONS, *comparisons.COMPARISONS)
    assert (
        untranslated({text for each in compared for text in (each.name, *(v.finding for v in each.levels))})
        == []
    )


def test_a_translation_keeps_its_values():
    for text, told in catalogue().items():
        assert sorted(re.findall(r"{\w*}", text)) == sorted(re.findall(r"{\w*}", told)), text


def test_a_reason_is_retold_around_the_names_in_it():
    reason = "between their clusters, the forenames differ (Ivan {0} and Petro)"
    assert retell("uk", reason) == "між їхніми кластерами різняться імена (Ivan {0} і Petro)"
    assert retell("uk", "the name agrees; something new") == "ім’я збігається; something new"


@pytest.mark.parametrize(
    ("header", "language"), [("de, uk;q=0.8, en;q=0.5", "uk"), ("en-GB,uk", "en"), ("", "en")]
)
def test_the_browsers_first_known_language_is_taken(header, language):
    assert preferred_language(header) == language

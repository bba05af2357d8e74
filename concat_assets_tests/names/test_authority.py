import pytest

from concat_assets.marc.conversion import to_unimarc
from concat_assets.names.authority import clean_record, headings_of
from concat_assets.names.text import folded
from concat_assets.sample import sample_records
from concat_assets_tests.builders import record


def catalogued_in(language, *lines):
    return clean_record(record(f"100 ## $a20200101a{language}y50      ca0", *lines), "ukr")


@pytest.mark.parametrize(
    ("typed", "name", "language", "certain"),
    [
        ("urk", "$aШевченко", "ukr", False),
        ("утп", "$aSmith", "eng", False),
        ("ru ", "$aШевченко", "rus", False),
        ("укр", "$aКуліш", "ukr", True),
        ("ukr", "$aЧернышевский", "rus", True),
        ("ukr", "$aДостоевский", "rus", True),
        ("rus", "$aКуліш", "ukr", True),
        ("rus", "$aОснов'яненко", "ukr", True),
        ("eng", "$aШевченко", "ukr", False),
        ("rus", "$aSmith", "eng", False),
        ("rus", "$aБыкаў", "bel", True),
        ("bul", "$aВъзов", "bul", False),
        ("fre", "$8frerus$aTolstoj", "rus", False),
        ("fre", "$8fre   $aHugo", "fre", False),
        ("???", "$aШевченко", "ukr", False),
    ],
)
def test_the_language_comes_from_the_code_and_the_letters(typed, name, language, certain):
    cleaned = catalogued_in(typed, f"200 #1 {name}")
    _, heading = cleaned.headings[0]
    assert (cleaned.language, heading.language_certain) == (language, certain)
    assert cleaned.record.first("200", "8")[3:] == language


def test_an_unreadable_language_code_is_reported_and_kept():
    cleaned = catalogued_in("x1z", "200 #1 $aСтус")
    assert [defect.rule for _, defect in cleaned.defects] == ["unknown_language"]
    assert "x1z" in cleaned.record.first("100", "a")


def test_each_name_carries_its_script_and_language():
    cleaned = catalogued_in("ukr", "200 #1 $aСтус", "400 #1 $5z$aStous", "700 #1 $8eng$aStus")
    assert list(map(str, cleaned.record.fields[1:])) == [
        "200 #1 $7ca0yca0y$8ukrukr$aСтус",
        "400 #1 $5z$7ca0yba0y$8ukrund$aStous",
        "700 #1 $7ca0yba0y$8ukreng$aStus",
    ]
    assert cleaned.changes == []


@pytest.mark.parametrize("typed", ["0000 0099 0000 018x", "https://isni.org/isni/000000990000018X"])
def test_an_isni_is_made_compact(typed):
    assert str(catalogued_in("ukr", f"010 ## $a{typed}").record.fields[1]) == "010 ## $a000000990000018X"


def test_an_isni_with_a_wrong_check_character_is_set_aside_and_reported():
    cleaned = catalogued_in("ukr", "010 ## $a0000009900000181")
    assert str(cleaned.record.fields[1]) == "010 ## $z0000009900000181"
    assert [defect.rule for _, defect in cleaned.defects] == ["invalid_isni"]


@pytest.mark.parametrize(
    "coded", [("640 1# $fd19380106 ", "640 2# $fd1985     "), ("103 ## $a 19380106  19850904",)]
)
def test_an_undated_heading_takes_the_coded_dates(coded):
    _, heading = catalogued_in("ukr", *coded, "200 #1 $aСтус").headings[0]
    assert (heading.birth_year, heading.death_year) == (1938, 1985)


def test_main_dates_that_may_be_years_of_activity_are_not_taken_for_a_birth():
    _, heading = catalogued_in("ukr", "104 ## $ad1959     $bd1985     ", "200 #1 $aСтус").headings[0]
    assert (heading.birth_year, heading.active_from, heading.active_to) == (None, 1959, 1985)


def test_only_damage_to_the_heading_makes_a_record_malformed():
    assert catalogued_in("ukr", "200 #1 $aСТУС ВАСИЛЬ").malformed
    assert not catalogued_in("ukr", "200 #1 $aСтус$bВ.С.", "400 #1 $aСТУС ВАСИЛЬ").malformed


def test_other_entities_get_only_the_rules_for_text():
    cleaned = catalogued_in("ukr", "200 #1 $aСТУС  В.$xМузеї")
    assert (str(cleaned.record.fields[1]), cleaned.headings) == ("200 #1 $aСТУС В.$xМузеї", [])


def test_a_key_loses_accents_but_not_letters():
    assert folded("Украі\u0308нськии\u0306-Ка\u0301рпенко, Brontë") == "український карпенко bronte"


@pytest.mark.parametrize(
    ("library", "format"), [("kyiv", "unimarc"), ("odesa", "unimarc"), ("lviv", "marc21")]
)
def test_cleaning_a_record_twice_equals_cleaning_it_once(library, format):
    records = sample_records(f"{library}-authorities")
    for converted in to_unimarc(records, [each.control("001") for each in records], format, "ukr"):
        once = clean_record(converted.record, "ukr")
        twice = clean_record(once.record, "ukr")
        assert (twice.record, twice.changes, twice.defects) == (once.record, [], once.defects)
        assert headings_of(once.record) == twice.headings == once.headings


@pytest.mark.parametrize(
    ("cataloguing", "name", "language"),
    [
        ("ger", "$aШиллер$bФридрих", "und"),
        ("ger", "$8gerrus$aШиллер$bФридрих", "rus"),
        ("ger", "$8gerbel$aШылер$bФрыдрых", "bel"),
        ("ger", "$aШиллер$bФрідріх", "ukr"),
        ("ukr", "$aSchiller$bFriedrich", "eng"),
    ],
)
def test_only_a_latin_parallel_heading_has_its_language_assumed(cataloguing, name, language):
    cleaned = catalogued_in(cataloguing, "200 #1 $aSchiller", f"700 #1 {name}")
    assert cleaned.record.first("700", "8") == cataloguing + language

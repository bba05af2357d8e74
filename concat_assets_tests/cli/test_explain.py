import pytest

from concat_assets.errors import UsageError
from concat_assets.trace.explanation import explanation
from concat_assets.trace.layout import printable
from concat_assets_tests.builders import exported


def explain(demo, *names):
    with demo.project.store.snapshot() as db:
        return "\n".join(explanation(db, demo.project.store, list(names), of_books=False))


def test_a_record_is_followed_from_its_file_to_the_union_record(demo):
    text = explain(demo, "kyiv:k-shevchenko")
    steps = [
        "kyiv-authorities.xml",
        "As UNIMARC",
        "before: 200 #1 $aШевченко$bТ.Г.",
        " bits ",
        "Union record",
    ]
    assert sorted(steps, key=text.index) == steps
    assert "$aУкраїнський поет і художник  <- kyiv:k-shevchenko" in text


def test_two_records_of_one_person_are_shown_with_their_evidence(demo):
    text = explain(demo, "kyiv:k-shevchenko", "lviv:l-shevchenko")
    assert "Together" in text
    assert " bits " in text


def test_two_that_were_never_compared_are_scored_on_the_spot(demo):
    text = explain(demo, "kyiv:k-shevchenko", "kyiv:k-franko")
    assert "Apart: " in text
    assert " bits " in text


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("kyiv:0", "no record kyiv:0"),
        ("Kyiv:K- franko", "mean 'kyiv:k-franko'"),
        ("Франко", "neither a union id"),
    ],
)
def test_an_unknown_name_is_wrong_usage(demo, name, message):
    with pytest.raises(UsageError, match=message):
        explain(demo, name)


def test_a_book_and_its_union_id_are_explained(demo):
    book = exported(demo.project, "bib_crosswalk.csv")[0]
    name = f"{book['library']}:{book['record_id']}"
    assert "Raw record" in explain(demo, name)
    assert f"<- {name}" in explain(demo, book["union_id"])


def test_control_characters_do_not_reach_the_terminal():
    assert printable("a\x1b[2J") == "a\\x1b[2J"

import pytest
from hypothesis import given
from hypothesis import strategies as st

from concat_assets.marc.record import Field, Record
from concat_assets.marc.writing import to_iso2709
from concat_assets.merge.fields import FieldRules, Sourced, merge_fields
from concat_assets.merge.size import fitted
from concat_assets_tests.builders import PERSON_LEADER, field

NOTES = [
    Sourced(field("340 ## $aПоет."), ("kyiv:1",)),
    Sourced(field("340 ## $aпоет"), ("lviv:2",)),
    Sourced(field("340 ## $aУкраїнський поет і художник"), ("lviv:2",)),
    Sourced(field("340 ## $aПоет$pНАН"), ("odesa:3",)),
]


def merged(rule, offered=NOTES):
    return [
        (str(value.field), *value.sources) for value in merge_fields(offered, FieldRules({"XXX": rule}, {}))
    ]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("priority", [("340 ## $aПоет.", "kyiv:1", "lviv:2")]),
        ("longest", [("340 ## $aУкраїнський поет і художник", "lviv:2")]),
        ("fullest", [("340 ## $aПоет$pНАН", "odesa:3")]),
        ("drop", []),
    ],
)
def test_each_rule_takes_its_value_and_remembers_the_sources(rule, expected):
    assert merged(rule) == expected


def test_values_that_differ_only_in_punctuation_are_one():
    assert [row[1:] for row in merged("distinct")] == [("kyiv:1", "lviv:2"), ("lviv:2",), ("odesa:3",)]
    assert merged("distinct_with_library")[0][0] == "340 ## $aПоет.$5kyiv$5lviv"


def test_punctuation_tells_class_numbers_apart():
    numbers = [Sourced(field(f"675 ## $a{number}"), ("kyiv:1",)) for number in ("82.1", "821", "82-1")]
    assert len(merged("distinct", numbers)) == 3


def test_unknown_positions_do_not_make_coded_data_full():
    coded = [Sourced(field(f"120 ## $a{data}"), (data,)) for data in ("ua", "ba")]
    assert merged("fullest", coded) == [("120 ## $aba", "ba")]


def test_settings_beat_defaults_and_exact_tags_beat_patterns():
    rules = FieldRules({"340": "distinct", "810": "distinct"}, {"3XX": "drop", "330": "longest"})
    assert [rules[tag] for tag in ("340", "330", "810", "999")] == ["drop", "longest", "distinct", "drop"]


@given(
    st.lists(
        st.tuples(st.sampled_from(["340", "400", "810"]), st.integers(1, 7000), st.integers(1, 3)),
        max_size=40,
    )
)
def test_no_record_outgrows_iso_2709(sizes):
    heading = Sourced(field("200 #1 $aФранко"))
    notes = [Sourced(Field(tag, "  ", (("a", "ї" * size),) * repeats)) for tag, size, repeats in sizes]
    kept = fitted([heading, *notes], protected=["200"])
    assert len(to_iso2709(Record(PERSON_LEADER, tuple(value.field for value in kept)))) <= 99_999
    assert kept[0] == heading
    assert {value.field.tag for value in kept[1:]} == {tag for tag, _, _ in sizes}

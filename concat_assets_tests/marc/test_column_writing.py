import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from concat_assets.marc.column_writing import as_marcxml_and_iso2709, written_apart
from concat_assets.marc.columns import record_columns
from concat_assets.marc.record import Field, Record
from concat_assets.marc.writing import TooLongError, marcxml_line, to_iso2709, to_marcxml
from concat_assets_tests.builders import record


def mostly(usual, *odd):
    return st.sampled_from([*usual * 8, *odd])


TEXTS = mostly(["Стус", 'a & <b> "c"', "", "{}"], "a\nb", "\x1f", "\x1e", "\x00", "\uffff")
SUBFIELDS = st.lists(st.tuples(mostly(["a", "7"], "а", '"', ""), TEXTS), max_size=3).map(tuple)
FIELDS = st.builds(
    Field, mostly(["001", "200"], "20", "2<0", "200\n"), mostly(["", " 1"], "1", "і1", '"<'), SUBFIELDS, TEXTS
)
LEADERS = mostly(["00000nx  a2200000   450 "], "", "00000nх  a2200000   450 ")
RECORDS = st.builds(Record, LEADERS, st.lists(FIELDS, max_size=3).map(tuple))


def written(records):
    return as_marcxml_and_iso2709(pl.DataFrame(record_columns(records)))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(RECORDS, max_size=20))
def test_a_frame_is_written_like_its_records_one_by_one(records):
    assert written(records) == (b"".join(map(marcxml_line, records)), b"".join(map(to_iso2709, records)))
    assert written_apart(records) == (list(map(to_marcxml, records)), list(map(to_iso2709, records)))


def test_a_field_too_long_for_iso2709_is_refused():
    with pytest.raises(TooLongError, match="Record 7: field 300 takes"):
        written([record("001 7", "300 0# $a" + "я" * 5000)])

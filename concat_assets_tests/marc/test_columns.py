import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from concat_assets.marc.columns import record_columns, records_of
from concat_assets.marc.record import Field, Record

texts = st.text(max_size=5)
fields = st.builds(Field, texts, texts, st.lists(st.tuples(texts, texts), max_size=3).map(tuple), texts)
records = st.builds(Record, texts, st.lists(fields, max_size=3).map(tuple))


@given(st.lists(records, max_size=4), st.integers(0, 2))
def test_records_survive_a_frame_and_its_slices(given_records, skipped):
    frame = pl.DataFrame(record_columns(given_records))
    assert records_of(frame.slice(skipped)) == given_records[skipped:]

import polars as pl
import pytest

from concat_assets.marc.columns import record_columns, records_of
from concat_assets.store.refresh import RecordStage, refresh
from concat_assets.store.tables.cleaned import CLEANED_RECORDS, DEFECTS
from concat_assets.store.tables.converted import UNIMARC_AUTHORITIES
from concat_assets_tests.builders import record

STAGE = RecordStage("FROM unimarc_authorities", CLEANED_RECORDS, [DEFECTS])
RECORDS = {name: record(f"001 {name}", f"200 #1 $aФранко$g{name}") for name in "abc"}


def copy(batch):
    return {CLEANED_RECORDS: batch, DEFECTS: batch.select("library", "record_id")}


def load(store, library, digests, recipe="one"):
    records = [RECORDS[name] for name in digests]
    frame = pl.DataFrame(
        {"record_id": list(digests), "digest": list(digests.values()), **record_columns(records)}
    )
    with store.open() as db:
        db.replace(UNIMARC_AUTHORITIES, frame.with_columns(library=pl.lit(library)), library)
        return refresh(db, STAGE, library, recipe, copy)


def test_only_changed_records_are_worked_on_and_gone_ones_leave_every_table(store):
    assert load(store, "lviv", {"a": "1", "b": "1"}) == 2
    assert load(store, "kyiv", {"a": "1", "b": "1", "c": "1"}) == 3
    assert load(store, "kyiv", {"a": "1", "c": "2"}) == 1
    with store.open() as db:
        assert records_of(db.read(CLEANED_RECORDS, "kyiv").sort("record_id")) == [RECORDS["a"], RECORDS["c"]]
        assert sorted(db.read(DEFECTS, "kyiv")["record_id"]) == ["a", "c"]
        assert db.count(DEFECTS, "lviv") == 2


def test_new_code_or_settings_redo_every_record(store):
    load(store, "kyiv", {"a": "1", "b": "1"})
    assert load(store, "kyiv", {"a": "1", "b": "1"}) == 0
    assert load(store, "kyiv", {"a": "1", "b": "1"}, recipe="two") == 2


def test_a_failure_leaves_the_partition_as_it_was(store):
    load(store, "kyiv", {"a": "1"})
    with pytest.raises(ZeroDivisionError), store.open() as db:
        refresh(db, STAGE, "kyiv", "two", lambda batch: 1 / 0)
    with store.open() as db:
        assert db.count(CLEANED_RECORDS) == 1

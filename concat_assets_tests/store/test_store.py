import duckdb
import pytest

from concat_assets.store.lock import is_held
from concat_assets.store.memory import with_enough_memory
from concat_assets.store.tables.updates import PUSHES


def test_transactions_stay_apart_while_the_database_is_kept_open(store):
    with store.kept_open():
        with store.open() as db:
            db.execute("INSERT INTO pushes (library) VALUES ('kyiv'); CREATE TEMP TABLE scratch AS SELECT 1")
        with pytest.raises(duckdb.CatalogException), store.open() as db:
            db.execute("INSERT INTO pushes (library) VALUES ('lviv'); FROM scratch")
        assert is_held(store.locks / "database.lock")
    assert not is_held(store.locks / "database.lock")
    with store.open() as db:
        assert db.query("SELECT library FROM pushes").rows() == [("kyiv",)]


def test_a_small_database_leaves_the_machine_its_memory(store):
    with store.open() as db:
        assert db.value("SELECT parse_formatted_bytes(current_setting('memory_limit'))") <= 1.5 * 2**30


def test_a_stage_that_cannot_use_the_disk_runs_again_without_the_limit(store, monkeypatch, caplog):
    def stage():
        with store.open() as db:
            db.execute("INSERT INTO pushes (library) VALUES ('kyiv')")
            return db.value("SELECT len(list(range)) FROM range(10_000_000)"), db.count(PUSHES)

    monkeypatch.setattr("concat_assets.store.store._LEAST_MEMORY", 40 << 20)
    with store.kept_open():
        assert with_enough_memory(stage) == (10_000_000, 1)
        assert "more memory than usual" in caplog.text
        with pytest.raises(duckdb.OutOfMemoryException):
            stage()

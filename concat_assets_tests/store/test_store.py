import duckdb
import pytest

from concat_assets.store.lock import is_held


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

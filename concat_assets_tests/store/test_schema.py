import duckdb
import pytest

from concat_assets.errors import ConcatError
from concat_assets.match.model import load_weights, trained_weights_path
from concat_assets.publish.builds import begin_build, is_up_to_date
from concat_assets.store import schema
from concat_assets.store.store import Store
from concat_assets.web.server import create_server
from concat_assets_tests.builders import concat, options


def alter(path, *statements):
    with duckdb.connect(path) as connection:
        connection.execute("; ".join(statements))


def upgrade(store):
    """To this release the tables then look like another's."""
    alter(store.database_path, "UPDATE store_format SET layout = 'other'")


def test_a_store_of_a_newer_format_is_refused_and_left_alone(store):
    with store.open() as db:
        db.execute("UPDATE store_format SET version = 99, layout = 'later'")
    before = store.database_path.read_bytes()
    with pytest.raises(ConcatError, match="format version 99"), store.open():
        pass
    assert store.database_path.read_bytes() == before


def test_a_server_does_not_start_on_a_build_of_a_newer_format(demo_copy):
    alter(demo_copy.store.snapshot_path, "UPDATE store_format SET version = 99")
    with pytest.raises(ConcatError, match="format version 99"):
        create_server(demo_copy)


def test_weights_of_a_newer_format_are_refused(tmp_path):
    trained_weights_path(Store(tmp_path)).write_text('{"format_version": 99}')
    with pytest.raises(ConcatError, match=r"weights\.json has format version 99"):
        load_weights(Store(tmp_path))


def test_a_migration_runs_once_and_not_at_all_if_it_breaks_off(store, monkeypatch):
    with store.open() as db:
        db.execute("INSERT INTO pushes (push) VALUES (1)")
    released, added = schema.MIGRATIONS, "UPDATE pushes SET push = push + 1"
    monkeypatch.setattr(schema, "MIGRATIONS", [*released, added, "DROP TABLE absent"])
    with pytest.raises(duckdb.CatalogException), store.open():
        pass
    monkeypatch.setattr(schema, "MIGRATIONS", [*released, added])
    for _ in range(2):
        with store.open() as db:
            assert db.value("SELECT push FROM pushes") == 2


def test_a_build_that_lacks_a_column_of_this_release_asks_for_a_rebuild(demo_copy):
    alter(
        demo_copy.store.snapshot_path,
        "UPDATE store_format SET layout = 'other'",
        "ALTER TABLE clusters DROP COLUMN union_id",
    )
    result = concat("explain", "kyiv:k-kafka", *options(demo_copy))
    assert result.returncode == 1
    assert result.stderr.endswith("another version of Concat. Run `concat rebuild`.\n")


def test_a_build_that_broke_off_after_an_upgrade_is_not_up_to_date(demo_copy):
    upgrade(demo_copy.store)
    build = begin_build(demo_copy, "run")
    with demo_copy.store.open() as db:
        build.note_finished(db, "unimarc_authorities", "kyiv")
    assert not is_up_to_date(demo_copy)


def test_an_upgrade_during_a_build_stops_it(demo_copy):
    build = begin_build(demo_copy, "run")
    with demo_copy.store.open() as db:
        build.note_finished(db, "unimarc_authorities", "kyiv")
    upgrade(demo_copy.store)
    with pytest.raises(ConcatError, match="emptied the tables"), demo_copy.store.open() as db:
        build.note_finished(db, "cleaned", "kyiv")

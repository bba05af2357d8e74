"""Every later release must pass these on the data folders and backups that earlier ones wrote."""

import csv
import tarfile
import zipfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import duckdb
import pytest

from concat_assets.catalog.dedup.stage import cluster_bibs
from concat_assets.match.model import load_weights
from concat_assets.project import Project, open_project
from concat_assets.store.backup import KEPT_FILES, restore
from concat_assets.store.schema import format_version
from concat_assets.store.tables import kept_tables
from concat_assets.updates.journal import Journal
from concat_assets.web.access.accounts import Accounts
from concat_assets_tests.store.make_fixture import ACCOUNT, DECISIONS, FORMATS, FRANKO_ISNI
from concat_assets_tests.updates.consortium import build, rows

FIXTURES = sorted(FORMATS.iterdir())


class Old(NamedTuple):
    project: Project
    export: Path
    """What the release that made it had published."""
    tables: dict[str, tuple[list[str], list[tuple]]]
    """The columns and rows of its kept tables, read without Concat."""
    opened: dict[str, list[tuple]]
    """Those columns as this release gave them, before it built anything."""


def tables_in(backup, folder):
    with zipfile.ZipFile(backup) as archive, duckdb.connect(archive.extract("concat.duckdb", folder)) as db:
        names = [name for (name,) in db.sql("SHOW TABLES").fetchall() if name != "store_format"]
        return {
            name: (db.table(name).columns, db.sql(f"FROM {name} ORDER BY ALL").fetchall()) for name in names
        }


@pytest.fixture(
    scope="module",
    params=[(fixture, origin) for fixture in FIXTURES for origin in ("data", "restored")],
    ids=lambda param: f"{param[0].name}-{param[1]}",
)
def old(request, tmp_path_factory):
    (fixture, origin), folder = request.param, tmp_path_factory.mktemp("old")
    with tarfile.open(fixture / "project.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    project = open_project(folder / "concat.toml", folder / origin)
    if origin == "restored":
        restore(project.store, fixture / "backup.zip")
    tables = tables_in(fixture / "backup.zip", folder / "plain")
    with project.store.open() as db:
        opened = {
            name: db.connection.table(name).select(*columns).order("ALL").fetchall()
            for name, (columns, _) in tables.items()
        }
    build(project, harvesting=False)
    cluster_bibs(project)
    return Old(project, folder / "data" / "export", tables, opened)


def published(old, name):
    with (old.export / name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def union_ids(old, table):
    return dict(rows(old.project, f"SELECT library || ':' || record_id, union_id FROM {table}"))


def by_members(ids):
    members = defaultdict(set)
    for record, union_id in ids.items():
        members[union_id].add(record)
    return {frozenset(records): union_id for union_id, records in members.items()}


def test_the_present_format_has_a_fixture_with_every_kept_table_and_file(tmp_path):
    with zipfile.ZipFile(FIXTURES[-1] / "backup.zip") as archive:
        assert set(KEPT_FILES) <= set(archive.namelist())
    tables = tables_in(FIXTURES[-1] / "backup.zip", tmp_path)
    assert {name: columns for name, (columns, held) in tables.items() if held} == {
        table.name: table.column_names for table in kept_tables()
    }
    with duckdb.connect(tmp_path / "concat.duckdb") as db:
        assert db.sql("SELECT version FROM store_format").fetchall() == [(format_version(),)]


def test_every_kept_row_is_there(old):
    assert old.opened == {name: held for name, (_, held) in old.tables.items()}


def test_the_kept_tables_have_the_declared_columns_in_their_order(old):
    with old.project.store.open() as db:
        for table in kept_tables():
            stored = db.connection.table(table.name)
            declared = [(column.name, duckdb.sqltype(column.sql_type)) for column in table.columns]
            assert list(zip(stored.columns, stored.types, strict=True)) == declared


@pytest.mark.parametrize(("export", "table"), [("crosswalk", "clusters"), ("bib_crosswalk", "bib_clusters")])
def test_a_rebuild_keeps_the_union_ids(old, export, table):
    """Better matching may change a few clusters, but not the id of one that stays as it was."""
    was = {f"{row['library']}:{row['record_id']}": row["union_id"] for row in published(old, f"{export}.csv")}
    assert union_ids(old, table).keys() == was.keys()
    before, after = by_members(was), by_members(union_ids(old, table))
    same = before.keys() & after.keys()
    assert len(same) > 0.8 * len(before)
    assert [after[members] for members in same] == [before[members] for members in same]


def test_a_rebuild_keeps_the_provisional_ids(old):
    """The register knows these by the text of their headings, which cleaning must go on giving."""
    was = {row["union_id"] for row in published(old, "links.csv") if row["how"] == "provisional"}
    assert was
    assert was <= {found for (found,) in rows(old.project, "SELECT union_id FROM bib_links")}


def test_a_retired_id_still_redirects(old):
    retired = {row["old_union_id"] for row in published(old, "redirects.csv")}
    assert retired
    assert retired <= dict(rows(old.project, "FROM redirects")).keys()


def test_a_rebuild_honours_the_decisions(old):
    assert [decision[1:5] for decision in old.project.store.decisions.history()[:7]] == DECISIONS[:7]
    people, books = union_ids(old, "clusters"), union_ids(old, "bib_clusters")
    assert people["kyiv:k-tolstoi.an"] == people["odesa:o-tolstoi.unknown"]
    assert people["kyiv:k-kafka"] != people["lviv:l-kafka"]
    assert people["kyiv:k-ivanov"] != people["kyiv:k-ivanova"]
    assert books["kyiv:kb14"] == books["odesa:ob06"]
    assert union_ids(old, "bib_links")["kyiv:kb10"] == people["kyiv:k-tiutiunnyk.hryhir"]
    assert rows(old.project, "FROM standing_identifiers WHERE record_id = 'k-zhadan'") == []


def test_the_stored_replies_still_verify(old):
    sql = "SELECT value FROM wikidata_enriched WHERE record_id = 'k-franko' AND status = 'verified'"
    assert {(FRANKO_ISNI,), ("Q1",)} <= set(rows(old.project, sql))


def test_the_push_can_still_be_undone(old):
    journal = Journal(old.project.store, "poltava", undoing=True)
    tasks = journal.tasks(journal.waiting())
    assert tasks
    assert all(task.undone[0] != task.undone[1] for task in tasks)


def test_the_account_signs_in_and_the_weights_load(old):
    assert Accounts(old.project.store.folder).sign_in(*ACCOUNT)
    assert load_weights(old.project.store)["prior"] != load_weights()["prior"]

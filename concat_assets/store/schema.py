"""Brings a database to the declared tables and the current format version."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import duckdb

from concat_assets.errors import ConcatError, refuse_newer_format
from concat_assets.store.database import Database
from concat_assets.store.table import View
from concat_assets.store.tables import declared

MIGRATIONS: list[str] = []
"""The SQL that turns the kept tables of format version 1 into those of 2, then 2 into 3, and so on."""


def format_version() -> int:
    return len(MIGRATIONS) + 1


def ensure_schema(db: Database) -> None:
    """Works in the caller's transaction, so a migration that breaks off changes nothing."""
    db.execute("CREATE TABLE IF NOT EXISTS store_format (version INTEGER, layout VARCHAR)")
    version = check_format(db)
    if version == format_version() and _has_declared_layout(db):
        return
    for migration in MIGRATIONS[version - 1 :]:
        db.execute(migration)
    # A stage fills several tables and judges by one of them whether it is up to date, so all go together.
    for relation in declared():
        if isinstance(relation, View):
            db.execute(f"CREATE OR REPLACE VIEW {relation.name} AS {relation.sql}")
        else:
            create = "CREATE TABLE IF NOT EXISTS" if relation.kept else "CREATE OR REPLACE TABLE"
            columns = ", ".join(f'"{column.name}" {column.sql_type}' for column in relation.columns)
            db.execute(f"{create} {relation.name} ({columns})")
    db.execute("DELETE FROM store_format")
    db.execute("INSERT INTO store_format VALUES (?, ?)", [format_version(), _layout()])


def check_format(db: Database) -> int:
    """Gives the database's format version, which for a new one is the current."""
    version: int = db.value("SELECT version FROM store_format") or format_version()
    refuse_newer_format("The database", version, format_version())
    return version


@contextmanager
def reading_published(db: Database) -> Iterator[Database]:
    """A build that another release published is read as far as its tables allow."""
    check_format(db)
    is_foreign = not _has_declared_layout(db)
    try:
        yield db
    except (duckdb.CatalogException, duckdb.BinderException) as error:
        if is_foreign:
            raise ConcatError(
                "The published build is from another version of Concat. Run `concat rebuild`."
            ) from error
        raise


def _has_declared_layout(db: Database) -> bool:
    return bool(db.value("SELECT layout FROM store_format") == _layout())


@cache
def _layout() -> str:
    shapes = [
        (relation.name, relation.sql if isinstance(relation, View) else [c[:2] for c in relation.columns])
        for relation in declared()
    ]
    return hashlib.sha256(repr(shapes).encode()).hexdigest()

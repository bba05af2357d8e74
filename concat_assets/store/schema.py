"""Brings a database to the declared tables and the current format version."""

import hashlib
from functools import cache

from concat_assets.errors import ConcatError
from concat_assets.store.database import Database
from concat_assets.store.table import View
from concat_assets.store.tables import declared

FORMAT_VERSION = 1


def ensure_schema(db: Database) -> None:
    db.execute("CREATE TABLE IF NOT EXISTS store_format (version INTEGER, layout VARCHAR)")
    check_format(db)
    if db.value("SELECT layout FROM store_format") == _layout():
        return
    # A stage fills several tables and judges by one of them whether it is up to date, so all go together.
    for relation in declared():
        if isinstance(relation, View):
            db.execute(f"CREATE OR REPLACE VIEW {relation.name} AS {relation.sql}")
        else:
            create = "CREATE TABLE IF NOT EXISTS" if relation.kept else "CREATE OR REPLACE TABLE"
            columns = ", ".join(f'"{column.name}" {column.sql_type}' for column in relation.columns)
            db.execute(f"{create} {relation.name} ({columns})")
    db.execute("DELETE FROM store_format")
    db.execute("INSERT INTO store_format VALUES (?, ?)", [FORMAT_VERSION, _layout()])


def check_format(db: Database) -> None:
    version = db.value("SELECT version FROM store_format")
    if version is not None and version > FORMAT_VERSION:
        raise ConcatError(
            f"The database has format version {version}, and this Concat reads up to {FORMAT_VERSION}. "
            "Upgrade Concat; nothing was changed."
        )


@cache
def _layout() -> str:
    shapes = [
        (relation.name, relation.sql if isinstance(relation, View) else [c[:2] for c in relation.columns])
        for relation in declared()
    ]
    return hashlib.sha256(repr(shapes).encode()).hexdigest()

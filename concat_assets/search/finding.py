"""Searching and browsing a published build."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import polars as pl

from concat_assets.marc.raw import Kind
from concat_assets.search import terms
from concat_assets.search.compiler import Compiled, compiled
from concat_assets.search.query import Query
from concat_assets.store.database import Database

_NEARBY = 3


class Hits(NamedTuple):
    total: int
    union_ids: list[str]
    """Those of the page that was asked for: the best match first, and among equals the most used."""


class Filed(NamedTuple):
    """A line of a browse list."""

    filed_as: str
    heading: str
    entries: int


def search(db: Database, kind: Kind, query: Query, offset: int = 0, limit: int = 20) -> Hits:
    total, numbers = matching(db, compiled(db, kind, query), offset, limit)
    return Hits(total, [row["union_id"] for row in entries(db, kind, numbers, "union_id")])


def matching(db: Database, query: Compiled, offset: int, limit: int) -> tuple[int, list[int]]:
    """How many entries match, and the numbers of a page of them."""
    total, numbers = db.connection.execute(
        f"""WITH matching AS MATERIALIZED ({query.sql})
            SELECT (SELECT count(*) FROM matching WHERE $1 != ''), list(entry ORDER BY score DESC, entry)
            FROM (FROM matching ORDER BY score DESC, entry LIMIT {limit:d} OFFSET {offset:d})""",
        query.parameters,
    ).fetchall()[0]
    return total, numbers or []


def entries(db: Database, kind: Kind, numbers: Sequence[int], columns: str = "*") -> list[dict[str, Any]]:
    """Rows of search_entries, in the order of their numbers here."""
    if not numbers:
        return []
    listed = ", ".join(f"{number:d}" for number in numbers)
    rows = db.query(
        f"SELECT entry AS number, {columns} FROM search_entries WHERE kind = ? AND entry IN ({listed})",
        [kind],
    )
    found = {row["number"]: row for row in rows.iter_rows(named=True)}
    return [found[number] for number in numbers if number in found]


def scan(db: Database, kind: Kind, field: str, start: str, before: int = 0, count: int = 20) -> list[Filed]:
    """Up to `before` headings that file before `start`, and then `count` from it on."""
    filed = pl.select(terms.filed_as(pl.lit(start))).item()
    earlier = _filed(db, [kind, field, filed], "<", "DESC", before)
    return [*reversed(earlier), *_filed(db, [kind, field, filed], ">=", "ASC", count)]


def _filed(db: Database, parameters: Sequence[str], side: str, order: str, count: int) -> list[Filed]:
    """Headings that begin alike usually suffice, and spare reading the rest of the alphabet."""
    for shared in (_NEARBY, 1, 0) if count else ():
        rows = db.connection.execute(
            f"""SELECT filed_as, min(heading), count(*) FROM search_headings
                WHERE kind = ? AND field = ? AND filed_as {side} ? AND starts_with(filed_as, ?)
                GROUP BY filed_as ORDER BY filed_as {order} LIMIT {count:d}""",
            [*parameters, parameters[2][:shared]],
        ).fetchall()
        if len(rows) == count or not shared:
            return [Filed(*row) for row in rows]
    return []

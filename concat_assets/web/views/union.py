"""Union records, with the source records and the books that belong to them."""

from typing import Any, NamedTuple

from concat_assets.marc.columns import records_of
from concat_assets.marc.record import Record
from concat_assets.store.database import Database
from concat_assets.web.shelves import Shelf
from concat_assets.web.views.descriptions import Line, identifier_line

Row = dict[str, Any]

_LISTED = "union_id, title AS heading, [responsibility] AS also, year, libraries"


class UnionRecord(NamedTuple):
    union_id: str
    heading: str
    language: str
    provisional: bool
    record: Record
    sources: list[list[str]]
    """For each field."""


class Member(NamedTuple):
    name: str
    """LIBRARY:RECORD_ID"""
    heading: str


class Books(NamedTuple):
    total: int
    rows: list[Row]


def union_records(db: Database, shelf: Shelf, union_id: str) -> list[UnionRecord]:
    """One for each language of heading, the preferred one first."""
    rows = db.query(
        f"""SELECT preferred, heading, language, provisional, leader, fields, field_sources
            FROM ({shelf.union}) WHERE union_id = ?""",
        [union_id],
    ).sort("preferred", "language", descending=[True, False])
    return [
        UnionRecord(union_id, heading or "", language or "und", provisional, record, sources)
        for (heading, language, provisional, sources), record in zip(
            rows["heading", "language", "provisional", "field_sources"].rows(), records_of(rows), strict=True
        )
    ]


def member_names(db: Database, shelf: Shelf, union_id: str) -> list[str]:
    sql = f"SELECT library || ':' || record_id FROM {shelf.clusters} WHERE union_id = ? ORDER BY ALL"
    return db.query(sql, [union_id]).to_series().to_list()


def members(db: Database, shelf: Shelf, union_id: str) -> list[Member]:
    rows = db.query(
        f"""SELECT library || ':' || record_id, coalesce({shelf.heading}, '')
            FROM {shelf.clusters} JOIN {shelf.cleaned} USING (library, record_id)
            WHERE union_id = ? ORDER BY ALL""",
        [union_id],
    )
    return [Member(*row) for row in rows.iter_rows()]


def identifiers(db: Database, union_id: str, record: str | None = None) -> list[Line]:
    """Those of a cluster, or of one of its records."""
    rows = db.query(
        """SELECT scheme, value, max(status) FROM standing_identifiers
           JOIN clusters USING (library, record_id)
           WHERE union_id = ? AND coalesce(library || ':' || record_id = ?, true)
           GROUP BY ALL ORDER BY ALL""",
        [union_id, record],
    )
    return [identifier_line(*row) for row in rows.iter_rows()]


def books_of(db: Database, union_id: str, limit: int, offset: int = 0, record: str | None = None) -> Books:
    """The editions that name an entity: first those by it, then those `about` it, the latest first.

    With one of its records, only those that the library itself linked to that record.
    """
    own = """AND EXISTS (FROM library_links k WHERE k.library || ':' || k.authority_id = ?
             AND (k.library, k.record_id, k.field_index) = (l.library, l.record_id, l.field_index))"""
    rows = db.query(
        f"""SELECT {_LISTED}, about, count(*) OVER () AS total
            FROM union_catalog JOIN (
                SELECT c.union_id, bool_and(l.tag LIKE '6%') AS about
                FROM bib_links l JOIN bib_clusters c USING (library, record_id)
                WHERE l.union_id = ? {own if record else ""} GROUP BY ALL
            ) USING (union_id)
            ORDER BY about, year DESC, title, union_id LIMIT {limit:d} OFFSET {offset:d}""",
        [union_id, record] if record else [union_id],
    ).rows(named=True)
    return Books(rows[0]["total"] if rows else 0, rows)


def other_editions(db: Database, union_id: str, limit: int) -> list[Row]:
    return db.query(
        f"""SELECT {_LISTED} FROM union_catalog
            WHERE work_id = (SELECT work_id FROM union_catalog WHERE union_id = $1) AND union_id != $1
            ORDER BY year DESC, union_id LIMIT {limit:d}""",
        [union_id],
    ).rows(named=True)

"""Search results, and the figures of the first page."""

from collections.abc import Sequence
from typing import NamedTuple

from concat_assets.search.finding import Hits, search
from concat_assets.search.query import Term
from concat_assets.store.database import Database
from concat_assets.web.shelves import AUTHORITIES, SHELVES, Shelf
from concat_assets.web.views.union import Row, among

PAGE_SIZE = 20


class Results(NamedTuple):
    shelf: Shelf
    totals: dict[Shelf, int]
    rows: list[Row]
    similar: bool
    """Nothing was spelt as typed, and these are spelt nearly so."""


def find(db: Database, text: str, wanted: Shelf | None, page: int) -> Results:
    """Unless a shelf is asked for, names are shown if there are any, and else books."""
    offset = (page - 1) * PAGE_SIZE
    hits = _on_each_shelf(db, Term("any", text, "typed"), offset)
    if similar := not any(found.total for found in hits.values()):
        hits = _on_each_shelf(db, Term("any", text, "similar"), offset)
    shelf = wanted or next((shelf for shelf, found in hits.items() if found.total), AUTHORITIES)
    union_ids = hits[shelf].union_ids
    rows = (_names if shelf is AUTHORITIES else _books)(db, union_ids) if union_ids else []
    rows.sort(key=lambda row: union_ids.index(row["union_id"]))
    return Results(shelf, {shelf: found.total for shelf, found in hits.items()}, rows, similar)


def overview(db: Database) -> Row:
    figures = db.query(
        """SELECT (SELECT count(*) FROM search_entries WHERE kind = 'authorities') AS names,
                  (SELECT count(*) FROM clusters) AS records,
                  (SELECT count(*) FROM union_catalog) AS books,
                  (SELECT max(finished_at) FROM stage_runs) AS built_at"""
    ).row(0, named=True)
    most_used = db.query(
        "SELECT union_id FROM search_entries WHERE kind = 'authorities' AND entry < 6 ORDER BY entry"
    )["union_id"].to_list()
    rows = sorted(_names(db, most_used), key=lambda row: most_used.index(row["union_id"]))
    return {**figures, "most_used": rows}


def _on_each_shelf(db: Database, term: Term, offset: int) -> dict[Shelf, Hits]:
    return {shelf: search(db, shelf.kind, term, offset, PAGE_SIZE) for shelf in SHELVES.values()}


def _names(db: Database, union_ids: Sequence[str]) -> list[Row]:
    wanted = among("union_id", union_ids)
    return db.query(
        f"""FROM (SELECT union_id, any_value(entity_type) AS entity_type, bool_or(provisional) AS provisional,
                         list(heading ORDER BY preferred DESC, language) AS headings
                  FROM ({AUTHORITIES.union}) WHERE {wanted} GROUP BY union_id)
            LEFT JOIN (SELECT union_id, list(DISTINCT library ORDER BY library) AS libraries
                       FROM clusters WHERE {wanted} GROUP BY union_id) USING (union_id)""",
        [*union_ids, *union_ids],
    ).rows(named=True)


def _books(db: Database, union_ids: Sequence[str]) -> list[Row]:
    return db.query(
        f"""SELECT union_id, title, responsibility, year, libraries FROM union_catalog
            WHERE {among("union_id", union_ids)}""",
        union_ids,
    ).rows(named=True)

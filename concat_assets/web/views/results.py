"""Search results, and the figures of the first page."""

from typing import NamedTuple

from concat_assets.search.compiler import compiled
from concat_assets.search.finding import entries, matching
from concat_assets.search.query import Term
from concat_assets.store.database import Database
from concat_assets.web.shelves import AUTHORITIES, SHELVES, Shelf
from concat_assets.web.views.union import Row

PAGE_SIZE = 20


class Results(NamedTuple):
    shelf: Shelf
    totals: dict[Shelf, int]
    rows: list[Row]
    similar: bool
    """Nothing was spelt as typed, and these are spelt nearly so."""


def find(db: Database, text: str, wanted: Shelf | None, page: int) -> Results:
    """Unless a shelf is asked for, names are shown if there are any, and else books."""
    hits = _on_each_shelf(db, Term("any", text, "typed"), page)
    if similar := not any(total for total, _ in hits.values()):
        hits = _on_each_shelf(db, Term("any", text, "similar"), page)
    totals = {shelf: total for shelf, (total, _) in hits.items()}
    shelf = wanted or next((shelf for shelf, total in totals.items() if total), AUTHORITIES)
    return Results(shelf, totals, entries(db, shelf.kind, hits[shelf][1]), similar)


def overview(db: Database) -> Row:
    figures = db.query(
        """SELECT (SELECT count(*) FROM search_entries WHERE kind = 'authorities') AS names,
                  (SELECT count(*) FROM clusters) AS records,
                  (SELECT count(*) FROM union_catalog) AS books,
                  (SELECT max(finished_at) FROM stage_runs) AS built_at"""
    ).row(0, named=True)
    return {**figures, "most_used": entries(db, "authorities", range(6))}


def _on_each_shelf(db: Database, term: Term, page: int) -> dict[Shelf, tuple[int, list[int]]]:
    query, offset = compiled(db, "authorities", term), (page - 1) * PAGE_SIZE
    return {shelf: matching(db, query.on(shelf.kind), offset, PAGE_SIZE) for shelf in SHELVES.values()}

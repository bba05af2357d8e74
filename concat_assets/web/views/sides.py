"""Two things side by side, for a cataloguer to say whether they are one."""

from typing import NamedTuple

from concat_assets.catalog import explain
from concat_assets.errors import UsageError
from concat_assets.marc.columns import records_of
from concat_assets.match.pairs import Evidence, PairReport, compare_records
from concat_assets.store.database import Database
from concat_assets.store.store import Store
from concat_assets.trace.finding import record_key, union_id_of, why_absent
from concat_assets.web.shelves import AUTHORITIES, BOOKS, Shelf
from concat_assets.web.views import union
from concat_assets.web.views.descriptions import (
    Description,
    Line,
    describe_authority,
    describe_book,
    identifier_line,
)
from concat_assets.web.views.differences import Marker, Piece
from concat_assets.web.views.labels import SCHEME_NAMES

_MOST_LINES = 8
_MARKED = (
    *("Heading", "Dates", "Title", "Other title information", "Responsibility", "Names"),
    *("Edition", "Published", "Extent", "Series", "ISBN"),
)


class Side(NamedTuple):
    origin: str
    """The record's name, or an outside service."""
    url: str
    description: Description
    union_page: str = ""


class Cell(NamedTuple):
    lines: list[tuple[Line, list[Piece]]]
    more: int


def record_sides(db: Database, shelf: Shelf, one: str, other: str) -> tuple[Side, Side]:
    """Two records of one cluster would show the same books and identifiers, so they then show their own."""
    alone = union_id_of(db, shelf.kind, record_key(one)) == union_id_of(db, shelf.kind, record_key(other))
    return record_side(db, shelf, one, alone), record_side(db, shelf, other, alone)


def record_side(db: Database, shelf: Shelf, name: str, alone: bool = False) -> Side:
    key = record_key(name)
    union_id = union_id_of(db, shelf.kind, key)
    if union_id is None:
        raise UsageError(why_absent(db, key, [shelf.kind]))
    rows = db.query(
        f"SELECT {shelf.heading}, leader, fields FROM {shelf.cleaned} WHERE library = ? AND record_id = ?",
        key,
    )
    heading, (record,) = [Line(rows.item(0, 0) or "")], records_of(rows)
    if shelf is BOOKS:
        description = {"Title": heading, **describe_book(record, linked=False)}
    else:
        description = {
            "Heading": heading,
            "Dates": [],
            "Books": _book_lines(db, union_id, name if alone else None),
            **describe_authority(record, linked=False),
            "Identifiers": union.identifiers(db, union_id, name if alone else None),
        }
    description["Already merged with"] = [
        Line(f"{member.heading} ({member.name})", shelf.source_page(member.name))
        for member in ([] if alone else union.members(db, shelf, union_id))
        if member.name != name
    ]
    return Side(name, shelf.source_page(name), description, shelf.page(union_id, "/lineage"))


def book_field_side(db: Database, field: str, candidate: str) -> Side:
    """A name in a book, with the rest of that book and the other people whom it may mean."""
    name = field.rpartition("#")[0]
    offers = db.query("FROM link_review WHERE field = ? ORDER BY probability DESC", [field]).rows(named=True)
    book = record_side(db, BOOKS, name)
    about = [line.text for label in ("Responsibility", "Published") for line in book.description[label]]
    rivals = [offer["union_id"] for offer in offers if offer["candidate"] != candidate]
    description = {
        "Heading": [Line(offers[0]["heading"] or "")],
        "Books": [Line(". ".join([offers[0]["title"] or "", *about]), book.url)],
        "Subjects": book.description["Subjects"],
        "Other candidates": [
            Line(record.heading, AUTHORITIES.page(union_id))
            for union_id in rivals
            for record in union.union_records(db, AUTHORITIES, union_id)[:1]
        ],
    }
    return Side(name, book.url, description, book.union_page)


def suggestion_side(db: Database, name: str, identifier: str) -> Side:
    scheme, _, value = identifier.partition(":")
    label, about = db.query(
        """SELECT label, description FROM identifier_suggestions
           WHERE library = ? AND record_id = ? AND scheme = ? AND value = ?""",
        [*record_key(name), scheme, value],
    ).row(0)
    link = identifier_line(scheme, value)
    description = {
        "Heading": [Line(label or "")],
        "Notes": [Line(about)] * bool(about),
        "Identifiers": [link],
    }
    return Side(SCHEME_NAMES.get(scheme, scheme), link.url, description)


def side_by_side(left: Side, right: Side) -> list[tuple[str, Cell, Cell]]:
    """A row for each label that either side has anything under."""
    sides = (left.description, right.description)
    marker = Marker(line.text for side in sides for label in _MARKED for line in side.get(label, ()))

    def cell(label: str, own: Description, other: Description) -> Cell:
        lines = own.get(label, [])
        against = [line.text for line in other.get(label, ())] if label in _MARKED else []
        shown = [(line, marker.marked(line.text, against)) for line in lines[:_MOST_LINES]]
        return Cell(shown, len(lines) - len(shown))

    labels = dict.fromkeys(label for side in sorted(sides, key=len, reverse=True) for label in side)
    rows = [(label, cell(label, *sides), cell(label, *sides[::-1])) for label in labels]
    return [row for row in rows if row[1].lines or row[2].lines]


def weigh(db: Database, store: Store, shelf: Shelf, one: str, other: str) -> PairReport:
    if shelf is AUTHORITIES:
        return compare_records(db, store, record_key(one), record_key(other))
    pair = explain.explain_pair(db, one, other)
    return PairReport(pair.outcome, pair.reason, pair.probability, tuple(Evidence(*e) for e in pair.evidence))


def _book_lines(db: Database, union_id: str, record: str | None) -> list[Line]:
    return [
        Line(
            f"{book['heading']}, {book['year']}" if book["year"] else book["heading"],
            BOOKS.page(book["union_id"]),
            "about them" * book["about"],
        )
        for book in union.books_of(db, union_id, limit=1000, record=record).rows
    ]

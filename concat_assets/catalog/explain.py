"""Why a book is where it is, and why two are or are not together. Nothing here writes."""

from typing import Any, NamedTuple

import polars as pl

from concat_assets.catalog.dedup.books import comparable_books, with_word_lists
from concat_assets.catalog.dedup.scoring import (
    book_evidence,
    objection,
    probability,
    score_pairs,
    shipped_weights,
)
from concat_assets.errors import UsageError
from concat_assets.match.resolution import JOINED_OTHERWISE
from concat_assets.store.database import Database


class Book(NamedTuple):
    record: str
    """LIBRARY:RECORD_ID"""
    union_id: str
    work_id: str
    title: str | None
    responsibility: str | None
    year: int | None


class Finding(NamedTuple):
    comparison: str
    finding: str
    weight: float


class Pair(NamedTuple):
    a: Book
    b: Book
    outcome: str
    """same, different or review"""
    reason: str
    probability: float
    evidence: list[Finding]
    """Empty in `explain_book` for records that were joined on the exact key."""


class Placement(NamedTuple):
    book: Book
    duplicates: list[Book]
    """The other records of its edition."""
    editions: list[Book]
    """One record for each other edition of its work."""
    pairs: list[Pair]
    """Its scored pairs, the likeliest first."""


_BOOKS = """SELECT library || ':' || record_id AS record, union_id, work_id, title, responsibility, year
            FROM bib_clusters JOIN cleaned_bibs USING (library, record_id)"""
_PAIRS = """SELECT library_a || ':' || record_id_a AS a, library_b || ':' || record_id_b AS b,
                   outcome, reason, probability, evidence FROM bib_scored_pairs"""


def find_book(db: Database, name: str) -> Book | None:
    """By LIBRARY:RECORD_ID, or the first record of a union id or work id, which may have been retired."""
    found = db.query(
        f"""{_BOOKS} WHERE record = $name
            OR coalesce((SELECT successor FROM union_ids WHERE union_id = $name), $name)
               IN (union_id, work_id)
            ORDER BY record LIMIT 1""",
        {"name": name},
    )
    return Book(*found.row(0)) if found.height else None


def explain_book(db: Database, name: str) -> Placement:
    book = _book(db, name)
    kin = [
        Book(*row)
        for row in db.query(f"{_BOOKS} WHERE work_id = ? ORDER BY year, record", [book.work_id]).rows()
    ]
    stored = db.query(f"FROM ({_PAIRS}) WHERE ? IN (a, b) ORDER BY probability DESC, a, b", [book.record])
    named = pl.concat([stored["a"], stored["b"]]).unique().to_frame("record")
    books = {
        row[0]: Book(*row)
        for row in db.query(f"FROM ({_BOOKS}) SEMI JOIN named USING (record)", named=named).rows()
    }
    editions = {other.union_id: other for other in kin if other.union_id != book.union_id}
    return Placement(
        book,
        [other for other in kin if other.union_id == book.union_id and other != book],
        list(editions.values()),
        [
            Pair(books[a], books[b], outcome, reason, p, _findings(found))
            for a, b, outcome, reason, p, found in stored.rows()
        ],
    )


def explain_pair(db: Database, name_a: str, name_b: str) -> Pair:
    """Any two books. They are scored now, so it does not matter whether the build compared them."""
    a, b = sorted((_book(db, name_a), _book(db, name_b)))
    if a == b:
        raise UsageError(f"{a.record} is named twice. Name two books, or one alone.")
    weights = shipped_weights()
    books = with_word_lists(comparable_books(db, [a.record, b.record]))
    scored = score_pairs(books, pl.DataFrame({"a": [0], "b": [1]}), weights)
    objected, likelihood, found = scored.select(
        objection=objection(), probability=probability(), evidence=book_evidence(weights)
    ).row(0)
    stored = db.query(f"SELECT outcome, reason FROM ({_PAIRS}) WHERE a = ? AND b = ?", [a.record, b.record])
    if stored.height:
        outcome, reason = stored.row(0)
    elif a.union_id == b.union_id:
        outcome, reason = "same", JOINED_OTHERWISE
    else:
        outcome, reason = "different", objected or _why_apart(db, a, b, likelihood)
    return Pair(a, b, outcome, reason, likelihood, _findings(found))


def _why_apart(db: Database, a: Book, b: Book, likelihood: float) -> str:
    """What the build found between their clusters, if it compared other records of them."""
    reason = db.value(
        """SELECT reason FROM bib_scored_pairs
           JOIN bib_clusters x ON x.library = library_a AND x.record_id = record_id_a
           JOIN bib_clusters y ON y.library = library_b AND y.record_id = record_id_b
           WHERE (x.union_id = $a AND y.union_id = $b) OR (x.union_id = $b AND y.union_id = $a)
           ORDER BY probability DESC LIMIT 1""",
        {"a": a.union_id, "b": b.union_id},
    )
    unmet = "the build did not compare them" if likelihood >= 0.5 else "the evidence is too weak for merging"
    return str(reason or unmet)


def _book(db: Database, name: str) -> Book:
    if book := find_book(db, name):
        return book
    reason = db.value("SELECT reason FROM bib_rejects WHERE library || ':' || record_id = ?", [name])
    raise UsageError(
        f"{name} was rejected. {reason}" if reason else f"There is no book {name} in the catalogue."
    )


def _findings(evidence: list[dict[str, Any]]) -> list[Finding]:
    return [Finding(**item) for item in evidence]

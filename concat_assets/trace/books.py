"""The path of a book from its raw form to the union catalogue."""

from collections.abc import Iterator

from concat_assets.catalog import explain
from concat_assets.store.database import Database
from concat_assets.store.store import Store
from concat_assets.trace.finding import RecordKey
from concat_assets.trace.layout import indented, section, verdict
from concat_assets.trace.records import decisions_on, source_forms, union_records


def explain_record(db: Database, store: Store, record: RecordKey) -> Iterator[str]:
    placement = explain.explain_book(db, ":".join(record))
    yield _placed(placement.book)
    yield from source_forms(db, "bibs", record)
    links = db.query(
        """SELECT tag, occurrence, union_id, how FROM bib_links
           WHERE library = ? AND record_id = ? ORDER BY ALL""",
        record,
    )
    yield from section(
        "Names", [f"{tag}/{n}: {target or 'no link'} ({how})" for tag, n, target, how in links.rows()]
    )
    yield from _cluster(db, store, placement)


def explain_cluster(db: Database, store: Store, first: RecordKey) -> Iterator[str]:
    return _cluster(db, store, explain.explain_book(db, ":".join(first)))


def explain_pair(db: Database, store: Store, one: RecordKey, other: RecordKey) -> Iterator[str]:
    pair = explain.explain_pair(db, ":".join(one), ":".join(other))
    yield from (_placed(pair.a), _placed(pair.b), "")
    yield from verdict(pair.outcome, pair.reason, pair.probability, pair.evidence)
    yield from decisions_on(store, ["bibs"], {pair.a.record, pair.b.record})


def _cluster(db: Database, store: Store, placement: explain.Placement) -> Iterator[str]:
    book, members = placement.book, [placement.book, *placement.duplicates]
    yield from section("Comparisons", (line for pair in placement.pairs for line in _compared(pair)))
    yield from section(f"Records in {book.union_id}", map(_named, members))
    yield from section(f"Other editions of {book.work_id}", map(_placed, placement.editions))
    yield from decisions_on(store, ["bibs"], {member.record for member in members})
    yield from union_records(db, "union_catalog", book.union_id)


def _compared(pair: explain.Pair) -> Iterator[str]:
    yield f"{_named(pair.a)} and {_named(pair.b)}"
    yield from indented(verdict(pair.outcome, pair.reason, pair.probability, pair.evidence))


def _named(book: explain.Book) -> str:
    return f"{book.record} ({', '.join(str(part) for part in (book.title, book.year) if part)})"


def _placed(book: explain.Book) -> str:
    return f"{_named(book)} is in {book.union_id}."

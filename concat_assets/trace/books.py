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
    yield from section("Names", explain_names(db, record))
    yield from _cluster(db, store, placement)


def explain_cluster(db: Database, store: Store, first: RecordKey) -> Iterator[str]:
    return _cluster(db, store, explain.explain_book(db, ":".join(first)))


def explain_pair(db: Database, store: Store, one: RecordKey, other: RecordKey) -> Iterator[str]:
    pair = explain.explain_pair(db, ":".join(one), ":".join(other))
    yield from (_placed(pair.a), _placed(pair.b), "")
    yield from verdict(pair.outcome, pair.reason, pair.probability, pair.evidence)
    yield from decisions_on(store, ["bibs"], {pair.a.record, pair.b.record})


def explain_names(db: Database, record: RecordKey) -> Iterator[str]:
    """Each name field with the record it leads to, or with the candidates it awaits review among."""
    fields = db.query(
        """SELECT field_index, l.tag, l.occurrence, heading, how
           FROM bib_links l LEFT JOIN bib_names USING (library, record_id, field_index)
           WHERE library = ? AND record_id = ? ORDER BY l.tag, l.occurrence, field_index""",
        record,
    )
    targets = db.query(
        """SELECT field_index, union_id, probability, reason,
                  first(u.heading ORDER BY u.control_number IS DISTINCT FROM l.control_number, NOT preferred)
           FROM (FROM bib_links UNION ALL BY NAME FROM link_review) l
           JOIN published_authorities u USING (union_id)
           WHERE library = ? AND record_id = ? GROUP BY ALL ORDER BY probability DESC, union_id""",
        record,
    )
    for index, tag, occurrence, heading, how in fields.rows():
        yield f"{tag}/{occurrence}: {heading or 'no heading'} ({how})"
        for _, union_id, probability, reason, union_heading in targets.filter(field_index=index).rows():
            yield f"  {'perhaps' if how == 'review' else 'linked to'} {union_id} ({union_heading})"
            if probability is not None:
                yield f"    Probability {probability:.4f}: {reason}."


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

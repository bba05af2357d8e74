"""Chooses the explanation that fits what the user named."""

from collections.abc import Iterator

from concat_assets.errors import UsageError
from concat_assets.store.database import Database
from concat_assets.store.store import Store
from concat_assets.trace import authorities, books
from concat_assets.trace.finding import RecordKey, current_union_id, kind_of, record_key
from concat_assets.trace.records import union_records


def explanation(db: Database, store: Store, names: list[str], of_books: bool) -> Iterator[str]:
    union_ids = [None if ":" in name else _union_id(db, name) for name in names]
    for name, union_id in zip(names, union_ids, strict=True):
        if union_id and not name.strip().upper().startswith(union_id):
            yield f"{name} is now {union_id}."
    if len(names) == 1 and (union_id := union_ids[0]) and union_id[0] == "P":
        yield f"{union_id} is provisional: books name this person, and no library has an authority record."
        yield from union_records(db, "published_authorities", union_id)
        return
    records = [
        _first_record(db, union_id) if union_id else record_key(name)
        for name, union_id in zip(names, union_ids, strict=True)
    ]
    of_books = of_books or any(union_id[0] in "BW" for union_id in union_ids if union_id)
    subject = books if kind_of(db, records, of_books) == "bibs" else authorities
    if len(records) == 2:
        yield from subject.explain_pair(db, store, *records)
    elif union_ids[0]:
        yield from subject.explain_cluster(db, store, records[0])
    else:
        yield from subject.explain_record(db, store, records[0])


def _union_id(db: Database, name: str) -> str:
    if union_id := current_union_id(db, name):
        return union_id
    raise UsageError(f'"{name}" is neither a union id nor LIBRARY:RECORD_ID.')


def _first_record(db: Database, union_id: str) -> RecordKey:
    first = db.query(
        """SELECT library, record_id FROM clusters WHERE union_id = $id
           UNION ALL SELECT library, record_id FROM bib_clusters WHERE $id IN (union_id, work_id)
           ORDER BY ALL LIMIT 1""",
        {"id": union_id},
    )
    for library, record_id in first.iter_rows():
        return library, record_id
    raise UsageError(f"{union_id} has no source record in the last build.")

"""Chooses the explanation that fits what the user named."""

from collections.abc import Iterator

from concat_assets.errors import UsageError
from concat_assets.store.database import Database
from concat_assets.store.store import Store
from concat_assets.trace import authorities
from concat_assets.trace.finding import CLUSTER_TABLES, RecordKey, current_union_id, kind_of, record_key


def explanation(db: Database, store: Store, names: list[str], books: bool) -> Iterator[str]:
    records = [_record(db, name) for name in names]
    kind_of(db, records, books)
    if len(records) == 2:
        yield from authorities.explain_pair(db, store, *records)
    elif ":" in names[0]:
        yield from authorities.explain_record(db, store, records[0])
    else:
        union_id = current_union_id(db, names[0]) or ""
        yield f"{union_id}" if names[0].upper().startswith(union_id) else f"{names[0]} is now {union_id}."
        yield from authorities.explain_cluster(db, store, union_id)


def _record(db: Database, name: str) -> RecordKey:
    """A union id stands for its first record."""
    if ":" in name:
        return record_key(name)
    union_id = current_union_id(db, name)
    if union_id is None:
        raise UsageError(f'"{name}" is neither a union id nor LIBRARY:RECORD_ID.')
    for table in CLUSTER_TABLES.values():
        sql = f"SELECT library, record_id FROM {table} WHERE union_id = ? ORDER BY ALL LIMIT 1"
        for library, record_id in db.query(sql, [union_id]).iter_rows():
            return library, record_id
    raise UsageError(f"{union_id} is retired: all its records were withdrawn.")

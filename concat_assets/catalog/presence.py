"""Lets the book stages stand aside where there are only authority records."""

from concat_assets.store.database import Database
from concat_assets.store.tables.raw import RAW_BIBS


def has_had_books(db: Database, library: str | None = None) -> bool:
    """Raw records are never erased, so where there are none, no stage has anything to make or to remove."""
    return db.count(RAW_BIBS, library) > 0

"""How a volume finds the record of its set, or any linking field the book that it points to."""

import polars as pl

from concat_assets.marc.links import link_key
from concat_assets.store.database import Database


def targets_of(db: Database, links: str, books: str) -> pl.DataFrame:
    """Gives library, link and target, the record id that the link names in the same library.

    `links` is SQL for library and link. `books` is a table or bracketed query with library and record_id.
    """
    pointers = db.query(f"SELECT DISTINCT library, link FROM ({links}) WHERE link IS NOT NULL")
    records = db.query(
        f"SELECT library, record_id AS target FROM {books} WHERE library IN (SELECT library FROM pointers)",
        pointers=pointers,
    )
    return (
        pointers.with_columns(key=link_key(pl.col("link")))
        .join(records.with_columns(key=link_key(pl.col("target"))), on=["library", "key"])
        .sort(pl.col("link") != pl.col("target"), "target")
        .unique(["library", "link"], keep="first")
        .drop("key")
    )

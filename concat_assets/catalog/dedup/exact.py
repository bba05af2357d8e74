"""The exact key: records that agree in all that is compared are one book, and are scored as one."""

from collections.abc import Collection

import polars as pl

_NOT_COMPARED = ("unique_id", "library", "record_id", "record", "uniform_key")


def twins(books: pl.DataFrame, kept_out: Collection[int]) -> pl.Series:
    """For each book, the unique id of the first with its exact key. A thin record has no such key."""
    full = (
        pl.col("title_key").is_not_null()
        & pl.col("year").is_not_null()
        & (pl.col("pages").is_not_null() | (pl.col("isbns").list.len() > 0))
        & ~pl.col("unique_id").is_in(list(kept_out))
    )
    key = pl.struct(pl.exclude(_NOT_COMPARED))
    own = pl.col("unique_id")
    return books.select(twin=pl.when(full).then(own.min().over(key, full)).otherwise(own))["twin"]

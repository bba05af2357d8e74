"""The pairs that are worth scoring: books that share a key and stand near each other under it."""

from typing import NamedTuple

import polars as pl

WINDOW = 12
"""Under a key that many books share, each meets only this many of those that sort after it."""

_YEAR, _PAGES = pl.col("year").cast(pl.String), pl.col("pages").cast(pl.String)
_TITLE_START = pl.col("letters").str.head(16)
_SHELF_ORDER = ["year", "pages", "letters", "volume", "author", "unique_id"]
_TITLE_ORDER = ["letters", "volume", "author", "pages", "year", "unique_id"]


class Key(NamedTuple):
    order: str
    parts: tuple[pl.Expr, ...]
    each: str = ""
    """A list column, each of whose values completes the key once."""
    likeness: int = 0
    """For how many of the three agreements that a pair needs the key stands in, in place of the title."""


_KEYS = (
    Key("by_title", (), "isbns", likeness=3),
    Key("by_title", (_TITLE_START,)),
    Key("by_shelf", (_TITLE_START, pl.col("volume").fill_null(""))),
    Key("by_shelf", (_TITLE_START,), "names"),
    Key("by_shelf", (pl.col("letters").str.head(6), pl.col("author"))),
    Key("by_title", (_YEAR,), "rarest_words", likeness=1),
    Key("by_title", (_PAGES,), "rarest_words", likeness=1),
    Key("by_title", (_YEAR,), "names"),
    Key("by_title", (_YEAR, _PAGES, pl.col("publisher"))),
)


def candidate_pairs(books: pl.DataFrame) -> pl.DataFrame:
    """Columns a and b hold unique ids, the smaller first."""
    books = books.select(
        *_TITLE_ORDER,
        "isbns",
        "names",
        "whole_stems",
        "part_stems",
        publisher=pl.col("publisher_words").list.first(),
        row=pl.int_range(pl.len()),
        # Two orders, so that neither a mistyped title nor a missing year hides a book in a large block.
        by_shelf=pl.arg_sort_by(_SHELF_ORDER).arg_sort(),
        by_title=pl.arg_sort_by(_TITLE_ORDER).arg_sort(),
    )
    books = books.join(_rarest_words(books), on="unique_id", how="left", maintain_order="left")
    found = []
    for key in _KEYS:
        keyed = books.lazy().explode(key.each) if key.each else books.lazy()
        value = pl.concat_str(*key.parts, *([key.each] if key.each else []), separator="|")
        rows = keyed.filter(value.is_not_null()).select(unique_id="row", key=value.hash(), order=key.order)
        found.append(_plausible(neighbours(rows.collect(), WINDOW), books, key.likeness))
    pairs = pl.concat(found).unique()
    return pl.DataFrame({side: books["unique_id"].gather(pairs[side]) for side in "ab"})


def _plausible(pairs: pl.DataFrame, books: pl.DataFrame, title_likeness: int) -> pl.DataFrame:
    """A test far cheaper than scoring: of title, author, year and pages, at most one differs.

    A long title counts twice.
    """
    letters = pl.col("letters")
    facts = books.select(
        "year",
        "pages",
        "author",
        start=letters.str.head(6).hash(),
        long_start=pl.when(letters.str.len_bytes() >= 20).then(letters.str.head(20).hash()),
    )
    a, b = facts[pairs["a"]], facts[pairs["b"]]
    agreeing = (
        (a["start"] == b["start"]).cast(pl.Int8).clip(title_likeness)
        + (a["long_start"] == b["long_start"]).fill_null(False)
        + (a["author"] == b["author"]).fill_null(True)
        + (a["year"] == b["year"]).fill_null(True)
        + ((a["pages"] - b["pages"]).abs() <= 5).fill_null(True)
    )
    return pairs.filter(agreeing >= 3)


def neighbours(keyed: pl.DataFrame, window: int) -> pl.DataFrame:
    """From unique_id, key and order: each row paired with the next `window` rows that have its key."""
    rows = keyed.filter(pl.col("key").is_duplicated()).sort("key", "order")
    this, found = pl.col("unique_id"), []
    for step in range(1, window + 1):
        other = this.shift(-step)
        pairs = rows.select(
            a=pl.min_horizontal(this, other),
            b=pl.max_horizontal(this, other),
            near=pl.col("key") == pl.col("key").shift(-step),
        ).filter("near")
        found.append(pairs.drop("near"))
        if pairs.is_empty():
            break
    return pl.concat(found).filter(pl.col("a") != pl.col("b"))


def _rarest_words(books: pl.DataFrame) -> pl.DataFrame:
    """Each title's two rarest words. One that no other title has, as a mistyped one, would find nothing."""
    return (
        books.select("unique_id", word=pl.concat_list("whole_stems", "part_stems").list.unique())
        .explode("word")
        .drop_nulls()
        .with_columns(titles=pl.len().over("word"))
        .filter(pl.col("titles") > 1)
        .group_by("unique_id")
        .agg(rarest_words=pl.col("word").bottom_k_by(["titles", "word"], 2))
    )

"""The pairs that are worth scoring: books that share a key and stand near each other under it."""

from typing import NamedTuple

import polars as pl

from concat_assets.gpu import collect

WINDOW = 12
"""Under a key that many books share, each meets only this many of those that sort after it."""

_YEAR, _PAGES = pl.col("year").cast(pl.String), pl.col("pages").cast(pl.String)
_TITLE_START = pl.col("letters").str.head(16)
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
        by_title=pl.arg_sort_by(_TITLE_ORDER).arg_sort(),
    )
    # Two orders, so that neither a mistyped title nor a missing year hides a book in a large block.
    books = books.with_columns(by_shelf=pl.arg_sort_by("year", "pages", "by_title").arg_sort())
    books = books.join(_rarest_words(books), on="unique_id", how="left", maintain_order="left")
    facts, found = _facts(books), []
    for key in _KEYS:
        keyed = books.lazy().explode(key.each, empty_as_null=False) if key.each else books.lazy()
        value = pl.concat_str(*key.parts, *([key.each] if key.each else []), separator="|")
        rows = keyed.filter(value.is_not_null()).select(unique_id="row", key=value.hash(), order=key.order)
        found.append(_plausible(neighbours(collect(rows), WINDOW), facts, key.likeness))
    pairs = collect(pl.concat(found).lazy().unique())
    return pl.DataFrame({side: books["unique_id"].gather(pairs[side]) for side in "ab"})


def _facts(books: pl.DataFrame) -> pl.DataFrame:
    """As numbers, since they are fetched for every pair."""
    letters, author = pl.col("letters"), pl.col("author")
    return books.select(
        "year",
        "pages",
        author=pl.when(author.is_not_null()).then(author.hash()),
        start=letters.str.head(6).hash(),
        long_start=pl.when(letters.str.len_bytes() >= 20).then(letters.str.head(20).hash()),
    )


def _plausible(pairs: pl.DataFrame, facts: pl.DataFrame, title_likeness: int) -> pl.DataFrame:
    """A test far cheaper than scoring: of title, author, year and pages, at most one differs.

    A long title counts twice.
    """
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
    rows = collect(keyed.lazy().filter(pl.len().over("key") > 1).sort("key", "order"))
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
    """Each title's two rarest words, as numbers. One that no other title has would find nothing."""
    words = books.select("unique_id", word=pl.col("whole_stems").list.set_union("part_stems")).explode(
        "word", empty_as_null=False
    )
    ranks = (
        words.drop_nulls()
        .group_by("word")
        .len()
        .filter(pl.col("len") > 1)
        .sort("len", "word")
        .with_row_index()
    )
    ranked = words.join(ranks, on="word").group_by("unique_id").agg(rarest_words="index")
    return ranked.with_columns(pl.col("rarest_words").list.sort().list.head(2))

"""The pairs that are worth scoring: books that share a key and stand near each other under it."""

import polars as pl

WINDOW = 12
"""Under a key that many books share, each meets only this many of those that sort after it."""

_YEAR, _PAGES = pl.col("year").cast(pl.String), pl.col("pages").cast(pl.String)
_TITLE_START = pl.col("letters").str.head(16)
_SHELF_ORDER = ["year", "pages", "letters", "volume", "author", "unique_id"]
_TITLE_ORDER = ["letters", "volume", "author", "pages", "year", "unique_id"]


def candidate_pairs(books: pl.DataFrame) -> pl.DataFrame:
    """Columns a and b hold unique ids, the smaller first."""
    books = books.join(_rarest_words(books), on="unique_id", how="left")
    # Sorted once, as numbers: two orders, so that neither a mistyped title nor a missing year hides a book.
    for name, order in (("by_shelf", _SHELF_ORDER), ("by_title", _TITLE_ORDER)):
        books = books.with_columns(pl.arg_sort_by(order).arg_sort().alias(name))

    def under(order: str, *parts: pl.Expr, each: str = "") -> pl.DataFrame:
        keyed = books.lazy().explode(each) if each else books.lazy()
        key = pl.concat_str(*parts, *([each] if each else []), separator="|").hash()
        whole = pl.all_horizontal(part.is_not_null() for part in (*parts, *([pl.col(each)] if each else [])))
        return neighbours(keyed.filter(whole).select("unique_id", key=key, order=order).collect(), WINDOW)

    found = [
        under("by_title", each="isbns"),
        under("by_title", _TITLE_START),
        under("by_shelf", _TITLE_START, pl.col("volume").fill_null("")),
        under("by_shelf", _TITLE_START, each="names"),
        under("by_title", _YEAR, each="rarest_words"),
        under("by_title", _PAGES, each="rarest_words"),
        under("by_title", _YEAR, _PAGES, pl.col("publisher_words").list.first()),
        under("by_title", _YEAR, each="names"),
        under("by_shelf", pl.col("letters").str.head(6), pl.col("author")),
    ]
    return pl.concat(found).unique()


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

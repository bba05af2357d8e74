"""Which editions are one work: the same author and title, or original title, and the same volume."""

import polars as pl

from concat_assets.catalog.dedup.groups import groups_of

_TELLING_TITLE = 4
"""Words. A shorter title with no name to it, such as Праці or Poems, is one work only at one publisher."""


def works_of(books: pl.DataFrame) -> pl.Series:
    """For books that have a `cluster`, a number that each shares with the other editions of its text."""
    anonymous = (
        pl.when(pl.col("whole_stems").list.len() >= _TELLING_TITLE)
        .then(pl.col("whole"))
        .otherwise(pl.col("publisher_words").list.first())
    )
    author = pl.concat_str("author", pl.col("author_initial").fill_null(""), separator=" ")
    creators = (
        pl.when(author.is_not_null())
        .then(pl.concat_list(author))
        .when(pl.col("names").list.len() > 0)
        .then(pl.col("names"))
        .otherwise(pl.concat_list(anonymous))
    )
    # Years in a subtitle or the class of a textbook tell works apart, as a volume's number does.
    which = pl.concat_str(
        pl.coalesce("volume", "part_key", pl.lit("")),
        pl.col("whole").str.extract_all(r"\d+").list.unique().list.sort().list.join(" ").fill_null(""),
        pl.when(pl.col("level") == "article").then("series_key"),
        separator="|",
        ignore_nulls=True,
    )
    titles = pl.concat_list("letters", pl.col("uniform_key").str.replace_all(" ", ""))
    edges = (
        books.select("cluster", creator=creators, title=titles, which=which)
        .explode("creator")
        .explode("title")
        .drop_nulls()
        .select("cluster", first=pl.col("cluster").min().over("creator", "title", "which"))
        .filter(pl.col("cluster") != pl.col("first"))
        .unique()
    )
    return books["cluster"].replace(groups_of(edges).firsts)

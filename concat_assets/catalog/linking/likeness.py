"""How alike the books of two authority records are, and which clusters that calls into question."""

import polars as pl

from concat_assets.catalog.linking.choice import book_bits, shipped_weights
from concat_assets.catalog.linking.evidence import with_book_evidence
from concat_assets.match.record_comparisons import IDENTIFIERS, NAMESAKES
from concat_assets.store.database import Database

_KEY = ["library", "record_id"]
_BOOKS_TRIED = 12
# So many books show what a person writes, and so many bits that another book is of the kind.
_ENOUGH_BOOKS, ALIKE = 3, 3


def suspect_clusters(db: Database) -> pl.Series:
    """The union ids in which a name with known namesakes joins two records whose books are unlike.

    One such error would misplace every book that is then linked to the cluster.
    """
    joins = db.query(
        """SELECT library_a, record_id_a, library_b, record_id_b, union_id FROM scored_pairs
           JOIN clusters ON (library, record_id) = (library_a, record_id_a)
           WHERE joins AND $namesakes IN [e.comparison FOR e IN evidence]
             AND $identifiers NOT IN [e.comparison FOR e IN evidence IF e.weight > 0]""",
        {"namesakes": NAMESAKES.name, "identifiers": IDENTIFIERS.name},
    )
    unlike = book_likeness(db, joins).filter(
        pl.max_horizontal("books_a", "books_b") >= _ENOUGH_BOOKS, pl.col("likeness") < ALIKE
    )
    return unlike["union_id"].unique()


def book_likeness(db: Database, pairs: pl.DataFrame) -> pl.DataFrame:
    """Adds books_a, books_b and likeness to library_a, record_id_a, library_b and record_id_b.

    Each record's books are weighed as if they were to be linked to the other record. Likeness is the mean
    bits of a book, in the weaker direction: about 0 for unrelated books, and null unless both have some.
    """
    pairs = pairs.with_columns(
        pl.concat_str(f"library_{side}", f"record_id_{side}", separator=":").alias(side) for side in "ab"
    )
    linked = db.query(
        "SELECT DISTINCT library, record_id, library || ':' || authority_id AS union_id FROM library_links"
    )
    for side in "ab":
        counts = linked.group_by(pl.col("union_id").alias(side)).len(f"books_{side}")
        pairs = pairs.join(counts, on=side, how="left", maintain_order="left")
    found = _likeness(db, pairs.drop_nulls(["books_a", "books_b"]).select("a", "b").unique(), linked)
    pairs = pairs.join(found, on=["a", "b"], how="left", maintain_order="left")
    return pairs.drop("a", "b").with_columns(pl.col("books_a", "books_b").fill_null(0))


def _likeness(db: Database, pairs: pl.DataFrame, linked: pl.DataFrame) -> pl.DataFrame:
    if pairs.is_empty():
        return pairs.with_columns(likeness=pl.lit(None, pl.Float64))
    records = db.query(
        "SELECT library, record_id, heading, library || ':' || record_id AS union_id FROM cleaned_records"
    )
    tried = (
        linked.sort(_KEY)
        .filter(pl.int_range(pl.len()).over("union_id") < _BOOKS_TRIED)
        .join(records["union_id", "heading"], on="union_id")
        .rename({"union_id": "owner"})
    )
    ways = pl.concat(pairs.with_columns(owner=one, union_id=other) for one, other in ("ab", "ba"))
    asked = ways.join(tried, on="owner").with_row_index("pair")
    weighed = with_book_evidence(db, asked, linked, records.drop("heading"))
    return (
        weighed.group_by("a", "b", "owner")
        .agg(bits=book_bits(shipped_weights()).mean())
        .group_by("a", "b")
        .agg(likeness=pl.col("bits").min().round(2))
    )

"""The stage bib_clusters: finds the records of each edition, and the editions of each work."""

from typing import NamedTuple

import polars as pl

from concat_assets.catalog.dedup.books import comparable_books, with_word_lists
from concat_assets.catalog.dedup.exact import twins
from concat_assets.catalog.dedup.resolution import resolve
from concat_assets.catalog.dedup.scoring import PAIR, book_evidence, probability, shipped_weights
from concat_assets.catalog.dedup.works import works_of
from concat_assets.catalog.presence import has_had_books
from concat_assets.match.model import Weights, bits_of
from concat_assets.match.resolution import Verdicts, verdicts_of
from concat_assets.match.union_ids import assign_union_ids
from concat_assets.project import Counts, Project
from concat_assets.store.database import Database
from concat_assets.store.tables.bibs import BIB_CLUSTERS, BIB_REVIEW_PAIRS, BIB_SCORED_PAIRS
from concat_assets.versions import code_version

CODE_VERSION = code_version("catalog/dedup", "match")
EXACT = "they agree in all that is compared"

_KEY = ["library", "record_id"]
_PAIRS_AT_ONCE = 100_000


class Clustered(NamedTuple):
    members: pl.DataFrame
    """library, record_id, unique_id, twin, cluster and work."""
    pairs: pl.DataFrame


def cluster_bibs(project: Project) -> Counts:
    weights = shipped_weights()
    with project.store.open() as db:
        if not has_had_books(db):
            return {}
        books = comparable_books(db)
        numbered = books.select(*_KEY, record="unique_id", entity_type=pl.lit("book"))
        verdicts = verdicts_of(project.store.decisions.standing("bibs"), numbered)
        members, pairs = cluster_books(books, verdicts, weights, project.settings.catalog.merge_threshold)
        editions = assign_union_ids(db, "B", members.select(*_KEY, "cluster"))
        works = assign_union_ids(db, "W", members.select(*_KEY, cluster="work"))
        db.replace(BIB_CLUSTERS, editions.select(*_KEY, "union_id", work_id=works["union_id"]))
        _store_pairs(db, members, pairs, weights)
        return {
            "records": members.height,
            "joined on the exact key": members.filter(pl.col("twin") != pl.col("unique_id")).height,
            "books": members["cluster"].n_unique(),
            "works": members["work"].n_unique(),
            "pairs to review": db.count(BIB_REVIEW_PAIRS),
        }


def cluster_books(books: pl.DataFrame, verdicts: Verdicts, weights: Weights, threshold: float) -> Clustered:
    """`books` are comparable books, and `threshold` is a probability."""
    twin = twins(books, {book for pair in verdicts.different for book in pair})
    distinct = with_word_lists(books.filter(twin == books["unique_id"]))
    same = [(twin[a] if a >= 0 else a, twin[b] if b >= 0 else b) for a, b in verdicts.same]
    clusters, pairs = resolve(distinct, Verdicts(same, verdicts.different), weights, bits_of(threshold))
    distinct = distinct.with_columns(cluster=pl.col("unique_id").replace(clusters))
    found = distinct.select("cluster", twin="unique_id", work=works_of(distinct))
    members = books.select(*_KEY, "unique_id", twin=twin).join(found, on="twin", maintain_order="left")
    return Clustered(members, pairs)


def _store_pairs(db: Database, members: pl.DataFrame, pairs: pl.DataFrame, weights: Weights) -> None:
    def named(frame: pl.DataFrame) -> pl.DataFrame:
        return frame.with_columns(
            members[key].gather(frame[side]).alias(f"{key}_{side}") for side in PAIR for key in _KEY
        )

    exact = members.filter(pl.col("twin") != pl.col("unique_id")).select(
        a="twin", b="unique_id", probability=1.0, outcome=pl.lit("same"), joins=True, reason=pl.lit(EXACT)
    )
    evidence = pl.lit(
        [], pl.List(pl.Struct({"comparison": pl.String, "finding": pl.String, "weight": pl.Float64}))
    )
    db.replace(BIB_SCORED_PAIRS, named(exact).with_columns(evidence=evidence).drop(PAIR))
    pairs = named(pairs).with_columns(probability=probability())
    for piece in pairs.iter_slices(_PAIRS_AT_ONCE):
        db.append(
            BIB_SCORED_PAIRS,
            piece.with_columns(evidence=book_evidence(weights)).select(BIB_SCORED_PAIRS.column_names),
        )
    db.replace(BIB_REVIEW_PAIRS, pairs.drop_nulls("rank").sort("rank").select(BIB_REVIEW_PAIRS.column_names))

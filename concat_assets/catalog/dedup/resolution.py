"""From books and decisions to clusters, and to what became of each scored pair."""

import logging
from typing import NamedTuple

import polars as pl

from concat_assets.catalog.dedup.candidates import candidate_pairs, neighbours
from concat_assets.catalog.dedup.comparisons import CONFLICT
from concat_assets.catalog.dedup.groups import groups_of
from concat_assets.catalog.dedup.scoring import PAIR, objection, score_pairs
from concat_assets.match.clustering import DECIDED_APART, Clustering, Link
from concat_assets.match.model import Weights
from concat_assets.match.resolution import JOINED_OTHERWISE, Verdicts

log = logging.getLogger(__name__)

REVIEW_BITS = 3
"""How far below the threshold a pair still goes to review."""
UNLIKE_BITS = 8
"""Two records this far below the threshold are not joined through a third that is like both."""

_CHECKED_IN_CLUSTER = 40
_REVIEWS_PER_CLUSTER = 5


class Resolution(NamedTuple):
    clusters: dict[int, int]
    """The cluster of each book that does not name its own."""
    pairs: pl.DataFrame
    """The pairs worth explaining, with outcome, joins, reason, and rank if put to review."""


def resolve(books: pl.DataFrame, verdicts: Verdicts, weights: Weights, threshold: float) -> Resolution:
    """`threshold` is in bits."""
    decided = _frame([pair for pair in verdicts.same if min(pair) >= 0 and pair[0] != pair[1]])
    fresh = pl.concat([candidate_pairs(books), decided]).unique()
    log.info("Comparing %s pairs of books", f"{fresh.height:,}")
    scored = score_pairs(books, fresh, weights)
    # Records that came together through others may never have been compared, and may conflict.
    while True:
        clusters, followed = _cluster(scored, verdicts, threshold)
        fresh = _within(clusters).join(scored, on=PAIR, how="anti")
        if fresh.is_empty():
            break
        checked = score_pairs(books, fresh, weights)
        scored = pl.concat([scored, checked])
        if checked.filter(_apart(threshold)).is_empty():
            break
    return Resolution(clusters, _ranked(_outcomes(scored, clusters, followed, verdicts, threshold)))


def _frame(pairs: list[tuple[int, int]]) -> pl.DataFrame:
    return pl.DataFrame([sorted(pair) for pair in pairs], dict.fromkeys(PAIR, pl.Int64), orient="row")


def _apart(threshold: float) -> pl.Expr:
    objected = pl.col("conflict").is_not_null() | pl.col("doubt").is_not_null()
    return objected | (~pl.col("thin") & (pl.col("weight") < min(threshold, 0) - UNLIKE_BITS))


def _cluster(
    scored: pl.DataFrame, verdicts: Verdicts, threshold: float
) -> tuple[dict[int, int], pl.DataFrame]:
    """Few groups of linked books hold a conflict or a decision, and only those need growing with care."""
    links = scored.filter(objection().is_null(), pl.col("weight") >= threshold).select(*PAIR, "weight")
    links = links.sort(-pl.col("weight"), *PAIR)
    groups = groups_of(pl.concat([links.select(PAIR), _frame(list(verdicts.same))]))
    group_a, group_b = (pl.col(side).replace(groups.firsts) for side in PAIR)
    apart = (
        scored.select(*PAIR, apart=_apart(threshold)).filter("apart").filter(group_a == group_b).select(PAIR)
    )
    troubled = pl.concat([apart, _frame([*verdicts.same, *verdicts.different])]).select(group_a)["a"]
    contested = group_a.is_in(troubled.implode())
    clusters, followed = _grown(links.filter(contested), apart, verdicts, threshold)
    plain = set(groups.firsts.values()).difference(troubled)
    return (
        {book: first for book, first in groups.firsts.items() if first in plain} | clusters,
        pl.concat([groups.joining.filter(~contested), followed]),
    )


def _grown(
    links: pl.DataFrame, apart: pl.DataFrame, verdicts: Verdicts, threshold: float
) -> tuple[dict[int, int], pl.DataFrame]:
    clustering = Clustering({}, map(Link._make, links.iter_rows()))
    for pair in verdicts.same:
        clustering.join(*pair)
    for pair in (*_not_overruled(apart, links, clustering.moved()), *verdicts.different):
        clustering.keep_apart(*pair)
    followed = _frame([(link.left, link.right) for link in clustering.grow(threshold)])
    return clustering.moved(), followed


def _not_overruled(
    apart: pl.DataFrame, links: pl.DataFrame, decided: dict[int, int]
) -> list[tuple[int, int]]:
    """A cataloguer who joins two conflicting records has settled that conflict for their duplicates too."""
    a, b = (pl.col(side).replace(decided) for side in PAIR)
    overruled = apart.filter(a == b).select(a)["a"].implode()
    both_ways = pl.concat([links.select(book=a, group=b), links.select(book=b, group=a)])
    near = dict(both_ways.filter(pl.col("group").is_in(overruled)).sort("group").rows())
    roots = set(decided.values())
    near = {book: group for book, group in near.items() if book not in roots}
    return apart.filter(a.replace(near) != b.replace(near)).select(PAIR).rows()


def _within(clusters: dict[int, int]) -> pl.DataFrame:
    members = {root: root for root in clusters.values()} | clusters
    keyed = pl.DataFrame(
        {"unique_id": list(members), "key": list(members.values())},
        dict.fromkeys(("unique_id", "key"), pl.Int64),
    )
    return neighbours(
        keyed.filter(pl.col("unique_id") >= 0).with_columns(order="unique_id"), _CHECKED_IN_CLUSTER
    )


def _outcomes(
    scored: pl.DataFrame,
    clusters: dict[int, int],
    followed: pl.DataFrame,
    verdicts: Verdicts,
    threshold: float,
) -> pl.DataFrame:
    a, b = (pl.col(side).replace(clusters) for side in PAIR)
    ends = {"cluster_a": pl.min_horizontal(a, b), "cluster_b": pl.max_horizontal(a, b)}
    refused = _frame(list(verdicts.different)).select(**ends, refused=True).unique()
    weight, together = pl.col("weight"), pl.col("cluster_a") == pl.col("cluster_b")
    # Another edition or volume is worth explaining, though its conflict sinks it.
    alike = weight - pl.when(pl.col("conflict").is_not_null()).then(CONFLICT).otherwise(0)
    floor = min(threshold, 0) - REVIEW_BITS
    doubtful = pl.col("refused").is_null() & pl.col("conflict").is_null() & (weight >= floor)
    return (
        scored.with_columns(**ends)
        .filter(together | (alike >= floor))
        .join(refused, on=list(ends), how="left")
        .join(followed.with_columns(joins=True), on=PAIR, how="left")
        .with_columns(
            pl.col("joins").fill_null(False),
            outcome=pl.when(together)
            .then(pl.lit("same"))
            .when(doubtful)
            .then(pl.lit("review"))
            .otherwise(pl.lit("different")),
            reason=pl.coalesce(
                pl.when("joins").then(pl.lit("the evidence reaches the threshold for merging")),
                pl.when(together).then(pl.lit(JOINED_OTHERWISE)),
                pl.when("refused").then(pl.lit(DECIDED_APART)),
                objection(),
                pl.when(weight >= threshold).then(
                    pl.lit("one of them is as like a book that the other cannot be")
                ),
                pl.lit("the evidence is too weak for merging"),
            ),
        )
    )


def _ranked(pairs: pl.DataFrame) -> pl.DataFrame:
    """Each doubtful pair of clusters once, the likeliest first. A vague record is shown with its best few."""
    ends = ["cluster_a", "cluster_b"]
    ranks = (
        pairs.filter(outcome="review")
        .sort(-pl.col("weight"), *PAIR)
        .unique(ends, keep="first", maintain_order=True)
        .filter(pl.int_range(pl.len()).over(end) < _REVIEWS_PER_CLUSTER for end in ends)
        .select(PAIR)
        .with_row_index("rank", 1)
    )
    return pairs.join(ranks, on=PAIR, how="left").sort(PAIR)

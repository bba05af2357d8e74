"""From scored pairs and decisions to clusters, and to what became of each pair."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from concat_assets.config.matching import Matching
from concat_assets.match.clustering import AMBIGUOUS, DECIDED_APART, MARGIN, Clustering, Link
from concat_assets.match.conflicts import profiles
from concat_assets.match.model import bits_of
from concat_assets.match.records import KEY, Prepared
from concat_assets.match.scoring import ALIKE_NAMES, SHARE_AN_IDENTIFIER, incidental_weight, repeated_heading
from concat_assets.parallel import collector_paused
from concat_assets.store.decisions import Decision

UNDIFFERENTIATED = "one of them is marked as standing for several people"
JOINED_OTHERWISE = "other links or decisions had already joined them"
TOO_WEAK = "the evidence is too weak for merging"
_UNLIKE = "they share an identifier, but their names are unlike, so a library may have mistyped it"
_HELD_APART = "several libraries each keep a record for both"
_REPEATED = "one library has both under the same one-word name, without dates"
_PAIR = ["record_l", "record_r"]
_REVIEWS_PER_CLUSTER = 5
_FIT = pl.col("weight") - incidental_weight()


class Verdicts(NamedTuple):
    """Cataloguers' decisions as pairs of record numbers."""

    same: Sequence[tuple[int, int]] = ()
    different: Sequence[tuple[int, int]] = ()


class Resolution(NamedTuple):
    clusters: dict[int, int]
    """The cluster of each record that does not name its own."""
    pairs: pl.DataFrame
    """The pairs worth explaining, with probability, outcome, joins, reason, and rank if put to review."""


def verdicts_of(decisions: Sequence[Decision], members: pl.DataFrame) -> Verdicts:
    """A withdrawn record gets a number too, so that a chain of decisions holds without it."""
    names = sorted({name for decision in decisions for name in (decision.left, decision.right)})
    live = members.select("record", "entity_type", name=pl.concat_str(KEY, separator=":")).filter(
        pl.col("name").is_in(names)
    )
    numbers = {name: -1 - place for place, name in enumerate(names)} | dict(
        live.select("name", "record").rows()
    )
    types = dict(live.select("name", "entity_type").rows())
    same, different = [], []
    for decision in decisions:
        pair = numbers[decision.left], numbers[decision.right]
        if decision.verdict == "different":
            different.append(pair)
        elif len({types[name] for name in (decision.left, decision.right) if name in types}) < 2:
            same.append(pair)
    return Verdicts(same, different)


def telling(settings: Matching) -> pl.Expr:
    """The scored pairs that can make a link, a rival or a question. The weights include the prior."""
    return _weighty(settings) | repeated_heading()


def _weighty(settings: Matching) -> pl.Expr:
    merge, review = bits_of(settings.merge_threshold), bits_of(settings.review_threshold)
    return (pl.col("weight") >= review) | _FIT.ge(merge - MARGIN) | SHARE_AN_IDENTIFIER


@collector_paused()
def resolve(prepared: Prepared, scored: pl.DataFrame, verdicts: Verdicts, settings: Matching) -> Resolution:
    """The weights in `scored` include the prior."""
    merge, review = bits_of(settings.merge_threshold), bits_of(settings.review_threshold)
    vague = prepared.records.filter("undifferentiated")["record"].implode()
    pairs = scored.filter(telling(settings)).with_columns(
        fit=_FIT,
        unlike=pl.col("name_weight") < ALIKE_NAMES,
        vague=pl.col("record_l").is_in(vague) | pl.col("record_r").is_in(vague),
    )
    links = pairs.filter(_weighty(settings), ~pl.col("vague"), ~pl.col("unlike"))
    clustering = Clustering(
        profiles(prepared, _involved(pairs, verdicts), _best_forms(pairs)),
        map(Link._make, links.filter(pl.col("weight") >= merge).select(*_PAIR, "weight").iter_rows()),
        links.select(*_PAIR, "fit").iter_rows(),
    )
    for pair in verdicts.same:
        clustering.keep_together(*pair)
    for pair in verdicts.different:
        clustering.keep_apart(*pair)
    followed = pl.DataFrame(
        [(link.left, link.right, True) for link in clustering.grow(merge)],
        {"record_l": pl.Int32, "record_r": pl.Int32, "joins": pl.Boolean},
        orient="row",
    )
    clusters = clustering.moved()
    left, right = (pl.col(side).replace(clusters) for side in _PAIR)
    pairs = pairs.join(followed, on=_PAIR, how="left").with_columns(
        pl.col("joins").fill_null(False),
        cluster_l=pl.min_horizontal(left, right),
        cluster_r=pl.max_horizontal(left, right),
        probability=1 / (1 + 2 ** -pl.col("weight")),
    )
    return Resolution(clusters, _ranked(_outcomes(pairs, clustering, merge, review)))


def _involved(pairs: pl.DataFrame, verdicts: Verdicts) -> pl.Series:
    decided = pl.Series([record for pair in verdicts.same for record in pair], dtype=pl.Int32)
    return pl.concat([pairs["record_l"], pairs["record_r"], decided])


def _best_forms(pairs: pl.DataFrame) -> pl.Series:
    """For each record, the forms in which it matched best or nearly so."""
    sides = pl.concat(pairs.select("weight", record=f"record_{side}", form=f"form_{side}") for side in "lr")
    return sides.filter(pl.col("weight") >= pl.col("weight").max().over("record").clip(None, 8) - MARGIN)[
        "form"
    ]


def _outcomes(pairs: pl.DataFrame, clustering: Clustering, merge: float, review: float) -> pl.DataFrame:
    clusters = ["cluster_l", "cluster_r"]
    together = pl.col("cluster_l") == pl.col("cluster_r")
    apart = pairs.filter(~together).select(clusters).unique()
    apart = apart.with_columns(
        obstacle=pl.Series([clustering.obstacle(*pair) for pair in apart.iter_rows()], dtype=pl.String),
        penalty=pl.Series([clustering.penalty(*pair) for pair in apart.iter_rows()], dtype=pl.Float64),
    )
    weight, obstacle = pl.col("weight"), pl.col("obstacle")
    # A conflict may be a cataloguer's slip, so a pair that is likely in spite of it is shown.
    needed = pl.when(obstacle.is_null()).then(review).otherwise(max(review, 0))
    repeated = repeated_heading() & obstacle.is_null()
    doubtful = obstacle.ne_missing(DECIDED_APART) & ((weight >= needed) | SHARE_AN_IDENTIFIER | repeated)
    return pairs.join(apart, on=clusters, how="left").with_columns(
        outcome=_first_of((together, "same"), (doubtful, "review"), (pl.lit(True), "different")),
        reason=_first_of(
            (pl.col("joins"), "the evidence reaches the threshold for merging"),
            (together, JOINED_OTHERWISE),
            (obstacle == DECIDED_APART, DECIDED_APART),
            (pl.col("unlike"), _UNLIKE),
            (obstacle.is_not_null(), obstacle),
            (pl.col("vague"), UNDIFFERENTIATED),
            (repeated & (weight < review), _REPEATED),
            (weight < merge, TOO_WEAK),
            (weight - pl.col("penalty") < merge, _HELD_APART),
            (pl.lit(True), AMBIGUOUS),
        ),
    )


def _first_of(*cases: tuple[pl.Expr, pl.Expr | str]) -> pl.Expr:
    return pl.coalesce(
        pl.when(case).then(pl.lit(text) if isinstance(text, str) else text) for case, text in cases
    )


def _ranked(pairs: pl.DataFrame) -> pl.DataFrame:
    """Ranks each doubtful pair of clusters once. A vague record is shown with its best few only."""
    place_l, place_r = (pl.int_range(pl.len()).over(side) for side in ("cluster_l", "cluster_r"))
    ranks = (
        pairs.filter(outcome="review")
        .sort(pl.col("obstacle").is_not_null(), -pl.col("weight"), *_PAIR)
        .unique(["cluster_l", "cluster_r"], keep="first", maintain_order=True)
        .filter(place_l < _REVIEWS_PER_CLUSTER, place_r < _REVIEWS_PER_CLUSTER)
        .select(_PAIR)
        .with_row_index("rank", 1)
    )
    return pairs.join(ranks, on=_PAIR, how="left").sort(_PAIR)

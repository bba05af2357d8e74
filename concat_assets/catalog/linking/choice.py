"""Weighs a field's candidates against each other, and against a person who has no record."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import polars as pl

from concat_assets.catalog.linking.evidence import TRAITS
from concat_assets.config.linking import Linking

WEIGHTS_PATH = Path(__file__).with_name("weights.json")
Weights = Mapping[str, float]

ADDITIONS_AGREE = pl.col("heading_bits") >= pl.col("name_bits") + 2
_HAS_BOOKS = pl.col("books") > 0
_FEATURES = {
    **{f"shared {name}": pl.col(f"shared_{name}") for name in TRAITS},
    "years apart": (pl.col("years_apart") / 5 + 1).log(2).clip(0, 4).fill_null(1) - 1,
    "published before birth": pl.col("before_birth").cast(pl.Float64),
}
USE = "per doubling of linked books"
STRANGER, CROWD = "a namesake with no record", "that, per doubling of known namesakes"

_MOST_SHOWN, _FAINTEST_SHOWN = 8, 0.001
_SHARED_IN_WORDS = {
    "title": "a title",
    "words": "words of titles or subjects",
    "people": "contributors",
    "imprint": "a publisher, place or series",
    "class": "a class number",
}


class Choice(NamedTuple):
    """Rows of candidates, with share, probability and reason. A field in neither has no record."""

    matched: pl.DataFrame
    doubtful: pl.DataFrame


def shipped_weights() -> Weights:
    weights: Weights = json.loads(WEIGHTS_PATH.read_bytes())
    return weights


def best_links(
    candidates: pl.DataFrame, doubles: pl.DataFrame, weights: Weights, settings: Linking
) -> Choice:
    weighed = _with_probabilities(with_shares(candidates, weights), doubles).with_columns(reason=_reason())
    matched = weighed.unique("field", keep="first").filter(
        pl.col("probability") >= settings.link_threshold, pl.col("doubt").is_null()
    )
    doubtful = weighed.join(matched, on="field", how="anti", maintain_order="left").filter(
        pl.col("share").sum().over("field") >= settings.review_threshold,
        pl.col("share") >= pl.col("share").max().over("field") * _FAINTEST_SHOWN,
        pl.int_range(pl.len()).over("field") < _MOST_SHOWN,
    )
    return Choice(matched, doubtful)


def book_bits(weights: Weights) -> pl.Expr:
    """How strongly the book itself speaks for a candidate."""
    return pl.sum_horizontal(weights[name] * feature for name, feature in _FEATURES.items())


def with_shares(candidates: pl.DataFrame, weights: Weights) -> pl.DataFrame:
    """Adds share: the probability that the field means this candidate. A field's shares leave room for none.

    The more records bear a name, the likelier it is that yet another person does.
    """
    bits = pl.col("heading_bits") + book_bits(weights) + weights[USE] * (pl.col("books") + 1).log(2)
    odds = pl.when(pl.col("conflict").is_null()).then(2**bits).otherwise(0)
    name_odds = 2 ** pl.col("name_bits")
    known = name_odds.sum().over("field")
    namesakes = known / name_odds.max().over("field")
    stranger = 1 + known * 2 ** weights[STRANGER] * namesakes ** weights[CROWD]
    return candidates.with_columns(odds=odds, stranger=stranger).with_columns(
        share=pl.col("odds") / (pl.col("odds").sum().over("field") + pl.col("stranger"))
    )


def _with_probabilities(shared: pl.DataFrame, doubles: pl.DataFrame) -> pl.DataFrame:
    """Adds probability: that a link to this candidate reaches the right person. The best comes first.

    `doubles` gives union_id, double and sameness for the clusters that may yet prove one person.
    """
    lent = (
        shared.filter(pl.col("share") > 0)
        .select("field", "union_id")
        .join(doubles, on="union_id")
        .join(shared.select("field", "share", double="union_id"), on=["field", "double"])
        .group_by("field", "union_id")
        .agg(lent=(pl.col("share") * pl.col("sameness")).sum() / pl.col("sameness").sum().clip(1))
    )
    return (
        shared.join(lent, on=["field", "union_id"], how="left")
        .with_columns(probability=(pl.col("share") + pl.col("lent").fill_null(0)).round(6))
        .sort("field", pl.col("share").round(6), "candidate", descending=[False, True, False])
    )


def _reason() -> pl.Expr:
    """What speaks for and against a candidate."""
    shared = pl.concat_str(
        [pl.when(pl.col(f"shared_{name}") > 1).then(pl.lit(said)) for name, said in _SHARED_IN_WORDS.items()],
        separator=", ",
        ignore_nulls=True,
    )
    rivals = (pl.col("share") >= 0.05).sum().over("field") - (pl.col("share") >= 0.05).cast(pl.UInt32)
    findings = [
        pl.when(pl.col("name_bits") >= 3)
        .then(pl.lit("the name agrees"))
        .otherwise(pl.lit("the name is only similar, or is common")),
        pl.col("doubt"),
        pl.when(ADDITIONS_AGREE).then(pl.lit("dates or additions agree")),
        pl.when(shared != "")
        .then("the book shares with this person's books or notes " + shared)
        .when(_HAS_BOOKS)
        .then(pl.lit("the book has nothing in common with this person's books"))
        .otherwise(pl.lit("no book is linked to this person yet")),
        pl.when(pl.col("years_apart") > 30).then(
            pl.format("the nearest of them came out {} years apart", "years_apart")
        ),
        pl.when("before_birth").then(pl.lit("the book came out before this person could write")),
        pl.when(rivals > 0).then(pl.format("other records that fit too: {}", rivals)),
    ]
    return pl.concat_str(findings, separator="; ", ignore_nulls=True)

"""Scores pairs of books through Splink, and says what forbids joining them."""

import json
from collections.abc import Callable
from pathlib import Path

import polars as pl

from concat_assets.catalog.dedup.comparisons import COMPARISONS, CONFLICT, DOUBTS
from concat_assets.match.engine import open_engine
from concat_assets.match.model import PRIOR, Level, Weights
from concat_assets.match.scoring import evidence

WEIGHTS_PATH = Path(__file__).with_name("weights.json")
PAIR = ["a", "b"]
TOO_LITTLE = "too little is known to tell the edition"


def shipped_weights() -> Weights:
    weights: Weights = json.loads(WEIGHTS_PATH.read_bytes())
    return weights


def score_pairs(books: pl.DataFrame, pairs: pl.DataFrame, weights: Weights) -> pl.DataFrame:
    """Adds to a and b each comparison's level and weight, their sum with the prior, and any objection.

    A `conflict` makes two books of them. A `doubt`, or being `thin`, leaves the matter to a cataloguer.
    """
    with open_engine() as engine:
        scored = engine.score(
            COMPARISONS, weights, books.select("unique_id", pl.exclude("unique_id")), pairs.select(PAIR)
        )
    return scored.rename({"id_l": "a", "id_r": "b"}).with_columns(
        weight=(pl.col("weight") + weights[PRIOR][PRIOR]).round(4),
        conflict=_finding(lambda level: level.guess == CONFLICT),
        doubt=_finding(lambda level: level.finding in DOUBTS),
        thin=_is_thin(),
    )


def objection() -> pl.Expr:
    """For scored pairs: why no weight would join them, or null."""
    return pl.coalesce("conflict", "doubt", pl.when("thin").then(pl.lit(TOO_LITTLE)))


def probability() -> pl.Expr:
    return 1 / (1 + 2 ** -pl.col("weight"))


def book_evidence(weights: Weights) -> pl.Expr:
    return evidence(COMPARISONS, weights[PRIOR][PRIOR], "two books that share a key")


def _is_thin() -> pl.Expr:
    """A title and an author name only a work, and a short title with one more likeness not even that."""

    def agrees(name: str) -> pl.Expr:
        return _finding(lambda level: level.guess > 0, name).is_not_null()

    of_the_edition = pl.sum_horizontal(map(agrees, ("year", "extent", "isbn", "publisher")))
    telling = (pl.col("title_level") == 0) | agrees("names") | agrees("isbn") | (of_the_edition >= 2)
    titled = pl.col("title_level").is_not_null() | agrees("isbn")
    return ~(titled & telling & (of_the_edition >= 1)).fill_null(False)


def _finding(wanted: Callable[[Level], bool], *among: str) -> pl.Expr:
    """The first finding of a wanted kind, in the named comparisons or in any."""
    return pl.coalesce(
        pl.when(pl.col(f"{each.column}_level") == number).then(pl.lit(level.finding))
        for each in COMPARISONS
        if each.name in among or not among
        for number, level in enumerate(each.levels)
        if wanted(level)
    )

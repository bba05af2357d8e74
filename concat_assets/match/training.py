"""Refits the weights on a consortium's own records.

The labels are its cataloguers' decisions, and the records that have identifiers of one scheme: the same one
or different ones. Identifiers are hidden from the comparisons meanwhile, or they would explain everything.
"""

from typing import NamedTuple

import polars as pl

from concat_assets.errors import ConcatError
from concat_assets.match.candidates import all_pairs
from concat_assets.match.engine import open_engine
from concat_assets.match.fitting import decisive, fit, surprise, with_rarities
from concat_assets.match.model import (
    PRIOR,
    Weights,
    load_weights,
    prior_weight,
    save_trained_weights,
)
from concat_assets.match.records import KEY, Prepared, prepare, read_sources
from concat_assets.match.resolution import Verdicts, verdicts_of
from concat_assets.match.scoring import ALIKE_NAMES, COMPARISONS, score_names, score_records
from concat_assets.match.stage import score_file
from concat_assets.project import Project

FEWEST_EXAMPLES = 20
_FOLDS = 4
_PAIR = ["record_l", "record_r"]


class Training(NamedTuple):
    same: int
    different: int
    surprise_before: float
    """The mean bits of surprise at a label, under the shipped weights."""
    surprise_after: float
    """The same under weights that were fitted on the other examples."""

    @property
    def better(self) -> bool:
        return self.surprise_after < self.surprise_before


def train(project: Project) -> Training:
    """Starts from the shipped weights, and keeps the new ones only if they foresee unseen labels better."""
    with project.store.open() as db:
        prepared = prepare(read_sources(db))
    members = prepared.records.select("record", *KEY, entity_type=pl.lit("a"))
    shipped = load_weights()
    examples = _examples(
        prepared, verdicts_of(project.store.decisions.standing("authorities"), members), shipped
    )
    same = int(examples["same"].sum())
    if examples.height < FEWEST_EXAMPLES or same in (0, examples.height):
        raise ConcatError(
            f"Training needs at least {FEWEST_EXAMPLES} labelled pairs of like names, of both kinds. "
            f"There are {same} same and {examples.height - same} different. Decide more from review.csv."
        )
    fold = pl.int_range(pl.len()) % _FOLDS
    after = sum(
        surprise(
            examples.filter(fold == n), fit(examples.filter(fold != n), shipped, COMPARISONS), COMPARISONS
        )
        for n in range(_FOLDS)
    )
    before = surprise(examples, shipped, COMPARISONS)
    training = Training(same, examples.height - same, before / examples.height, after / examples.height)
    if training.better:
        save_trained_weights(fit(examples, shipped, COMPARISONS), project.store)
    return training


def _examples(prepared: Prepared, verdicts: Verdicts, weights: Weights) -> pl.DataFrame:
    hidden = prepared._replace(
        records=prepared.records.with_columns(pl.when(False).then(pl.col("identifiers", "schemes")))
    )
    prior = prior_weight(weights, prepared.records.height)
    scored = decisive(hidden, score_file(hidden, weights).with_columns(pl.col("weight") + prior))
    examples = pl.concat([_decided(hidden, verdicts, weights), _identified(prepared.records, scored)])
    return with_rarities(examples.unique(_PAIR, keep="first").sort(_PAIR), prepared.forms).with_columns(
        importance=1.0, offset=prior - weights[PRIOR][PRIOR]
    )


def _decided(prepared: Prepared, verdicts: Verdicts, weights: Weights) -> pl.DataFrame:
    """A decision that joins unlike names rests on knowledge that no weight can have, and is left out."""
    labels = pl.DataFrame(
        [
            (*sorted(pair), same)
            for same, pairs in zip((True, False), verdicts, strict=True)
            for pair in pairs
        ],
        {"record_l": pl.Int32, "record_r": pl.Int32, "same": pl.Boolean},
        orient="row",
    )
    with open_engine() as engine:
        named = score_names(engine, prepared.forms, all_pairs(prepared.forms, labels.select(_PAIR)), weights)
        scored = score_records(engine, prepared, named.filter(pl.col("name_weight") >= ALIKE_NAMES), weights)
    return scored.join(labels, on=_PAIR)


def _identified(records: pl.DataFrame, scored: pl.DataFrame) -> pl.DataFrame:
    def share(column: str) -> pl.Series:
        left, right = (records[column].gather(scored[side]) for side in _PAIR)
        return left.list.set_intersection(right).list.len() > 0

    return scored.with_columns(same=share("identifiers")).filter(share("schemes"))

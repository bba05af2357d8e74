"""Fits the weights to labelled pairs by logistic regression.

Splink's own estimation takes the comparisons to be independent, and so counts a likeness twice when two of
them see it. Regression shares the weight out between them.
"""

import math
from collections.abc import Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from concat_assets.config.matching import Matching
from concat_assets.match.model import PRIOR, RARITY, TYPICAL_RARITY, Comparison, Weights
from concat_assets.match.records import Prepared
from concat_assets.match.resolution import TOO_WEAK, Verdicts, resolve
from concat_assets.match.scoring import COMPARISONS

Vector = NDArray[np.float64]
Features = dict[tuple[str, str], pl.Expr]

# How far, in bits, a weight is expected to lie from where it starts.
_SPREAD, _SPREAD_OF_RARITY = 1.5, 0.05
_STEPS = 50
_LENIENT = Matching(merge_threshold=0.8, review_threshold=0.001)


def with_rarities(scored: pl.DataFrame, forms: pl.DataFrame) -> pl.DataFrame:
    """Adds how many bits rarer than typical each pair's names are. As in Splink, the commoner side counts."""
    for share in {each.share for each in COMPARISONS if each.share}:
        shares = forms[share].gather(scored["form_l"]), forms[share].gather(scored["form_r"])
        scored = scored.with_columns((-pl.max_horizontal(*shares).log(2) - TYPICAL_RARITY).alias(share))
    return scored


def decisive(prepared: Prepared, scored: pl.DataFrame) -> pl.DataFrame:
    """The pairs on which clustering turns: each link that it follows, and the best pair of any two clusters
    that no conflict parts. Fitted on these, a probability answers the question that the threshold asks.

    The weights in `scored` include the prior.
    """
    pairs = resolve(prepared, scored, Verdicts(), _LENIENT).pairs
    undecided = (
        pairs.filter(pl.col("reason") == TOO_WEAK)
        .sort("weight", descending=True, maintain_order=True)
        .unique(["cluster_l", "cluster_r"], keep="first", maintain_order=True)
    )
    return pl.concat([pairs.filter("joins"), undecided]).select(scored.columns)


def fit(examples: pl.DataFrame, start: Weights, comparisons: Sequence[Comparison]) -> Weights:
    """`examples` are scored pairs with rarities, same (the label), importance, and offset (fixed bits)."""
    features = _features(comparisons)
    design, origin = _design(examples, features), _vector(start, features)
    spread = np.array([_SPREAD_OF_RARITY if finding == RARITY else _SPREAD for _, finding in features])
    columns = (examples[name].cast(pl.Float64).to_numpy() for name in ("same", "importance", "offset"))
    fitted: Weights = {name: {} for name in start}
    for (name, finding), bits in zip(features, _newton(design, origin, spread, *columns), strict=True):
        fitted[name][finding] = round(float(bits), 2)
    return fitted


def surprise(examples: pl.DataFrame, weights: Weights, comparisons: Sequence[Comparison]) -> float:
    """The bits that it takes to learn the examples' labels, knowing the probabilities. Less is better."""
    features = _features(comparisons)
    odds = _design(examples, features) @ _vector(weights, features) + examples["offset"].to_numpy()
    return float(np.logaddexp2(0, np.where(examples["same"].to_numpy(), -odds, odds)).sum())


def _design(examples: pl.DataFrame, features: Features) -> Vector:
    columns = (feature.fill_null(0).cast(pl.Float64) for feature in features.values())
    return examples.select(column.alias(str(place)) for place, column in enumerate(columns)).to_numpy()


def _vector(weights: Weights, features: Features) -> Vector:
    return np.array([weights[name][finding] for name, finding in features])


def _features(comparisons: Sequence[Comparison]) -> Features:
    features = {(PRIOR, PRIOR): pl.col("same").is_not_null()}
    for each in comparisons:
        found = pl.col(f"{each.column}_level")
        features |= {(each.name, level.finding): found == number for number, level in enumerate(each.levels)}
        if each.share:
            rare = [number for number, level in enumerate(each.levels) if level.by_rarity]
            features[each.name, RARITY] = pl.when(found.is_in(rare)).then(each.share)
    return features


def _newton(design: Vector, origin: Vector, spread: Vector, *examples: Vector) -> Vector:
    same, importance, offset = examples
    ln2 = math.log(2)
    weights = origin.copy()
    for _ in range(_STEPS):
        likely = 1 / (1 + np.exp2(-np.clip(design @ weights + offset, -60, 60)))
        slope = ln2 * design.T @ (importance * (likely - same)) + (weights - origin) / spread**2
        curve = ln2**2 * (design.T * (importance * likely * (1 - likely))) @ design + np.diag(spread**-2)
        step = np.linalg.solve(curve, slope)
        # Far from the optimum a full step overshoots.
        weights -= step / max(1.0, np.abs(step).max())
        if np.abs(step).max() < 1e-4:
            break
    return weights

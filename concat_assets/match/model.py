"""What a comparison is, the weights of its levels, and both as Splink's settings."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from concat_assets.errors import ConcatError
from concat_assets.store.store import Store

SHIPPED_WEIGHTS = Path(__file__).with_name("weights.json")
PRIOR = "prior"
RARITY = "per bit of rarity"
TYPICAL_RARITY = 12
"""A level's own weight is that of a name which one record in 2**12 bears."""

# Splink wants m and u, of which only the ratio counts. This u keeps every m below 1.
_U = 2.0**-40
SHARE_TO_SPLINK = _U * 2**TYPICAL_RARITY
# A small file is still a sample of a large world, so its size alone must not make strangers likely to match.
_UNSEEN_RECORDS = 500


class Level(NamedTuple):
    finding: str
    condition: str
    """SQL over the columns of both sides, which end in _l and _r. The first level that holds counts."""
    guess: float
    """The weight in bits that fitting starts from, and stays near where examples are few."""
    by_rarity: bool = False


@dataclass(frozen=True)
class Comparison:
    name: str
    silent: str
    """SQL that holds when the comparison says nothing either way."""
    levels: tuple[Level, ...]
    """The condition of the last one is ELSE."""
    share: str | None = None
    """The column that holds how common the compared name is."""

    @property
    def column(self) -> str:
        return self.name.replace(" ", "_").replace("-", "_")


Weights = dict[str, dict[str, float]]
"""Bits, by comparison and finding."""


def guessed_weights(comparisons: Sequence[Comparison]) -> Weights:
    return {PRIOR: {PRIOR: 0.0}} | {
        each.name: {level.finding: level.guess for level in each.levels}
        | ({RARITY: 0.9} if each.share else {})
        for each in comparisons
    }


def trained_weights_path(store: Store) -> Path:
    return store.folder / "weights.json"


def load_weights(store: Store | None = None) -> Weights:
    """The shipped weights, overlaid with those that `concat train` fitted for this data folder."""
    weights: Weights = json.loads(SHIPPED_WEIGHTS.read_bytes())
    if store is None or not (path := trained_weights_path(store)).exists():
        return weights
    try:
        own = json.loads(path.read_bytes())
        for name, findings in weights.items():
            findings.update({key: _bits(bits) for key, bits in own.get(name, {}).items() if key in findings})
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise ConcatError(f"{path} holds no weights ({error}). `concat train --reset` removes it.") from error
    return weights


def save_weights(weights: Weights, path: Path) -> None:
    draft = path.with_suffix(".tmp")
    draft.write_text(json.dumps(weights, indent=1) + "\n", encoding="utf-8")
    draft.replace(path)


def prior_weight(weights: Weights, persons: int) -> float:
    """The odds, in bits, that two of a file's personal records are one person."""
    return weights[PRIOR][PRIOR] - math.log2(persons + _UNSEEN_RECORDS)


def probability(bits: float) -> float:
    return 1 / (1 + math.exp2(-bits))


def bits_of(probability: float) -> float:
    return math.log2(probability / (1 - probability)) if probability < 1 else math.inf


def splink_settings(comparisons: Sequence[Comparison], weights: Weights, row_id: str) -> dict[str, Any]:
    """The prior is even, so that the weights of several models add up."""
    return {
        "link_type": "dedupe_only",
        "unique_id_column_name": row_id,
        "probability_two_random_records_match": 0.5,
        "retain_matching_columns": True,
        "retain_intermediate_calculation_columns": True,
        "comparisons": [
            {"output_column_name": each.column, "comparison_levels": _splink_levels(each, weights[each.name])}
            for each in comparisons
        ],
    }


def _splink_levels(comparison: Comparison, weights: dict[str, float]) -> list[dict[str, Any]]:
    levels: list[dict[str, Any]] = [{"sql_condition": comparison.silent, "is_null_level": True}]
    if len(comparison.levels) == 1:
        # Splink insists on two. This one is never reached.
        levels.append({"sql_condition": comparison.silent, "m_probability": _U, "u_probability": _U})
    for level in comparison.levels:
        levels.append(
            {
                "sql_condition": level.condition,
                "label_for_charts": level.finding,
                "m_probability": _U * 2 ** weights[level.finding],
                "u_probability": _U,
            }
        )
        if level.by_rarity:
            levels[-1] |= {
                "tf_adjustment_column": comparison.share,
                "tf_adjustment_weight": weights[RARITY],
                "disable_tf_exact_match_detection": True,
            }
    return [level | {"base_dialect_str": "duckdb"} for level in levels[:-1]] + levels[-1:]


def _bits(value: float) -> float:
    if not -40 <= value <= 40:
        raise ValueError(f"{value} is not between -40 and 40 bits")
    return value

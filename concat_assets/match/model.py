"""What a comparison is, and the weights of its levels."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from concat_assets.errors import ConcatError, refuse_newer_format
from concat_assets.store.files import write_whole
from concat_assets.store.store import Store

SHIPPED_WEIGHTS = Path(__file__).with_name("weights.json")
FORMAT_VERSION = 1
PRIOR = "prior"
RARITY = "per bit of rarity"
TYPICAL_RARITY = 12
"""A level's own weight is that of a name which one record in 2**12 bears."""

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
        refuse_newer_format(path, own.get("format_version", 1), FORMAT_VERSION)
        for name, findings in weights.items():
            findings.update({key: _bits(bits) for key, bits in own.get(name, {}).items() if key in findings})
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise ConcatError(f"{path} holds no weights ({error}). `concat train --reset` removes it.") from error
    return weights


def save_weights(weights: Mapping[str, object], path: Path) -> None:
    write_whole(path, f"{json.dumps(weights, indent=1)}\n".encode())


def save_trained_weights(weights: Weights, store: Store) -> None:
    save_weights({"format_version": FORMAT_VERSION, **weights}, trained_weights_path(store))


def prior_weight(weights: Weights, persons: int) -> float:
    """The odds, in bits, that two of a file's personal records are one person."""
    return weights[PRIOR][PRIOR] - math.log2(persons + _UNSEEN_RECORDS)


def probability(bits: float) -> float:
    return 1 / (1 + math.exp2(-bits))


def bits_of(probability: float) -> float:
    return math.log2(probability / (1 - probability)) if probability < 1 else math.inf


def _bits(value: float) -> float:
    if not -40 <= value <= 40:
        raise ValueError(f"{value} is not between -40 and 40 bits")
    return value

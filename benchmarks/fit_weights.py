"""Rebuilds the shipped weights from the part of each corpus that is not held out.

python -m benchmarks.fit_weights
"""

import math
import tempfile
from collections.abc import Mapping
from pathlib import Path

import polars as pl

from benchmarks.corpora import PERSON_CORPORA, built, truth
from concat_assets.match.fitting import decisive, fit, with_rarities
from concat_assets.match.model import (
    PRIOR,
    SHIPPED_WEIGHTS,
    Weights,
    guessed_weights,
    prior_weight,
    save_weights,
)
from concat_assets.match.records import KEY, Prepared, Sources, prepare, read_sources
from concat_assets.match.scoring import COMPARISONS
from concat_assets.match.stage import score_file

# Which pair of forms stands for two records depends on the weights, so the two are settled by turns.
ROUNDS = 2
# The only corpus of present-day Western files is small, and would hardly be heard beside the others.
_IMPORTANCE = {"swiss": 3.0}


def examples(corpus: str, prepared: Prepared, weights: Weights) -> pl.DataFrame:
    """The whole file is scored, as in use, and the pairs within its fitting part are kept."""
    fitting = prepared.records.join(truth(corpus).filter(~pl.col("held_out")), on=KEY).select(
        "record", "identity"
    )
    prior = prior_weight(weights, prepared.records.height)
    scored = score_file(prepared, weights).with_columns(pl.col("weight") + prior)
    scored = with_rarities(decisive(prepared, scored), prepared.forms)
    scored = scored.join(fitting, left_on="record_l", right_on="record")
    scored = scored.join(fitting, left_on="record_r", right_on="record", suffix="_r")
    # Halving the people halves the true pairs but quarters the false ones, which raises the odds.
    thinned = math.log2(prepared.records.height / fitting.height)
    return scored.with_columns(
        same=pl.col("identity") == pl.col("identity_r"),
        importance=pl.lit(_IMPORTANCE.get(corpus, 1.0)),
        offset=prior - weights[PRIOR][PRIOR] + thinned,
    )


def fitted_weights(corpora: Mapping[str, Sources]) -> Weights:
    files = [(corpus, prepare(sources)) for corpus, sources in corpora.items()]
    weights = guesses = guessed_weights(COMPARISONS)
    for _ in range(ROUNDS):
        weights = fit(pl.concat(examples(*file, weights) for file in files), guesses, COMPARISONS)
    return weights


def main() -> None:
    corpora = {}
    for corpus in PERSON_CORPORA:
        with tempfile.TemporaryDirectory() as data, built(corpus, Path(data)).store.open() as db:
            corpora[corpus] = read_sources(db)
    save_weights(fitted_weights(corpora), SHIPPED_WEIGHTS)


if __name__ == "__main__":
    main()

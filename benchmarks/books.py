"""Measures deduplication on labelled pairs of books, and rebuilds the shipped weights.

    python -m benchmarks.books CORPUS DATA [--write]

CORPUS holds concat.toml and truth-pairs.csv. DATA is the data folder of a `concat run` on it. The pairs are
dealt into two halves by title. Weights are fitted on each half in turn, the whole files are clustered, and
the other half is scored. --write then fits on both and saves the weights.
"""

import argparse
import zlib
from pathlib import Path

import polars as pl

from concat_assets.catalog.dedup.books import comparable_books, with_word_lists
from concat_assets.catalog.dedup.candidates import candidate_pairs
from concat_assets.catalog.dedup.comparisons import COMPARISONS
from concat_assets.catalog.dedup.scoring import PAIR, WEIGHTS_PATH, score_pairs
from concat_assets.catalog.dedup.stage import cluster_books
from concat_assets.match.fitting import fit
from concat_assets.match.model import PRIOR, Weights, guessed_weights, save_weights
from concat_assets.match.resolution import Verdicts
from concat_assets.project import open_project

GUESSES = guessed_weights(COMPARISONS) | {PRIOR: {PRIOR: -11.0}}
IMPORTANCE = 0.12
"""What one labelled pair counts for. Equal titles are duplicates far more often among labelled pairs than
in a catalogue, so a fit that trusted them fully would join books on a title alone."""


def labelled_pairs(corpus: Path, books: pl.DataFrame) -> pl.DataFrame:
    numbers = dict(books.select("record", "unique_id").rows())
    a, b = (
        pl.concat_str(f"library_{side}", f"record_id_{side}", separator=":").replace_strict(numbers)
        for side in PAIR
    )
    truth = pl.read_csv(corpus / "truth-pairs.csv", infer_schema=False)
    return truth.select(a=pl.min_horizontal(a, b), b=pl.max_horizontal(a, b), same=pl.col("same") == "1")


def with_half(pairs: pl.DataFrame, books: pl.DataFrame) -> pl.DataFrame:
    """By the start of the title, so that the pairs of one book fall in one half."""
    starts = books["letters"].fill_null("").str.head(6).gather(pairs["a"])
    return pairs.with_columns(half=pl.Series([zlib.crc32(start.encode()) % 2 for start in starts]))


def examples_of(books: pl.DataFrame, truth: pl.DataFrame) -> pl.DataFrame:
    """Most labelled non-duplicates are too unlike to teach anything. Unlabelled candidates whose titles
    begin differently are nearly all non-duplicates, and of the kind that a catalogue is full of.
    """
    scored = score_pairs(books, candidate_pairs(books), GUESSES).join(truth, on=PAIR, how="left")
    starts = books["letters"].str.head(16)
    unlike = starts.gather(scored["a"]) != starts.gather(scored["b"])
    examples = scored.filter(pl.col("same").is_not_null() | unlike, pl.col("conflict").is_null())
    return with_half(examples, books).with_columns(
        pl.col("same").fill_null(False), importance=IMPORTANCE, offset=0.0
    )


def fitted(examples: pl.DataFrame) -> Weights:
    """A likeness never counts against a pair, nor a difference for it: it would explain nothing."""
    return {
        name: {
            finding: bits if bits * GUESSES[name][finding] >= 0 else 0.0 for finding, bits in found.items()
        }
        for name, found in fit(examples, GUESSES, COMPARISONS).items()
    }


def joined(books: pl.DataFrame, truth: pl.DataFrame, weights: Weights, threshold: float) -> pl.DataFrame:
    cluster = cluster_books(books, Verdicts(), weights, threshold).members["cluster"]
    return truth.with_columns(joined=cluster.gather(truth["a"]) == cluster.gather(truth["b"]))


def report(name: str, pairs: pl.DataFrame) -> None:
    right, claimed, true = (pairs["same"] & pairs["joined"]).sum(), pairs["joined"].sum(), pairs["same"].sum()
    print(
        f"{name}: {pairs.height} pairs, precision {right / claimed:.4f}, recall {right / true:.4f}, "
        f"F1 {2 * right / (claimed + true):.4f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("--write", action="store_true")
    arguments = parser.parse_args()
    project = open_project(arguments.corpus / "concat.toml", arguments.data)
    with project.store.open() as db:
        books = comparable_books(db)
    if books.is_empty():
        parser.error(f"{arguments.data} holds no books. Run `concat run` on the corpus first.")
    worded = with_word_lists(books)
    truth = labelled_pairs(arguments.corpus, books)
    examples, truth = examples_of(worded, truth), with_half(truth, worded)
    held_out = []
    for half in (0, 1):
        weights = fitted(examples.filter(pl.col("half") != half))
        held_out.append(
            joined(books, truth.filter(half=half), weights, project.settings.catalog.merge_threshold)
        )
        report(f"half {half}, fitted on the other", held_out[-1])
    report("both", pl.concat(held_out))
    if arguments.write:
        save_weights(fitted(examples), WEIGHTS_PATH)


if __name__ == "__main__":
    main()

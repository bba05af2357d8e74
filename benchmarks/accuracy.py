"""Prints the accuracy of matching on each corpus: python -m benchmarks.accuracy

Each corpus is clustered whole, with default settings. A held-out figure counts the pairs of those records
whose identities the shipped weights were not fitted on, whoever their partners are.
"""

import tempfile
from pathlib import Path

import polars as pl

from benchmarks.corpora import PERSON_CORPORA, built, truth

_KEY = ["library", "record_id"]


def figures(records: pl.DataFrame, reviews: pl.DataFrame, counted: pl.Expr) -> dict[str, float]:
    """`records` have identity and union_id. A flawless cataloguer is taken to settle the `reviews`."""
    records = records.with_columns(piece=pl.concat_str("union_id", "identity", separator="/"))
    records = records.with_columns(reviewed=pl.col("piece").replace(_reviewed(records, reviews)))
    right, claimed, true, reviewed = records.select(
        (pl.len().over(group) - 1).filter(counted).sum().alias(group)
        for group in ("piece", "union_id", "identity", "reviewed")
    ).row(0)
    return {
        "precision": round(right / max(claimed, 1), 4),
        "recall": round(right / true, 4),
        "recall with review": round(reviewed / true, 4),
        "review load": round(100 * reviews.height / records.height, 2),
    }


def _reviewed(records: pl.DataFrame, reviews: pl.DataFrame) -> dict[str, str]:
    for side in "ab":
        ids = records.select(pl.col(*_KEY, "identity", "piece").name.suffix(f"_{side}"))
        reviews = reviews.join(ids, on=[f"{column}_{side}" for column in _KEY])
    groups: dict[str, set[str]] = {}
    for left, right in reviews.filter(identity_a=pl.col("identity_b")).select("piece_a", "piece_b").rows():
        group = groups.get(left, {left}) | groups.get(right, {right})
        groups.update(dict.fromkeys(group, group))
    return {piece: min(group) for piece, group in groups.items()}


def main() -> None:
    for corpus in PERSON_CORPORA:
        with tempfile.TemporaryDirectory() as data:
            export = built(corpus, Path(data)).store.export
            records = pl.read_csv(export / "crosswalk.csv", infer_schema=False).join(truth(corpus), on=_KEY)
            reviews = pl.read_csv(export / "review.csv", infer_schema=False)
        print(corpus, "held out:", figures(records, reviews, pl.col("held_out")))
        print(corpus, "whole:   ", figures(records, reviews, pl.lit(True)))


if __name__ == "__main__":
    main()

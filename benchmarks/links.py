"""Prints the accuracy of linking books to the union file: python -m benchmarks.links [--fit]

namesakes  The corpus is split by name. --fit rewrites the shipped weights from the fitting part.
Koha       An ordinary catalogue, never fitted on. A third of its links are hidden at a time and must be found
           again; then their records are hidden too, and no link may be made.
"""

import hashlib
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.corpora import FOLDER, built, truth
from concat_assets.catalog.linking.choice import (
    WEIGHTS_PATH,
    Weights,
    best_links,
    shipped_weights,
    with_shares,
)
from concat_assets.catalog.linking.stage import candidates_for, possible_doubles, standing_links
from concat_assets.catalog.linking.written_links import further_links
from concat_assets.project import Project, open_project

# Where each fitted weight starts, in bits, and how far it is expected to lie from there.
GUESSES = {
    "shared title": (1, 0.5),
    "shared words": (0.7, 0.5),
    "shared people": (0.7, 0.5),
    "shared imprint": (0.3, 0.3),
    "shared class": (0.5, 0.3),
    "per doubling of linked books": (0.3, 0.5),
    "years apart": (-0.7, 0.5),
    "that, per doubling of known namesakes": (1, 0.5),
}
_KOHA = """[libraries.koha]
format = "marc21"
authorities = {{ file = '{0}/marc21-koha-authorities.xml.gz' }}
bibs = {{ file = '{0}/marc21-koha-bibs.xml.gz' }}
"""


def labelled(project: Project) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """The fields with a known identity, their candidates, and the clusters that may be one person."""
    with project.store.open() as db:
        fields, refused = standing_links(db, project.store, further_links(db))
        candidates = candidates_for(db, project.store, fields, refused)
        persons = db.query("FROM clusters").join(truth("namesakes"), on=["library", "record_id"])
        doubles = possible_doubles(db)
    known = pl.read_csv(FOLDER / "namesakes" / "truth-links.csv", infer_schema=False)
    asked = fields.filter(occurrence=1).join(
        known.rename({"tag": "source_tag"}), on=["library", "record_id", "source_tag"]
    )
    lots = [hashlib.sha256(name.encode()).digest()[0] for name in asked["entry_element"]]
    asked = asked.select(
        "field",
        "identity",
        has_record=pl.col("identity").is_in(persons["identity"].implode()),
        held_out=pl.Series(lots) % 2 == 1,
    )
    held = persons.group_by("union_id").agg(holds=pl.col("identity").unique())
    candidates = candidates.join(asked, on="field").join(held, on="union_id")
    return asked, candidates.with_columns(meant=pl.col("holds").list.contains(pl.col("identity"))), doubles


def fit(candidates: pl.DataFrame) -> Weights:
    """Maximum likelihood, drawn towards the guesses."""
    origin, spread = np.array(list(GUESSES.values()), dtype=float).T

    def weights_at(point: np.ndarray) -> Weights:
        return {**shipped_weights(), **dict(zip(GUESSES, point.tolist(), strict=True))}

    def loss(point: np.ndarray) -> float:
        share, meant = pl.col("share"), pl.col("meant")
        fields = with_shares(candidates, weights_at(point)).group_by("field")
        likely = fields.agg(p=pl.when(meant.any()).then(share.filter(meant).sum()).otherwise(1 - share.sum()))
        return float(-(likely["p"] + 1e-3).log().sum() + (((point - origin) / spread) ** 2).sum() / 2)

    return weights_at(_minimum(loss, origin, spread).round(2))


def _minimum(loss: Callable[[np.ndarray], float], point: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """Compass search, which is enough for so few weights."""
    lowest = loss(point)
    while steps.max() > 0.01:
        before = lowest
        for move in (*np.diag(steps), *-np.diag(steps)):
            if (found := loss(point + move)) < lowest:
                point, lowest = point + move, found
        if lowest == before:
            steps = steps / 2
    return point


def figures(right: int, made: int, possible: int) -> str:
    return f"precision {right / max(made, 1):.3f}, recall {right / possible:.3f} ({right} of {made} right)"


def report_namesakes(project: Project, refit: bool) -> None:
    asked, candidates, doubles = labelled(project)
    if refit:
        WEIGHTS_PATH.write_text(json.dumps(fit(candidates.filter(~pl.col("held_out"))), indent=1) + "\n")
    made = best_links(candidates, doubles, shipped_weights(), project.settings.linking).matched
    # A link counts only if its target holds that person and nobody else.
    made = made.with_columns(right=pl.col("meant") & (pl.col("holds").list.len() == 1))
    for name, held_out in (("fitting part", False), ("held out", True)):
        part, possible = made.filter(held_out=held_out), asked.filter("has_record", held_out=held_out).height
        print(f"namesakes, {name}:", figures(int(part["right"].sum()), part.height, possible))


def report_koha(project: Project) -> None:
    right = made = possible = wrongly = 0
    with project.store.open() as db:
        fields, nothing = standing_links(db, project.store, further_links(db))
        persons = db.query("SELECT union_id FROM merged_union_file WHERE entity_type = 'a'")["union_id"]
        of_person = pl.col("personal") & pl.col("union_id").is_in(persons.implode())
        for third in range(3):
            hide = of_person & (pl.col("how") == "relinked") & (pl.col("field") % 3 == third)
            hidden = fields.filter(hide).select("field", "union_id")
            without = fields.with_columns(pl.when(~hide).then(pl.col("union_id", "how")).name.keep())
            candidates = candidates_for(db, project.store, without, nothing).join(
                hidden["field",], on="field"
            )
            found, strangers = (
                best_links(rows, possible_doubles(db), shipped_weights(), project.settings.linking).matched
                for rows in (candidates, candidates.join(hidden, on=["field", "union_id"], how="anti"))
            )
            right += found.join(hidden, on=["field", "union_id"]).height
            made, possible, wrongly = (
                made + found.height,
                possible + hidden.height,
                wrongly + strangers.height,
            )
    print("Koha, links hidden:", figures(right, made, possible))
    print(f"Koha, records hidden too: {wrongly} of {possible} linked to another record")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        report_namesakes(built("namesakes", Path(folder)), "--fit" in sys.argv)
        config = Path(folder) / "concat.toml"
        config.write_text(_KOHA.format(FOLDER.parent.absolute() / "samples"), encoding="utf-8")
        command = [sys.executable, "-m", "concat_assets", "run", "--config", str(config)]
        subprocess.run(command, check=True, capture_output=True)
        report_koha(open_project(config))


if __name__ == "__main__":
    main()

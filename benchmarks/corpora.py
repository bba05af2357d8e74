"""The corpora with known identities, split into a part to fit on and a part that is held out."""

import hashlib
import subprocess
import sys
from pathlib import Path

import polars as pl

from concat_assets.project import Project, open_project

FOLDER = Path(__file__).parent.parent.parent / "shared" / "corpora"
PERSON_CORPORA = ("cyrillic", "swiss", "viaf", "namesakes")


def built(corpus: str, data: Path) -> Project:
    """Runs the whole pipeline on a corpus with default settings, in a folder of its own under `data`."""
    config, folder = FOLDER / corpus / "concat.toml", data / corpus
    command = [sys.executable, "-m", "concat_assets", "run", "--config", str(config), "--data", str(folder)]
    subprocess.run(command, check=True, capture_output=True)
    return open_project(config, folder)


def truth(corpus: str) -> pl.DataFrame:
    """Each record's identity, and its lot: a number from 0 to 99 that follows from the identity alone."""
    rows = pl.read_csv(FOLDER / corpus / "truth-persons.csv", infer_schema=False)
    lots = [int.from_bytes(hashlib.sha256(name.encode()).digest()[:4]) % 100 for name in rows["identity"]]
    return rows.select("library", "record_id", "identity", lot=pl.Series(lots)).with_columns(
        held_out=pl.col("lot") >= 50
    )

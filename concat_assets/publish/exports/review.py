"""review.csv: the doubtful pairs, with a column for the cataloguer's answer."""

from pathlib import Path

from concat_assets.project import Project
from concat_assets.publish.csv import write_csv
from concat_assets.publish.review_sheet import review_sheet
from concat_assets.store.database import Database


def write(project: Project, db: Database, folder: Path) -> None:
    write_csv(review_sheet(db, "review_pairs", "current_records", "heading"), folder / "review.csv")

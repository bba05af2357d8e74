"""bibs.xml, bibs.mrc, bib_crosswalk.csv and bib_review.csv."""

from pathlib import Path

from concat_assets.project import Project
from concat_assets.publish.csv import write_csv
from concat_assets.publish.marc_files import write_marc_files
from concat_assets.publish.review_sheet import review_sheet
from concat_assets.store.database import Database


def write(project: Project, db: Database, folder: Path) -> None:
    write_marc_files(db, "SELECT leader, fields FROM union_catalog ORDER BY union_id", folder / "bibs")
    write_csv(db.query("FROM bib_clusters ORDER BY library, record_id"), folder / "bib_crosswalk.csv")
    write_csv(review_sheet(db, "bib_review_pairs", "cleaned_bibs", "title"), folder / "bib_review.csv")

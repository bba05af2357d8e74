"""bibs.xml, bibs.mrc, bib_crosswalk.csv and bib_review.csv."""

from pathlib import Path

from concat_assets.project import Project
from concat_assets.publish.csv import write_csv
from concat_assets.publish.marc_files import write_marc_files
from concat_assets.store.database import Database


def write(project: Project, db: Database, folder: Path) -> None:
    write_marc_files(db, "SELECT leader, fields FROM union_catalog ORDER BY union_id", folder / "bibs")
    write_csv(db.query("FROM bib_clusters ORDER BY library, record_id"), folder / "bib_crosswalk.csv")
    doubtful = db.query(
        """SELECT library_a, record_id_a, library_b, record_id_b, round(probability, 4) AS probability,
                  a.title AS title_a, b.title AS title_b, reason, NULL::VARCHAR AS decision
           FROM bib_review_pairs
           JOIN cleaned_bibs a ON a.library = library_a AND a.record_id = record_id_a
           JOIN cleaned_bibs b ON b.library = library_b AND b.record_id = record_id_b
           ORDER BY rank"""
    )
    write_csv(doubtful, folder / "bib_review.csv")

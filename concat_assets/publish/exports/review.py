"""review.csv: the doubtful pairs, with a column for the cataloguer's answer."""

from pathlib import Path

from concat_assets.project import Project
from concat_assets.publish.csv import write_csv
from concat_assets.store.database import Database


def write(project: Project, db: Database, folder: Path) -> None:
    pairs = db.query(
        """SELECT library_a, record_id_a, library_b, record_id_b, round(probability, 4) AS probability,
                  a.heading AS heading_a, b.heading AS heading_b, reason, NULL::VARCHAR AS decision
           FROM review_pairs
           JOIN current_records a ON a.library = library_a AND a.record_id = record_id_a
           JOIN current_records b ON b.library = library_b AND b.record_id = record_id_b
           ORDER BY rank"""
    )
    write_csv(pairs, folder / "review.csv")

"""changes.csv: what this build did to the clusters of the one before."""

from pathlib import Path

from concat_assets.project import Project
from concat_assets.publish.csv import write_csv
from concat_assets.store.database import Database


def write(project: Project, db: Database, folder: Path) -> None:
    changes = db.query(
        """SELECT union_id, change,
                  array_to_string(gained, '; ') AS gained, array_to_string(lost, '; ') AS lost
           FROM cluster_changes ORDER BY union_id, rowid"""
    )
    write_csv(changes, folder / "changes.csv")

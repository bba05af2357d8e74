"""authorities.xml, authorities.mrc, crosswalk.csv and redirects.csv."""

from pathlib import Path

from concat_assets.project import Project
from concat_assets.publish.csv import write_csv
from concat_assets.publish.marc_files import write_marc_files
from concat_assets.store.database import Database


def write(project: Project, db: Database, folder: Path) -> None:
    write_marc_files(
        db, "SELECT leader, fields FROM published_authorities ORDER BY control_number", folder / "authorities"
    )
    crosswalk = db.query("SELECT library, record_id, union_id FROM clusters ORDER BY library, record_id")
    write_csv(crosswalk, folder / "crosswalk.csv")
    write_csv(db.query("FROM redirects ORDER BY old_union_id"), folder / "redirects.csv")

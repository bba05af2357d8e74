"""defects/LIBRARY.csv: each library's defects to work through, and what was mended for it."""

from pathlib import Path

from concat_assets.project import Project
from concat_assets.publish.csv import write_csv
from concat_assets.report.findings import findings_of
from concat_assets.store.database import Database


def write(project: Project, db: Database, folder: Path) -> None:
    for library in project.settings.libraries:
        write_csv(findings_of(db, library), folder / "defects" / f"{library}.csv", bom=True)

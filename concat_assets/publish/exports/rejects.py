"""rejects.csv: every record that a library holds and the union does not, with the reason."""

from pathlib import Path

import polars as pl

from concat_assets.project import Project
from concat_assets.publish.csv import write_csv
from concat_assets.store.database import Database


def write(project: Project, db: Database, folder: Path) -> None:
    write_csv(rejects(project, db), folder / "rejects.csv")


def rejects(project: Project, db: Database) -> pl.DataFrame:
    return db.query(
        """FROM (
               SELECT library, position, record_id, reason, kind, source FROM raw_rejects WHERE outstanding
               UNION ALL
               SELECT library, position, record_id, reason, 'authorities', source
               FROM authority_rejects JOIN raw_authorities USING (library, record_id) WHERE state = 'live'
               UNION ALL
               SELECT library, position, record_id, reason, 'bibs', source
               FROM bib_rejects JOIN raw_bibs USING (library, record_id) WHERE state = 'live'
           ) WHERE list_contains(?, library) ORDER BY library, kind, source, position""",
        [list(project.settings.libraries)],
    )

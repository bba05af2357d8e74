"""What a build was made from, and whether that has changed since."""

import hashlib
from dataclasses import dataclass
from datetime import UTC, datetime

from concat_assets.match.model import trained_weights_path
from concat_assets.project import Project
from concat_assets.store.database import Database
from concat_assets.store.table import Table
from concat_assets.store.tables import declared
from concat_assets.store.tables.raw import RAW


@dataclass(frozen=True)
class Build:
    project: Project
    run_id: str
    inputs: str

    def note_finished(self, db: Database, asset: str, library: str | None) -> None:
        db.execute(
            "DELETE FROM stage_runs WHERE asset = ? AND library IS NOT DISTINCT FROM ?", [asset, library]
        )
        now = datetime.now(UTC).replace(tzinfo=None)
        db.execute(
            "INSERT INTO stage_runs VALUES (?, ?, ?, ?, ?)", [asset, library, self.run_id, now, self.inputs]
        )


def begin_build(project: Project, run_id: str) -> Build:
    with project.store.open() as db:
        _forget_removed_libraries(project, db)
        return Build(project, run_id, _inputs(project, db))


def is_up_to_date(project: Project) -> bool:
    """Every stage, through publishing, has run since the raw records, decisions and settings last changed."""
    if not project.store.snapshot_path.exists():
        return False
    with project.store.open() as db:
        return db.value("SELECT bool_and(inputs = ?) FROM stage_runs", [_inputs(project, db)]) is True


def _inputs(project: Project, db: Database) -> str:
    raw = [
        db.value(
            f"SELECT sum(hash(library, record_id, digest, encoding)) FROM {table.name} WHERE state = 'live'"
        )
        for table in RAW.values()
    ]
    rejected = db.value("SELECT sum(hash(library, position, reason)) FROM raw_rejects WHERE outstanding")
    # Where and when records are fetched matters only through the records themselves.
    settings = project.settings.model_dump_json(
        exclude={"libraries": {"__all__": {*RAW, "schedule", "allow_push"}}}
    )
    weights = trained_weights_path(project.store)
    trained = weights.read_bytes() if weights.exists() else None
    inputs = (trained, raw, rejected, project.store.decisions.latest_number(), settings)
    return hashlib.sha256(repr(inputs).encode()).hexdigest()


def _forget_removed_libraries(project: Project, db: Database) -> None:
    """Their raw records stay, so that putting a library back into the settings restores it."""
    libraries = [list(project.settings.libraries)]
    for table in declared():
        if isinstance(table, Table) and not table.kept and "library" in table.column_names:
            db.execute(f"DELETE FROM {table.name} WHERE NOT list_contains(?, library)", libraries)

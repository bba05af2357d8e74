"""What a build was made from, and whether that has changed since."""

import hashlib
import shutil
from dataclasses import dataclass, field
from datetime import UTC, datetime

from concat_assets.errors import ConcatError
from concat_assets.match.model import trained_weights_path
from concat_assets.project import Project
from concat_assets.store.database import Database
from concat_assets.store.store import Store
from concat_assets.store.table import Table
from concat_assets.store.tables import declared
from concat_assets.store.tables.raw import RAW


@dataclass(frozen=True)
class Build:
    project: Project
    run_id: str
    inputs: str
    _finished: set[tuple[str, str | None]] = field(default_factory=set)

    def note_finished(self, db: Database, asset: str, library: str | None) -> None:
        if db.value("SELECT count(*) FROM stage_runs WHERE run_id = ?", [self.run_id]) < len(self._finished):
            # Going on would publish an empty union file.
            raise ConcatError(
                "Another version of Concat has emptied the tables during this build. Run `concat rebuild`."
            )
        self._finished.add((asset, library))
        db.execute(
            "DELETE FROM stage_runs WHERE asset = ? AND library IS NOT DISTINCT FROM ?", [asset, library]
        )
        now = datetime.now(UTC).replace(tzinfo=None)
        db.execute(
            "INSERT INTO stage_runs VALUES (?, ?, ?, ?, ?)", [asset, library, self.run_id, now, self.inputs]
        )


def begin_build(project: Project, run_id: str) -> Build:
    """The caller holds the build lock."""
    _remove_unpublished_builds(project.store)
    with project.store.open() as db:
        _forget_removed_libraries(project, db)
        return Build(project, run_id, _inputs(project, db))


def is_up_to_date(project: Project) -> bool:
    """Every stage, through publishing, has run since the raw records, decisions and settings last changed."""
    if not project.store.snapshot_path.exists():
        return False
    with project.store.open() as db:
        # An upgrade empties the table, so a build that broke off after one lists only its first stages.
        sql = "SELECT bool_and(inputs = ?) AND bool_or(asset = 'publication') FROM stage_runs"
        return db.value(sql, [_inputs(project, db)]) is True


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


def _remove_unpublished_builds(store: Store) -> None:
    """Each kill while publishing leaves one, as large as the database."""
    published = store.current.resolve().name if store.current.exists() else ""
    for folder in store.folder.glob("builds/[0-9]*"):
        if (len(folder.name), folder.name) > (len(published), published):
            shutil.rmtree(folder)


def _forget_removed_libraries(project: Project, db: Database) -> None:
    """Their raw records stay, so that putting a library back into the settings restores it."""
    libraries = [list(project.settings.libraries)]
    for table in declared():
        if isinstance(table, Table) and not table.kept and "library" in table.column_names:
            db.execute(f"DELETE FROM {table.name} WHERE NOT list_contains(?, library)", libraries)

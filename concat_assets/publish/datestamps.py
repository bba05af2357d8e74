"""Which records changed, and when the change became public.

A harvester asks for what changed since its last visit. If a change bore the time at which the build made
it, a visit between then and the publishing would hide it for ever. So a build only marks what changed, and
the time is taken after the build has become the published one.
"""

from datetime import UTC, datetime
from pathlib import Path

from concat_assets.project import Counts, Project
from concat_assets.publish.records import PUBLISHED
from concat_assets.store.store import Store
from concat_assets.versions import code_version

CODE_VERSION = code_version("publish/datestamps.py", "publish/records.py")

_TIME_FILE = "published_at"
_LAST_REVISION = "SELECT coalesce(max(revision), 0) FROM datestamps"
_RECORDS = " UNION ALL ".join(f"SELECT '{kind}' AS kind, * FROM {rows}" for kind, rows in PUBLISHED.items())
# Reading a record's content is the slow part, so it is done only for those that were made anew.
_CHANGED = f"""
CREATE TEMP TABLE changed AS
SELECT kind, control_number, union_id, content
FROM (SELECT kind, control_number, union_id, md5(leader || to_json(fields)) AS content
      FROM ({_RECORDS}) ANTI JOIN stamped_records USING (kind, control_number, digest))
ANTI JOIN datestamps USING (kind, control_number, union_id, content)
UNION ALL
SELECT kind, control_number, union_id, NULL
FROM datestamps ANTI JOIN ({_RECORDS}) USING (kind, control_number, union_id) WHERE content IS NOT NULL"""
_NOTE_COMPARED = f"""
DELETE FROM stamped_records s WHERE NOT EXISTS (
    FROM ({_RECORDS}) r WHERE r.control_number = s.control_number AND r.digest = s.digest);
INSERT INTO stamped_records SELECT kind, control_number, digest
FROM ({_RECORDS}) ANTI JOIN stamped_records USING (kind, control_number, digest)"""


def mark_changes(project: Project) -> Counts:
    with project.store.open() as db:
        db.execute(_CHANGED)
        db.execute(_NOTE_COMPARED)
        revision = db.value(_LAST_REVISION) + 1
        db.execute("DELETE FROM datestamps WHERE control_number IN (SELECT control_number FROM changed)")
        db.execute(
            "INSERT INTO datestamps SELECT *, ?, NULL FROM changed ORDER BY control_number", [revision]
        )
        return {
            "new_or_changed": db.value("SELECT count(content) FROM changed"),
            "deleted": db.value("SELECT count(*) - count(content) FROM changed"),
        }


def stamp_changes(store: Store, snapshot: Path) -> None:
    """Gives the marked changes their time. `snapshot` must already be the published one."""
    moment = now()
    unfinished = snapshot.with_name(f"{_TIME_FILE}.new")
    unfinished.write_text(moment.isoformat(), "ascii")
    unfinished.replace(snapshot.with_name(_TIME_FILE))
    with store.snapshot(snapshot) as published:
        revision = published.value(_LAST_REVISION)
    with store.open() as db:
        db.execute(
            "UPDATE datestamps SET datestamp = ? WHERE datestamp IS NULL AND revision <= ?",
            [moment, revision],
        )


def published_at(snapshot: Path) -> datetime:
    """The datestamp of the snapshot's own changes. If none was written, the present: no harvest is later."""
    try:
        return datetime.fromisoformat(snapshot.with_name(_TIME_FILE).read_text("ascii"))
    except (FileNotFoundError, ValueError):
        return now()


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)

"""Recomputes only those of a library's records whose input, code or settings changed."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from concat_assets.parallel import map_batches
from concat_assets.store.database import Database
from concat_assets.store.table import Table

log = logging.getLogger(__name__)

BATCH_RECORDS = 2_500
_PROGRESS_RECORDS = 20_000


@dataclass(frozen=True)
class RecordStage:
    """A stage in which each record's result depends on that record alone."""

    source: str
    """SQL that gives one row per input record, with library, record_id and digest."""
    target: Table
    """At most one row per record, which keeps the digest that `work` was given."""
    details: Sequence[Table]
    """Other tables that the stage fills, with any number of rows per record."""


Work = Callable[[pl.DataFrame], Mapping[Table, pl.DataFrame]]
"""Turns a batch of input rows into rows for the stage's tables. It must be picklable and touch no store."""


def refresh(db: Database, stage: RecordStage, library: str, recipe: str, work: Work) -> int:
    """Returns how many records were worked on. `recipe` names the code version and settings in force."""
    target = stage.target.name
    db.execute(
        f"""CREATE TEMP TABLE wanted AS SELECT record_id, md5(digest || $recipe) AS digest
            FROM ({stage.source}) WHERE library = $library""",
        {"library": library, "recipe": recipe},
    )
    db.execute(
        f"""DELETE FROM {target} t WHERE library = ? AND NOT EXISTS (
                FROM wanted w WHERE w.record_id = t.record_id AND w.digest = t.digest)""",
        [library],
    )
    for table in stage.details:
        db.execute(
            f"""DELETE FROM {table.name} d WHERE library = $library AND NOT EXISTS (
                    FROM {target} t WHERE t.library = $library AND t.record_id = d.record_id)""",
            {"library": library},
        )
    db.execute(
        f"DELETE FROM wanted WHERE record_id IN (SELECT record_id FROM {target} WHERE library = ?)", [library]
    )
    if total := int(db.value("SELECT count(*) FROM wanted")):
        _work_on_wanted(db, stage, library, work)
    db.execute("DROP TABLE wanted")
    return total


def _work_on_wanted(db: Database, stage: RecordStage, library: str, work: Work) -> None:
    total = db.value(
        f"""CREATE TEMP TABLE pending AS
            SELECT row_number() OVER () AS row_no, s.* REPLACE (w.digest AS digest)
            FROM ({stage.source}) s JOIN wanted w USING (record_id) WHERE s.library = ?""",
        [library],
    )
    starts = range(0, total, BATCH_RECORDS)
    sql = "SELECT * EXCLUDE row_no FROM pending WHERE row_no > $1 AND row_no <= $1 + $2"
    batches = (db.query(sql, [start, BATCH_RECORDS]) for start in starts)
    for start, tables in zip(starts, map_batches(work, batches), strict=True):
        for table, rows in tables.items():
            db.append(table, rows)
        if (done := start + BATCH_RECORDS) < total and done % _PROGRESS_RECORDS == 0:
            log.info("%s [%s]: %s of %s records", stage.target.name, library, f"{done:,}", f"{total:,}")
    db.execute("DROP TABLE pending")

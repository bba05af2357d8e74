"""Makes again only those union records in which a member, the code or the settings changed."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from concat_assets.parallel import map_batches
from concat_assets.store.database import Database
from concat_assets.store.table import Table

log = logging.getLogger(__name__)

_BATCH_IDS = 2_500
_PROGRESS_IDS = 20_000


@dataclass(frozen=True)
class UnionStage:
    """A stage in which the result for each union id depends on its own members alone."""

    states: str
    """SQL that gives one row per member: union_id, and a hash `state` of all that the result depends on."""
    members: str
    """SQL that gives one row per member, with union_id and what `work` needs."""
    order: str
    """SQL for the order of one id's members."""
    target: Table
    """It has union_id and digest."""


def refresh_unions(
    db: Database, stage: UnionStage, recipe: str, work: Callable[[pl.DataFrame], pl.DataFrame]
) -> int:
    """Returns how many ids were worked on. `work` turns the members of some ids, in order and with the
    `created_at` of the id, into the target's rows but for digest. It must be picklable and touch no store.
    """
    target = stage.target.name
    db.execute(
        f"""CREATE TEMP TABLE wanted AS SELECT union_id, md5(concat(sum(state), ?::VARCHAR)) AS digest
            FROM ({stage.states}) GROUP BY union_id""",
        [recipe],
    )
    db.execute(
        f"""DELETE FROM {target} t WHERE NOT EXISTS (
                FROM wanted w WHERE w.union_id = t.union_id AND w.digest = t.digest)"""
    )
    pending = db.query(
        f"""SELECT union_id, digest, created_at FROM wanted ANTI JOIN {target} USING (union_id)
            JOIN union_ids USING (union_id) ORDER BY union_id"""
    )
    # Members lie all over their table. Without this sorted copy, every batch would read the whole of it.
    db.execute(
        f"CREATE TEMP TABLE sorted AS FROM ({stage.members}) JOIN pending USING (union_id) ORDER BY batch",
        pending=pending.select("union_id", "created_at", batch=pl.int_range(pl.len()) // _BATCH_IDS),
    )
    starts = range(0, pending.height, _BATCH_IDS)
    sql = f"SELECT * EXCLUDE batch FROM sorted WHERE batch = ? ORDER BY union_id, {stage.order}"
    batches = (db.query(sql, [start // _BATCH_IDS]) for start in starts)
    for start, rows in zip(starts, map_batches(work, batches), strict=True):
        digests = pending.slice(start, _BATCH_IDS).select("union_id", "digest")
        db.append(stage.target, rows.join(digests, on="union_id", maintain_order="left"))
        if (done := start + _BATCH_IDS) < pending.height and done % _PROGRESS_IDS == 0:
            log.info("%s: %s of %s", target, f"{done:,}", f"{pending.height:,}")
    db.execute("DROP TABLE wanted; DROP TABLE sorted")
    return pending.height

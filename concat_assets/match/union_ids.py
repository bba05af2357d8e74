"""Permanent ids for clusters that are recomputed at every build.

An id goes to the cluster that holds most of its records. A cluster that wins several keeps the oldest,
and the others redirect to it. No id is ever given to other records than those that had it.
"""

from datetime import UTC, datetime

import polars as pl

from concat_assets.store.database import Database
from concat_assets.store.tables.register import CLUSTER_CHANGES, UNION_IDS, UNION_MEMBERS

_KEY = ["library", "record_id"]
_RECORD = pl.concat_str("library", "record_id", separator=":")
_DIGITS = 9


def assign_union_ids(db: Database, series: str, members: pl.DataFrame) -> pl.DataFrame:
    """Adds union_id to a frame of library, record_id and cluster, and brings the register up to date."""
    now = datetime.now(UTC).replace(tzinfo=None)
    register = db.query("FROM union_ids WHERE series = ?", [series])
    before = db.query(
        "SELECT library, record_id, union_id AS old_id, live FROM union_members WHERE series = ?", [series]
    )
    # A cluster is named by its first record, so that ids do not depend on the order of the input.
    records = (
        members.select(pl.col(_KEY).cast(pl.String), "cluster")
        .with_columns(record=_RECORD)
        .sort("record")
        .with_columns(cluster=pl.col("record").first().over("cluster"))
        .join(before, on=_KEY, how="left")
    )
    won = _won_ids(records, register)
    kept = won.sort("holders", "old_id", descending=[True, False]).unique("cluster", keep="first")
    fresh = _fresh_ids(records.join(kept, on="cluster", how="anti"), series, register.height)
    ids = pl.concat([kept.select("cluster", union_id="old_id"), fresh])
    records = records.join(ids, on="cluster")

    register = pl.concat(
        [register, fresh.select("union_id", series=pl.lit(series), created_at=pl.lit(now))],
        how="diagonal_relaxed",
    )
    gone = before.join(records, on=_KEY, how="anti")
    after = pl.concat(
        [
            records.select(*_KEY, "union_id", live=True),
            gone.select(*_KEY, union_id="old_id", live=False),
        ]
    )
    for table, rows in ((UNION_IDS, _retire(register, records, won, now)), (UNION_MEMBERS, after)):
        db.execute(f"DELETE FROM {table.name} WHERE series = ?", [series])
        db.append(table, rows.with_columns(series=pl.lit(series)))
    db.append(CLUSTER_CHANGES, _changes(records, gone, fresh["union_id"]).with_columns(series=pl.lit(series)))
    return members.with_columns(pl.col(_KEY).cast(pl.String)).join(
        records.select(*_KEY, "union_id"), on=_KEY, maintain_order="left"
    )


def _won_ids(records: pl.DataFrame, register: pl.DataFrame) -> pl.DataFrame:
    """Each earlier id with the cluster that has the best claim to it.

    A record that was withdrawn and came back may claim its id too, unless that now redirects.
    """
    redirecting = register.filter(pl.col("anchor").is_not_null()).select(old_id="union_id")
    return (
        records.drop_nulls("old_id")
        .join(redirecting, on="old_id", how="anti")
        .group_by("old_id", "cluster")
        .agg(stayed=pl.col("live").sum(), size=pl.len(), anchor=pl.col("record").min())
        .sort("stayed", "size", "cluster", descending=[True, True, False])
        .unique("old_id", keep="first")
        .with_columns(holders=pl.col("stayed") > 0)
    )


def _fresh_ids(records: pl.DataFrame, series: str, given: int) -> pl.DataFrame:
    number = (pl.int_range(pl.len()) + given + 1).cast(pl.String).str.zfill(_DIGITS)
    return records.select(pl.col("cluster").unique().sort()).with_columns(union_id=series + number)


def _retire(register: pl.DataFrame, records: pl.DataFrame, won: pl.DataFrame, now: datetime) -> pl.DataFrame:
    in_use = pl.col("union_id").is_in(records["union_id"].implode())
    register = (
        register.join(won.select(union_id="old_id", new_anchor="anchor"), on="union_id", how="left")
        .with_columns(
            retired_at=pl.when(~in_use).then(pl.col("retired_at").fill_null(now)),
            anchor=pl.when(~in_use).then(pl.coalesce("anchor", "new_anchor")),
        )
        .join(records.select(anchor="record", anchored="union_id"), on="anchor", how="left")
        .with_columns(successor=pl.when(~in_use).then(pl.coalesce("anchored", "successor")))
        .drop("new_anchor", "anchored")
    )
    # Where the anchor has been withdrawn, the successor may have been retired in its turn.
    onward = register.drop_nulls("successor")
    return register.with_columns(pl.col("successor").replace(onward["union_id"], onward["successor"]))


def _changes(records: pl.DataFrame, gone: pl.DataFrame, fresh: pl.Series) -> pl.DataFrame:
    was = pl.when("live").then("old_id")
    moved = records.with_columns(was=was).filter(pl.col("was").ne_missing(pl.col("union_id")))
    gained = moved.group_by("union_id").agg(
        gained=pl.col("record").sort(), took=pl.col("was").is_not_null().any()
    )
    lost = (
        pl.concat(
            [
                moved.drop_nulls("was").select("record", union_id="was", gave=True),
                gone.filter("live").select(record=_RECORD, union_id="old_id", gave=False),
            ]
        )
        .group_by("union_id")
        .agg(lost=pl.col("record").sort(), gave=pl.col("gave").any())
    )
    is_fresh = pl.col("union_id").is_in(fresh.implode())
    change = (
        pl.when(~pl.col("union_id").is_in(records["union_id"].implode()))
        .then(pl.lit("retired"))
        .when(is_fresh)
        .then(pl.when("took").then(pl.lit("split")).otherwise(pl.lit("created")))
        .when("took")
        .then(pl.lit("joined"))
        .when("gave")
        .then(pl.lit("split"))
        .otherwise(pl.lit("changed"))
    )
    return gained.join(lost, on="union_id", how="full", coalesce=True).select(
        "union_id", pl.col("gained", "lost").fill_null([]), change=change
    )

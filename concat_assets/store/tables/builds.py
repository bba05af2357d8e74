"""When each stage last ran."""

from concat_assets.store.table import Column, Table

STAGE_RUNS = Table(
    "stage_runs",
    "One row per asset after the raw ones and per library, for the last time that it was materialized.",
    (
        Column("asset", "VARCHAR", "The asset's name"),
        Column("library", "VARCHAR", "The partition; null for an asset across libraries"),
        Column("run_id", "VARCHAR", "The Dagster run"),
        Column("finished_at", "TIMESTAMP", "In UTC"),
        Column("inputs", "VARCHAR", "A digest of the raw records, decisions and settings as that run began"),
    ),
)

PUBLICATION = Table(
    "publication",
    "One row per file in the export folder. The files and a read-only snapshot are published in one step.",
    (
        Column("build", "INTEGER", "The build's number"),
        Column("file", "VARCHAR", "Its path within the export folder"),
        Column("bytes", "BIGINT", "Its size"),
    ),
)

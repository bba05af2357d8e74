"""The two jobs that the CLI, the schedules and the sensors all run."""

import dagster as dg

_RAW = dg.AssetSelection.assets("raw_authorities", "raw_bibs")

harvest_job = dg.define_asset_job("harvest", _RAW, description="Fetches one library's records.")
build_job = dg.define_asset_job(
    "build", dg.AssetSelection.all() - _RAW, description="Builds and publishes from the stored raw records."
)

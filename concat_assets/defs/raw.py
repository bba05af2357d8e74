"""The harvested records."""

from concat_assets.defs import checks
from concat_assets.defs.stage_assets import StageSpec, raw_asset
from concat_assets.store.tables.raw import RAW_AUTHORITIES, RAW_BIBS
from concat_assets.versions import code_version

_VERSION = code_version("harvest")

raw_authorities = raw_asset(
    StageSpec(RAW_AUTHORITIES, "authorities", _VERSION, invariants=checks.raw(RAW_AUTHORITIES)), "authorities"
)
raw_bibs = raw_asset(StageSpec(RAW_BIBS, "books", _VERSION, invariants=checks.raw(RAW_BIBS)), "bibs")

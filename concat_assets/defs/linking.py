"""The assets that tie books to authority records."""

from concat_assets.catalog.linking import usage
from concat_assets.defs.stage_assets import StageSpec, library_asset
from concat_assets.store.invariant import Invariant
from concat_assets.store.tables.linked import AUTHORITY_USAGE

GROUP = "linking"

_USED = [
    Invariant(
        "used_records_are_live",
        "Every record in use is a live authority record.",
        "FROM authority_usage ANTI JOIN cleaned_records USING (library, record_id)",
    )
]

authority_usage = library_asset(
    StageSpec(AUTHORITY_USAGE, GROUP, usage.CODE_VERSION, ["cleaned", "cleaned_bibs"], _USED),
    usage.gather_usage,
)

"""What OAI-PMH and the Z39.50 index know of changes and deletions."""

from concat_assets.defs.stage_assets import StageSpec, union_asset
from concat_assets.publish import datestamps as stage
from concat_assets.store.invariant import Invariant
from concat_assets.store.tables.stamped import DATESTAMPS

_RECORDS = ["merged_union_file", "bib_links", "union_catalog"]
_ONE_EACH = Invariant(
    "one_datestamp_a_record",
    "No 001 is listed twice.",
    "SELECT control_number FROM datestamps GROUP BY ALL HAVING count(*) > 1",
)

datestamps = union_asset(
    StageSpec(DATESTAMPS, "publishing", stage.CODE_VERSION, _RECORDS, [_ONE_EACH]),
    stage.mark_changes,
)

"""What each library should take back."""

from concat_assets.defs.checks import same_records
from concat_assets.defs.stage_assets import StageSpec, library_asset
from concat_assets.store.tables.updates import LIBRARY_UPDATES
from concat_assets.updates import stage

_IMPROVED = [
    same_records(
        "no_person_lost",
        "Every person's record has one row.",
        "(FROM cleaned_records WHERE entity_type = 'a')",
        "library_updates",
    )
]

library_updates = library_asset(
    StageSpec(
        LIBRARY_UPDATES, "publishing", stage.CODE_VERSION, ["merged_union_file", "linked_bibs"], _IMPROVED
    ),
    stage.prepare_updates,
)

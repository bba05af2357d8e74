"""The end of a build."""

from concat_assets.defs.stage_assets import StageSpec, union_asset
from concat_assets.publish import stage
from concat_assets.store.tables.builds import PUBLICATION

publication = union_asset(
    StageSpec(
        PUBLICATION,
        "publishing",
        stage.CODE_VERSION,
        [
            "merged_union_file",
            "linked_bibs",
            "library_updates",
            "union_catalog",
            "search_index",
            "datestamps",
        ],
    ),
    stage.publish,
)

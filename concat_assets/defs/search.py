"""The index behind the search pages and SRU."""

from concat_assets.defs.stage_assets import StageSpec, union_asset
from concat_assets.search import stage
from concat_assets.store.invariant import Invariant
from concat_assets.store.tables.search import SEARCH_INDEX

_INDEXED = ["merged_union_file", "bib_links", "union_catalog"]
_ALL_FOUND = Invariant(
    "all_can_be_found",
    "Every published union id has an entry.",
    """FROM (SELECT union_id FROM published_authorities UNION ALL SELECT union_id FROM union_catalog)
       ANTI JOIN search_entries USING (union_id)""",
)

search_index = union_asset(
    StageSpec(SEARCH_INDEX, "publishing", stage.CODE_VERSION, _INDEXED, [_ALL_FOUND]),
    stage.index_for_search,
)

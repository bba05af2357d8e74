"""The assets that tie books to authority records."""

from concat_assets.catalog.linking import relink, stage, usage
from concat_assets.defs.checks import same_records
from concat_assets.defs.stage_assets import StageSpec, library_asset, union_asset
from concat_assets.store.invariant import Invariant
from concat_assets.store.tables.linked import AUTHORITY_USAGE, BIB_LINKS, LINKED_BIBS

GROUP = "linking"

_USED = [
    Invariant(
        "used_records_are_live",
        "Every record in use is a live authority record.",
        "FROM authority_usage ANTI JOIN cleaned_records USING (library, record_id)",
    )
]
_LINKED = [
    same_records("no_field_lost", "Every name field and link has a row.", "bib_names", "bib_links"),
    Invariant(
        "links_reach_published_records",
        "Every link leads to a record of the published union file.",
        "FROM bib_links ANTI JOIN published_authorities USING (control_number) WHERE union_id IS NOT NULL",
    ),
]
_RELINKED = [same_records("no_record_lost", "Every cleaned book is linked.", "cleaned_bibs", "linked_bibs")]

authority_usage = library_asset(
    StageSpec(AUTHORITY_USAGE, GROUP, usage.CODE_VERSION, ["cleaned", "cleaned_bibs"], _USED),
    usage.gather_usage,
)
bib_links = union_asset(
    StageSpec(BIB_LINKS, GROUP, stage.CODE_VERSION, ["authority_usage", "merged_union_file"], _LINKED),
    stage.link_names,
)
# A backfill carries its libraries only from one per-library asset to the next. Without the edge from
# wikidata_enriched, one that starts at an authority asset would skip this and publish the old links.
_RELINKED_AFTER = ["cleaned_bibs", "wikidata_enriched", "merged_union_file", "bib_links"]
linked_bibs = library_asset(
    StageSpec(LINKED_BIBS, GROUP, relink.CODE_VERSION, _RELINKED_AFTER, _RELINKED),
    relink.relink_bibs,
)

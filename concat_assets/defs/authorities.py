"""From the libraries' authority records to the union file."""

import dagster as dg

from concat_assets.defs import checks
from concat_assets.defs.stage_assets import StageSpec, library_asset, union_asset
from concat_assets.enrich import stages as enrich
from concat_assets.match import stage as match
from concat_assets.merge import stage as merge
from concat_assets.prepare import clean, convert
from concat_assets.project import Project
from concat_assets.store.database import Database
from concat_assets.store.tables.cleaned import CLEANED
from concat_assets.store.tables.converted import UNIMARC_AUTHORITIES
from concat_assets.store.tables.enriched import ISNI_ENRICHED, WIKIDATA_ENRICHED
from concat_assets.store.tables.matched import CLUSTERS
from concat_assets.store.tables.merged import MERGED_UNION_FILE
from concat_assets.trace.overview import largest_clusters, weakest_clusters

GROUP = "authorities"


def _clusters_to_look_at(project: Project, db: Database) -> dict[str, dg.MarkdownMetadataValue]:
    pages = project.settings.web.url
    return {
        "largest clusters": dg.MetadataValue.md(largest_clusters(db, pages)),
        "weakest clusters": dg.MetadataValue.md(weakest_clusters(db, pages)),
    }


unimarc_authorities = library_asset(
    StageSpec(UNIMARC_AUTHORITIES, GROUP, convert.CODE_VERSION, ["raw_authorities"], checks.CONVERTED),
    convert.convert_authorities,
)
cleaned = library_asset(
    StageSpec(CLEANED, GROUP, clean.CODE_VERSION, ["unimarc_authorities"], checks.CLEANED),
    clean.clean_authorities,
)
isni_enriched = library_asset(
    StageSpec(
        ISNI_ENRICHED,
        GROUP,
        enrich.CODE_VERSION,
        ["cleaned", "authority_usage"],
        checks.identifiers(ISNI_ENRICHED),
    ),
    enrich.enrich_from_isni,
    asks_services=True,
)
wikidata_enriched = library_asset(
    StageSpec(
        WIKIDATA_ENRICHED,
        GROUP,
        enrich.CODE_VERSION,
        ["isni_enriched"],
        checks.identifiers(WIKIDATA_ENRICHED),
    ),
    enrich.enrich_from_wikidata,
    asks_services=True,
)
clusters = union_asset(
    StageSpec(
        CLUSTERS, GROUP, match.CODE_VERSION, ["wikidata_enriched", "authority_usage"], checks.CLUSTERED
    ),
    match.cluster_authorities,
    _clusters_to_look_at,
)
merged_union_file = union_asset(
    StageSpec(MERGED_UNION_FILE, GROUP, merge.CODE_VERSION, ["clusters"], checks.MERGED),
    merge.merge_authorities,
)

"""From the libraries' books to the union catalogue."""

from concat_assets.catalog import clean, convert
from concat_assets.catalog.consolidation import stage as consolidation
from concat_assets.catalog.dedup import stage as dedup
from concat_assets.defs.checks import each_record_once, same_records
from concat_assets.defs.stage_assets import StageSpec, library_asset, union_asset
from concat_assets.store.invariant import Invariant
from concat_assets.store.tables.bibs import BIB_CLUSTERS, CLEANED_BIBS, UNIMARC_BIBS, UNION_CATALOG

GROUP = "books"

_CONVERTED = [each_record_once("unimarc_bibs", "bib_rejects")]
_CLEANED = [
    same_records("no_record_lost", "Every converted book is cleaned.", "unimarc_bibs", "cleaned_bibs"),
    Invariant(
        "names_belong_to_books",
        "Every name field belongs to a live book.",
        "FROM bib_names ANTI JOIN cleaned_bibs USING (library, record_id)",
    ),
]
_CLUSTERED = [
    same_records("no_record_lost", "Every book is in exactly one cluster.", "cleaned_bibs", "bib_clusters"),
    Invariant(
        "one_work_per_edition",
        "The records of one edition share one work id.",
        "SELECT union_id FROM bib_clusters GROUP BY union_id HAVING count(DISTINCT work_id) != 1",
    ),
]
_CONSOLIDATED = [
    Invariant(
        "every_holder_stays",
        "There is one union record per cluster, and it names each library that holds the book.",
        """FROM (SELECT union_id, list_sort(list(DISTINCT library)) AS holders FROM bib_clusters GROUP BY ALL)
           FULL JOIN union_catalog USING (union_id) WHERE holders IS DISTINCT FROM libraries""",
    )
]

unimarc_bibs = library_asset(
    StageSpec(UNIMARC_BIBS, GROUP, convert.CODE_VERSION, ["raw_bibs"], _CONVERTED), convert.convert_bibs
)
cleaned_bibs = library_asset(
    StageSpec(CLEANED_BIBS, GROUP, clean.CODE_VERSION, ["unimarc_bibs"], _CLEANED), clean.clean_bibs
)
bib_clusters = union_asset(
    StageSpec(BIB_CLUSTERS, GROUP, dedup.CODE_VERSION, ["linked_bibs"], _CLUSTERED), dedup.cluster_bibs
)
union_catalog = union_asset(
    StageSpec(UNION_CATALOG, GROUP, consolidation.CODE_VERSION, ["bib_clusters"], _CONSOLIDATED),
    consolidation.consolidate_bibs,
)

"""The stage union_catalog, which consolidates again only the books in which something changed."""

from functools import partial
from itertools import groupby

import polars as pl

from concat_assets.catalog.consolidation.union_record import Consolidator, Member, Related
from concat_assets.catalog.description.titles import shown_title
from concat_assets.catalog.presence import has_had_books
from concat_assets.catalog.sets import targets_of
from concat_assets.errors import UsageError
from concat_assets.marc.columns import fields_column, records_of
from concat_assets.marc.record import Record
from concat_assets.merge.fields import sources_column
from concat_assets.project import Counts, Project
from concat_assets.store.tables.bibs import UNION_CATALOG
from concat_assets.store.union_refresh import UnionStage, refresh_unions
from concat_assets.versions import code_version

CODE_VERSION = code_version(
    "catalog/consolidation",
    "catalog/conversion/coded.py",
    "catalog/description",
    "marc/entered.py",
    "merge/fields.py",
    "merge/size.py",
)

_POINTERS = """
CREATE OR REPLACE TEMP TABLE bib_pointers AS
SELECT DISTINCT library, record_id, unnest(list_transform(
    list_filter(fields, lambda f: f.tag LIKE '4%'),
    lambda f: list_filter(f.subfields, lambda s: s.code = '0')[1].text)) AS link
FROM linked_bibs
"""
# The fields themselves stay out of this table, which would otherwise be a second copy of the catalogue.
_MEMBERS = """
CREATE OR REPLACE TEMP TABLE bib_members AS
WITH related AS (
    SELECT p.library, p.record_id, list_sort(list([link, union_id, title])) AS related
    FROM bib_pointers p JOIN targets USING (library, link)
    JOIN (FROM bib_clusters JOIN cleaned_bibs USING (library, record_id)) t
        ON t.library = p.library AND t.record_id = target
    GROUP BY ALL
)
SELECT union_id, work_id, library, record_id, coalesce(related, []) AS related,
       hash(library, record_id, work_id, digest, related) AS state
FROM bib_clusters JOIN linked_bibs USING (library, record_id) LEFT JOIN related USING (library, record_id)
"""
_STAGE = UnionStage(
    "FROM bib_members",
    """SELECT m.* EXCLUDE state, l.leader, l.fields, responsibility, year, language, isbns
       FROM bib_members m JOIN linked_bibs l USING (library, record_id)
       JOIN cleaned_bibs USING (library, record_id)""",
    "library, record_id",
    UNION_CATALOG,
)


def consolidate_bibs(project: Project) -> Counts:
    settings = project.settings
    if unknown := sorted(settings.catalog.record_urls.keys() - settings.libraries.keys()):
        raise UsageError(
            f"{project.config_path}: catalog.record_urls names {unknown[0]}, which is not a library."
        )
    libraries = [
        (name, each.name, each.priority, each.language) for name, each in sorted(settings.libraries.items())
    ]
    recipe = repr(
        (
            CODE_VERSION,
            settings.merging.agency,
            settings.merging.bibs,
            settings.catalog.record_urls,
            libraries,
        )
    )
    consolidator = Consolidator(settings)
    with project.store.open() as db:
        if not has_had_books(db):
            return {}
        db.execute(_POINTERS)
        db.execute(_MEMBERS, targets=targets_of(db, "FROM bib_pointers", "cleaned_bibs"))
        made = refresh_unions(db, _STAGE, recipe, partial(_consolidated, consolidator))
        return {"books": db.count(UNION_CATALOG), "books consolidated anew": made}


def _consolidated(consolidator: Consolidator, batch: pl.DataFrame) -> pl.DataFrame:
    related = ({link: Related(*target) for link, *target in row} for row in batch["related"].to_list())
    members = map(
        Member, batch["library"].to_list(), batch["record_id"].to_list(), records_of(batch), related
    )
    ids = batch.select("union_id", pl.col("created_at").dt.strftime("%Y%m%d")).iter_rows()
    books = [
        consolidator.consolidate(union_id, created, [member for _, member in rows])
        for (union_id, created), rows in groupby(zip(ids, members, strict=True), lambda row: row[0])
    ]
    records = [Record(book.leader, tuple(value.field for value in book.fields)) for book in books]
    made = pl.DataFrame(
        {
            "union_id": batch["union_id"].unique(maintain_order=True),
            "title": [shown_title(record) for record in records],
            "base_record": [book.base.name for book in books],
            "leader": [book.leader for book in books],
            "fields": fields_column([record.fields for record in records]),
            "field_sources": sources_column([book.fields for book in books]),
        }
    )
    is_base = pl.concat_str("library", "record_id", separator=":").is_in(made["base_record"].implode())
    about = (
        batch.drop("fields")
        .sort(~is_base, maintain_order=True)
        .group_by("union_id")
        .agg(
            pl.col("work_id", "responsibility", "year", "language").drop_nulls().first(),
            isbns=pl.col("isbns").explode().drop_nulls().unique().sort(),
            libraries=pl.col("library").unique().sort(),
        )
    )
    return made.join(about, on="union_id", maintain_order="left")

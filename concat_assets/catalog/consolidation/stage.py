"""The stage union_catalog, which consolidates again only the books in which something changed."""

import logging
from functools import partial
from itertools import groupby

import polars as pl

from concat_assets.catalog.consolidation.union_record import Consolidator, Member, Related
from concat_assets.catalog.description.titles import title_of
from concat_assets.catalog.presence import has_had_books
from concat_assets.catalog.sets import targets_of
from concat_assets.errors import UsageError
from concat_assets.marc.columns import fields_column, records_of
from concat_assets.marc.record import Record
from concat_assets.merge.fields import sources_column
from concat_assets.parallel import map_batches
from concat_assets.project import Counts, Project
from concat_assets.store.database import Database
from concat_assets.store.tables.bibs import UNION_CATALOG
from concat_assets.versions import code_version

log = logging.getLogger(__name__)

CODE_VERSION = code_version(
    "catalog/consolidation", "catalog/description", "merge/fields.py", "merge/size.py"
)

_BATCH_BOOKS = 10_000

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
_BATCH = """
SELECT m.*, l.leader, l.fields, responsibility, year, language, isbns
FROM (FROM bib_members SEMI JOIN wanted USING (union_id)) m
JOIN linked_bibs l USING (library, record_id) JOIN cleaned_bibs USING (library, record_id)
ORDER BY union_id, library, record_id
"""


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
        pending = _outdated(db, recipe)
        batches = (db.query(_BATCH, wanted=wanted) for wanted in pending.iter_slices(_BATCH_BOOKS))
        for number, books in enumerate(map_batches(partial(_consolidated, consolidator), batches), 1):
            db.append(UNION_CATALOG, books.join(pending, on="union_id", maintain_order="left"))
            if number * _BATCH_BOOKS < pending.height:
                log.info("union_catalog: %s of %s books", f"{number * _BATCH_BOOKS:,}", f"{pending.height:,}")
        return {"books": db.count(UNION_CATALOG), "books consolidated anew": pending.height}


def _outdated(db: Database, recipe: str) -> pl.DataFrame:
    """Deletes the books that are out of date, and gives those to consolidate with their digests."""
    wanted = db.query(
        "SELECT union_id, md5(concat(sum(state), ?::VARCHAR)) AS digest FROM bib_members GROUP BY union_id",
        [recipe],
    )
    db.execute(
        """DELETE FROM union_catalog u
           WHERE NOT EXISTS (FROM wanted w WHERE w.union_id = u.union_id AND w.digest = u.digest)""",
        wanted=wanted,
    )
    return db.query("FROM wanted ANTI JOIN union_catalog USING (union_id) ORDER BY union_id", wanted=wanted)


def _consolidated(consolidator: Consolidator, batch: pl.DataFrame) -> pl.DataFrame:
    related = ({link: Related(*target) for link, *target in row} for row in batch["related"].to_list())
    members = map(
        Member, batch["library"].to_list(), batch["record_id"].to_list(), records_of(batch), related
    )
    books = [
        consolidator.consolidate(union_id, [member for _, member in rows])
        for union_id, rows in groupby(
            zip(batch["union_id"].to_list(), members, strict=True), lambda row: row[0]
        )
    ]
    records = [Record(book.leader, tuple(value.field for value in book.fields)) for book in books]
    made = pl.DataFrame(
        {
            "union_id": batch["union_id"].unique(maintain_order=True),
            "title": [title_of(record).shown for record in records],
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

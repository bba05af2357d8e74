"""All that merging needs to know of a cluster's records."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import polars as pl

from concat_assets.config import Settings
from concat_assets.marc.columns import fields_of, records_of
from concat_assets.marc.record import Field, Record
from concat_assets.store.database import Database
from concat_assets.store.decisions import Decision

_BATCH_CLUSTERS = 2_000
MEMBERS = "SELECT m.*, leader, fields FROM members m JOIN current_records USING (library, record_id)"
"""The members with their records, which are too bulky to copy for every cluster."""


class Identifier(NamedTuple):
    scheme: str
    value: str
    status: str
    origin: str


class Member(NamedTuple):
    library: str
    record_id: str
    record: Record
    language: str
    malformed: bool = False
    swapped: bool = False
    defective: bool = False
    """Cleaning found a fault in the heading that it could not mend."""
    priority: int = 0
    books: int = 0
    pinned: int = 0
    """The number of the decision that pinned its heading, or 0."""
    identifiers: tuple[Identifier, ...] = ()
    outside: tuple[tuple[str, tuple[Field, ...]], ...] = ()
    """Each outside service with the fields that it adds."""

    @property
    def name(self) -> str:
        return f"{self.library}:{self.record_id}"


def gather_members(db: Database, settings: Settings, pins: list[Decision]) -> None:
    """Fills the temporary table `members`, whose `state` changes when anything about a member does."""
    libraries = settings.libraries
    db.execute(
        """CREATE OR REPLACE TEMP TABLE members AS
           SELECT *, hash(digest, corrected, language, malformed, swapped, defective, priority, books,
                          pinned, identifiers, outside_sources, outside, library, record_id) AS state
           FROM (
             SELECT union_id, library, record_id, r.digest, corrected,
                    coalesce(heading_language, language, 'und') AS language,
                    coalesce(malformed, false) AS malformed, coalesce(names_swapped, false) AS swapped,
                    d.defective IS NOT NULL AS defective, priority, coalesce(books, 0) AS books,
                    coalesce(pinned, 0) AS pinned, coalesce(identifiers, []) AS identifiers,
                    coalesce(outside_sources, []) AS outside_sources, coalesce(outside, []) AS outside
             FROM clusters JOIN current_records r USING (library, record_id)
             JOIN priorities USING (library)
             LEFT JOIN (SELECT library, record_id, hash(leader, fields) AS corrected FROM corrected_records)
                 USING (library, record_id)
             LEFT JOIN (SELECT library, record_id, books, heading_language FROM authority_usage)
                 USING (library, record_id)
             LEFT JOIN (SELECT DISTINCT library, record_id, true AS defective FROM defects
                        WHERE tag = '200') d USING (library, record_id)
             LEFT JOIN (SELECT library, record_id,
                               list_sort(list([scheme, value, status, origin])) AS identifiers
                        FROM wikidata_enriched WHERE status != 'refuted' GROUP BY ALL)
                 USING (library, record_id)
             LEFT JOIN (SELECT library, record_id, list(source ORDER BY source) AS outside_sources,
                               list(fields ORDER BY source) AS outside
                        FROM outside_fields WHERE len(fields) > 0 GROUP BY ALL) USING (library, record_id)
             LEFT JOIN pins ON pins.name = library || ':' || record_id)""",
        priorities=pl.DataFrame(
            {"library": list(libraries), "priority": [library.priority for library in libraries.values()]}
        ),
        pins=pl.DataFrame(
            [(pin.left, pin.number) for pin in pins if pin.verdict == "same"],
            {"name": pl.String, "pinned": pl.Int64},
            orient="row",
        ),
    )


def clusters_of(db: Database, union_ids: pl.Series) -> Iterator[tuple[str, list[Member]]]:
    rows = db.query(
        f"FROM ({MEMBERS}) SEMI JOIN wanted USING (union_id) ORDER BY union_id, library, record_id",
        wanted=union_ids.to_frame("union_id"),
    )
    for _, batch in rows.group_by(pl.col("union_id").rle_id().alias("batch") // _BATCH_CLUSTERS):
        yield from clusters_in(batch)


def clusters_in(batch: pl.DataFrame) -> Iterator[tuple[str, list[Member]]]:
    has_outside = batch["outside_sources"].list.len() > 0
    outside_fields = iter(
        fields_of(batch.filter(has_outside)["outside"].explode()) if has_outside.any() else ()
    )
    members = map(
        Member,
        batch["library"].to_list(),
        batch["record_id"].to_list(),
        records_of(batch),
        *(
            batch[name].to_list()
            for name in ("language", "malformed", "swapped", "defective", "priority", "books", "pinned")
        ),
        (tuple(Identifier(*each) for each in row) for row in batch["identifiers"].to_list()),
        (
            tuple((source, next(outside_fields)) for source in row)
            for row in batch["outside_sources"].to_list()
        ),
    )
    for union_id, rows in groupby(zip(batch["union_id"].to_list(), members, strict=True), lambda row: row[0]):
        yield union_id, [member for _, member in rows]

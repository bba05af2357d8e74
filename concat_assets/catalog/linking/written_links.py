"""Finds the authority records that the links written in books ($3, $9, $0) point to."""

import polars as pl

from concat_assets.marc.links import link_key
from concat_assets.store.database import Database

FIELD = ["library", "record_id", "field_index"]

# A number that another agency gave can equal a library's own by chance, so the headings must begin alike.
_FOREIGN_NUMBER = r"(?i)^\s*(\([^)]*\)|https?://\S*/)\s*\d+\s*$"
_START = "left(regexp_replace(lower(strip_accents(heading)), '[^\\pL\\pN]', '', 'g'), 3)"
_SAME_START = (pl.col("start") == pl.col("authority_start")).fill_null(False)
_UNION_ID = r"^(?:\([^)]*\)\s*)?([AP]\d{9})(?:-[a-z]{3})?$"

# In RAMEAU and its like, each subdivision follows a $3 of its own.
_WRITTEN = f"""
WITH names AS (FROM bib_names WHERE library = coalesce($library, library) AND link IS NOT NULL),
subdivided AS (
    SELECT library, record_id, field_index,
           [trim(s.text) FOR s, place IN parts
            IF s.code = '3' AND place > 1 AND parts[place + 1].code IN ('j', 'x', 'y', 'z')] AS later
    FROM (SELECT library, record_id, field_index, fields[field_index + 1].subfields AS parts
          FROM names JOIN cleaned_bibs USING (library, record_id) WHERE tag LIKE '6%' AND len(links) > 1))
SELECT * EXCLUDE later, coalesce(place > 1 AND list_contains(later, link), false) AS subdivision
FROM (SELECT library, record_id, field_index, {_START} AS start, later,
             unnest(links) AS link, generate_subscripts(links, 1) AS place
      FROM names LEFT JOIN subdivided USING (library, record_id, field_index))"""

# A record answers to its 001, and failing that to its earlier and outside numbers in 035.
_KNOWN = f"""
WITH records AS (
    SELECT library AS authority_library, record_id AS authority_id, {_START} AS authority_start,
           flatten([[s.text FOR s IN f.subfields IF s.code IN ('a', 'z')]
                    FOR f IN fields IF f.tag = '035']) AS numbers
    FROM cleaned_records WHERE library = coalesce($library, library))
SELECT * EXCLUDE numbers, authority_id AS id, true AS own FROM records
UNION ALL SELECT * EXCLUDE numbers, unnest(numbers), false FROM records"""


def own_links(db: Database, library: str) -> pl.DataFrame:
    """FIELD, link and authority_id, for the headings that link to a record of their own library."""
    written = _written(db, library).filter(~pl.col("subdivision"))
    found = _at_home(written, _known(db, library))
    return _only(found, FIELD, "authority_id").select(*FIELD, "link", "authority_id")


def further_links(db: Database) -> pl.DataFrame:
    """The links that `own_links` leaves: FIELD, link, subdivision, and union_id if they lead anywhere.

    A borrowed book may point to a record that only another library holds, and an updated one to a union id.
    """
    linked = db.query("SELECT library, record_id, field_index, true AS linked FROM library_links")
    written = _written(db, None).join(linked, on=FIELD, how="left")
    subdivisions = written.filter("subdivision")
    headings = written.filter(~pl.col("subdivision"), pl.col("linked").is_null())
    if subdivisions.is_empty() and headings.is_empty():
        return written.clear().select(*FIELD, "link", "subdivision", union_id=pl.lit(None, pl.String))
    known = _known(db, None).join(
        db.query("SELECT library AS authority_library, record_id AS authority_id, union_id FROM clusters"),
        on=["authority_library", "authority_id"],
    )
    found = pl.concat(
        [
            _only(_at_home(subdivisions, known), [*FIELD, "place"], "union_id"),
            _only(_joined(headings, known).filter(_SAME_START), FIELD, "union_id"),
        ]
    ).select(*FIELD, "place", "union_id")
    current = db.query(
        """SELECT union_id AS written_id, coalesce(successor, union_id) AS current_id FROM union_ids
           WHERE coalesce(successor, union_id) IN (SELECT union_id FROM clusters)"""
    )
    return (
        pl.concat([subdivisions, headings])
        .with_columns(written_id=pl.col("link").str.extract(_UNION_ID))
        .join(found, on=[*FIELD, "place"], how="left")
        .join(current, on="written_id", how="left")
        .with_columns(union_id=pl.coalesce("union_id", "current_id"))
        # A provisional id follows from the name, which is matched anew.
        .filter(pl.col("union_id").is_not_null() | ~pl.col("written_id").fill_null("").str.starts_with("P"))
        .sort(*FIELD, "place")
        .select(*FIELD, "link", "subdivision", "union_id")
    )


def _written(db: Database, library: str | None) -> pl.DataFrame:
    return db.query(_WRITTEN, {"library": library}).with_columns(key=link_key(pl.col("link")))


def _known(db: Database, library: str | None) -> pl.DataFrame:
    return db.query(_KNOWN, {"library": library}).with_columns(key=link_key(pl.col("id")))


def _joined(written: pl.DataFrame, known: pl.DataFrame) -> pl.DataFrame:
    found = written.filter(pl.col("key") != "").join(known, on="key")
    return found.with_columns(exact=pl.col("link") == pl.col("id"))


def _at_home(written: pl.DataFrame, known: pl.DataFrame) -> pl.DataFrame:
    foreign = pl.any_horizontal(pl.col("link", "id").str.contains(_FOREIGN_NUMBER))
    return _joined(written, known).filter(
        pl.col("library") == pl.col("authority_library"), pl.col("exact") | ~foreign | _SAME_START
    )


def _only(found: pl.DataFrame, group: list[str], target: str) -> pl.DataFrame:
    """The first link that leads anywhere; a 001 before a 035; the same spelling before another.

    A link that still fits two targets leads to neither.
    """
    order = pl.col("place") * 4 - pl.col("own").cast(pl.Int64) * 2 - pl.col("exact").cast(pl.Int64)
    best = found.filter(order == order.min().over(group)).unique([*group, target])
    return best.filter(pl.len().over(group) == 1)

"""Finds the authority records that the links written in books ($3, $9, $0) point to."""

import polars as pl

from concat_assets.marc.links import link_key
from concat_assets.store.database import Database

FIELD = ["library", "record_id", "field_index"]

# A number that another agency gave, or a bare one beside other libraries' bare ones, can be equal by chance.
_FOREIGN_NUMBER = r"(?i)^\s*(\([^)]*\)|https?://\S*/)\s*\d+\s*$"
_SAME_START = pl.col("start") == pl.col("authority_start")
_START = "left(regexp_replace(lower(strip_accents(heading)), '[^\\pL\\pN]', '', 'g'), 3)"


def own_links(db: Database, library: str) -> pl.DataFrame:
    """FIELD and authority_id, for the fields that link to a record of their own library."""
    written = _written(db, "FROM bib_names WHERE library = ?", [library])
    found = _joined(written, _known_ids(db, library))
    trusted = pl.col("exact") | ~pl.col("link").str.contains(_FOREIGN_NUMBER) | _SAME_START
    best = _best(found.filter(trusted))
    return best.filter(pl.len().over(FIELD) == 1).select(*FIELD, "authority_id")


def _written(db: Database, names: str, parameters: list[str]) -> pl.DataFrame:
    return db.query(
        f"""SELECT library, record_id, field_index, {_START} AS start,
                   unnest(links) AS link, generate_subscripts(links, 1) AS place
            FROM ({names})""",
        parameters,
    ).with_columns(key=link_key(pl.col("link")))


def _known_ids(db: Database, library: str | None) -> pl.DataFrame:
    """A record answers to its 001, and failing that to its earlier and outside numbers in 035."""
    return db.query(
        f"""WITH records AS (
                SELECT library AS authority_library, record_id AS authority_id, {_START} AS authority_start,
                       flatten([[s.text FOR s IN f.subfields IF s.code IN ('a', 'z')]
                                FOR f IN fields IF f.tag = '035']) AS numbers
                FROM cleaned_records WHERE library = coalesce(?, library))
            SELECT * EXCLUDE numbers, authority_id AS id, true AS own FROM records
            UNION ALL SELECT * EXCLUDE numbers, unnest(numbers), false FROM records""",
        [library],
    ).with_columns(key=link_key(pl.col("id")))


def _joined(written: pl.DataFrame, ids: pl.DataFrame) -> pl.DataFrame:
    found = written.filter(pl.col("key") != "").join(ids, on="key")
    exact = pl.col("link") == pl.col("id")
    foreign = ~pl.col("own") & pl.col("id").str.contains(_FOREIGN_NUMBER)
    return found.with_columns(exact=exact).filter(exact | ~foreign | _SAME_START)


def _best(found: pl.DataFrame) -> pl.DataFrame:
    """A field's first link that leads anywhere; a 001 before a 035; the same spelling before another."""
    order = pl.col("place") * 4 - pl.col("own").cast(pl.Int64) * 2 - pl.col("exact").cast(pl.Int64)
    return found.filter(order == order.min().over(FIELD)).unique(
        [*FIELD, "authority_library", "authority_id"]
    )

"""updates/LIBRARY/: the records that each library should take back, in its own format."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

import polars as pl

from concat_assets.config.libraries import Library
from concat_assets.config.sources import KohaSource
from concat_assets.marc.writing import MARCXML_NAMESPACE
from concat_assets.project import Project
from concat_assets.publish.csv import write_csv
from concat_assets.store.database import Database

log = logging.getLogger(__name__)

_TABLES = {"authorities": "library_updates", "bibs": "library_bib_updates"}
_CHANGED = "WHERE library = ? AND document IS NOT NULL"
_DUPLICATES = """
SELECT d.union_id, d.keep_id, k.heading AS keep_heading, k.books AS keep_books,
       d.record_id AS duplicate_id, d.heading AS duplicate_heading, d.books AS duplicate_books
FROM library_records_to_keep d
JOIN library_records_to_keep k ON k.library = d.library AND k.record_id = d.keep_id
WHERE d.library = ? AND d.record_id != d.keep_id
ORDER BY k.books DESC, d.keep_id, d.books DESC, d.record_id"""


def write(project: Project, db: Database, folder: Path) -> None:
    for library_id, library in project.settings.libraries.items():
        home = folder / "updates" / library_id
        write_csv(_with_merge_links(db.query(_DUPLICATES, [library_id]), library), home / "duplicates.csv")
        for kind, table in _TABLES.items():
            changes = f"""SELECT record_id, change.before, change.after FROM (
                SELECT record_id, unnest(changes) AS change, generate_subscripts(changes, 1) AS place
                FROM {table} {_CHANGED}) ORDER BY record_id, place"""
            write_csv(db.query(changes, [library_id]), home / f"{kind}_changes.csv")
            if library.format == "irbis":
                with (home / f"{kind}.txt").open("w", encoding="utf-8", newline="") as file:
                    file.writelines(f"{text}\r\n" for _, text in _column(db, table, "document", library_id))
            else:
                _write_marc(db, table, library_id, home / kind)


def _write_marc(db: Database, table: str, library_id: str, stem: Path) -> None:
    with stem.with_suffix(".xml").open("w", encoding="utf-8") as xml:
        xml.write(f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{MARCXML_NAMESPACE}">\n')
        xml.writelines(f"{text}\n" for _, text in _column(db, table, "document", library_id))
        xml.write("</collection>\n")
    with stem.with_suffix(".mrc").open("wb") as iso:
        for record_id, data in _column(db, table, "iso2709", library_id):
            if data:
                iso.write(data)
            else:
                log.warning(
                    "%s:%s is too long for ISO 2709, and is only in %s.xml", library_id, record_id, stem.name
                )


def _column(db: Database, table: str, column: str, library_id: str) -> Iterator[tuple[Any, ...]]:
    sql = f"SELECT record_id, {column} FROM {table} {_CHANGED} ORDER BY record_id"
    for batch in db.batches(sql, [library_id]):
        yield from batch.iter_rows()


def _with_merge_links(duplicates: pl.DataFrame, library: Library) -> pl.DataFrame:
    """Koha's page merges two records at a time. Without a known address, the link is a path."""
    site = library.authorities.site if isinstance(library.authorities, KohaSource) else ""
    links = [
        f"{site}/cgi-bin/koha/authorities/merge.pl?authid={quote(keep, '')}&authid={quote(other, '')}"
        for keep, other in duplicates.select("keep_id", "duplicate_id").iter_rows()
    ]
    return duplicates.with_columns(merge_link=pl.Series(links, dtype=pl.String))

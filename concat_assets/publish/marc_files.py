"""A table of records as a pair of MARC files."""

from pathlib import Path

from concat_assets.marc.column_writing import as_marcxml_and_iso2709
from concat_assets.marc.writing import MARCXML_END, MARCXML_START
from concat_assets.store.database import Database

_BATCH_RECORDS = 5_000


def write_marc_files(db: Database, sql: str, stem: Path) -> None:
    """Writes STEM.xml and STEM.mrc from a query that gives leader and fields."""
    with stem.with_suffix(".xml").open("wb") as xml, stem.with_suffix(".mrc").open("wb") as mrc:
        xml.write(MARCXML_START)
        for as_xml, as_iso2709 in map(as_marcxml_and_iso2709, db.batches(sql, rows=_BATCH_RECORDS)):
            xml.write(as_xml)
            mrc.write(as_iso2709)
        xml.write(MARCXML_END)

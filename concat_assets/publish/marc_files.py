"""A table of records as a pair of MARC files."""

from collections.abc import Iterator
from pathlib import Path

from concat_assets.marc.columns import records_of
from concat_assets.marc.record import Record
from concat_assets.marc.writing import write_iso2709, write_marcxml
from concat_assets.store.database import Database


def write_marc_files(db: Database, sql: str, stem: Path) -> None:
    """Writes STEM.xml and STEM.mrc from a query that gives leader and fields."""

    def records() -> Iterator[Record]:
        for batch in db.batches(sql):
            yield from records_of(batch)

    for suffix, write in ((".xml", write_marcxml), (".mrc", write_iso2709)):
        with stem.with_suffix(suffix).open("wb") as file:
            write(records(), file)

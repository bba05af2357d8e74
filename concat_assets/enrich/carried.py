"""Gathers, normalises and validates the identifiers that the libraries' records carry."""

from collections.abc import Mapping

import polars as pl

from concat_assets.marc.columns import records_of
from concat_assets.names.identifiers import identifiers_of
from concat_assets.prepare.clean import rows_frame
from concat_assets.store.database import Database
from concat_assets.store.refresh import RecordStage, refresh
from concat_assets.store.table import Table
from concat_assets.store.tables.enriched import CARRIED_IDENTIFIERS, IDENTIFIED_RECORDS
from concat_assets.versions import code_version

_VERSION = code_version("names/identifiers.py", "enrich/carried.py")
_STAGE = RecordStage(
    # Most of the time goes into making Python objects, so only fields that may hold an identifier are read.
    """SELECT library, record_id, digest, leader,
           [f FOR f IN fields IF (f.tag < '040' AND f.tag != '005') OR f.tag = '856'] AS fields
       FROM cleaned_records""",
    IDENTIFIED_RECORDS,
    (CARRIED_IDENTIFIERS,),
)


def gather_identifiers(db: Database, library: str) -> None:
    refresh(db, _STAGE, library, _VERSION, _gather_batch)


def _gather_batch(batch: pl.DataFrame) -> Mapping[Table, pl.DataFrame]:
    # Most records have only a bare number in 001, which names no outside file.
    fields = pl.col("fields")
    is_bare = (fields.list.len() == 1) & fields.list.first().struct.field("value").str.contains(r"^\d+$")
    holders = batch.filter(~is_bare)
    keys = holders.select("library", "record_id").iter_rows()
    rows = [
        (*key, found.scheme, found.value, "unverified" if found.valid else "invalid", "record", found.note)
        for key, record in zip(keys, records_of(holders), strict=True)
        for found in identifiers_of(record)
    ]
    return {
        IDENTIFIED_RECORDS: batch.select(IDENTIFIED_RECORDS.column_names),
        CARRIED_IDENTIFIERS: rows_frame(CARRIED_IDENTIFIERS, rows),
    }

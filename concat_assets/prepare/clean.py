"""The stage that mends a library's authority records and splits their headings into parts."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import polars as pl

from concat_assets.marc.columns import record_columns, records_of, string_lists
from concat_assets.marc.entities import entity_type, heading_text
from concat_assets.names.authority import CleanedRecord, clean_record
from concat_assets.names.coded import gender, undifferentiated
from concat_assets.project import Counts, Project
from concat_assets.store.refresh import RecordStage, refresh
from concat_assets.store.table import Table
from concat_assets.store.tables.cleaned import CLEANED, CLEANED_RECORDS, CLEANING_CHANGES, DEFECTS
from concat_assets.versions import code_version

CODE_VERSION = code_version("names", "marc/entities.py", "prepare/clean.py")

_STAGE = RecordStage("FROM unimarc_authorities", CLEANED_RECORDS, (CLEANED, CLEANING_CHANGES, DEFECTS))
_TYPES: dict[str, Any] = {
    "VARCHAR": pl.String,
    "INTEGER": pl.Int32,
    "BOOLEAN": pl.Boolean,
}


def clean_authorities(project: Project, library_id: str) -> Counts:
    language = project.settings.libraries[library_id].language
    with project.store.open() as db:
        worked_on = refresh(db, _STAGE, library_id, CODE_VERSION + language, partial(_clean_batch, language))
        return {
            "records": db.count(CLEANED_RECORDS, library_id),
            "records cleaned anew": worked_on,
            "headings": db.count(CLEANED, library_id),
            "changes": db.count(CLEANING_CHANGES, library_id),
            "defects": db.count(DEFECTS, library_id),
        }


def rows_frame(table: Table, rows: Sequence[Sequence[Any]]) -> pl.DataFrame:
    """Rows that give the table's first columns, in their order."""
    columns = zip(table.columns, zip(*rows, strict=True), strict=False)
    return pl.DataFrame([_series(column.name, column.sql_type, values) for column, values in columns])


def _series(name: str, sql_type: str, values: Sequence[Any]) -> pl.Series:
    if sql_type == "VARCHAR[]":
        return pl.Series(name, string_lists(values))
    return pl.Series(name, values, _TYPES[sql_type])


def _clean_batch(language: str, batch: pl.DataFrame) -> Mapping[Table, pl.DataFrame]:
    rows: dict[Table, list[tuple[Any, ...]]] = {table: [] for table in (CLEANED_RECORDS, *_STAGE.details)}
    records, described, headings = [], rows[CLEANED_RECORDS], rows[CLEANED]
    keys = batch.select("library", "record_id", "digest").iter_rows()
    for (library, record_id, digest), source in zip(keys, records_of(batch), strict=True):
        cleaned = clean_record(source, language)
        record, key = cleaned.record, (library, record_id)
        records.append(record)
        about = (entity_type(record), _heading(cleaned), cleaned.language, gender(record))
        described.append((*key, digest, *about, undifferentiated(record), cleaned.malformed))
        for place, heading in cleaned.headings:
            headings.append((*key, place, record.fields[place].tag, *heading))
        for step, (place, (rule, before, after)) in enumerate(cleaned.changes, 1):
            rows[CLEANING_CHANGES].append((*key, place, after.tag, step, rule, str(before), str(after)))
        for place, (rule, message) in cleaned.defects:
            # Without the codes that cleaning adds, a cataloguer knows the field at sight.
            field = record.fields[place].without("78")
            rows[DEFECTS].append((*key, place, field.tag, rule, str(field), message))
    frames = {table: rows_frame(table, found) for table, found in rows.items()}
    frames[CLEANED_RECORDS] = frames[CLEANED_RECORDS].with_columns(**record_columns(records))
    return frames


def _heading(cleaned: CleanedRecord) -> str | None:
    for place, field in enumerate(cleaned.record.fields):
        if field.tag.startswith("2"):
            read = dict(cleaned.headings).get(place)
            return read.heading if read else heading_text(field) or None
    return None

"""The stage that turns a library's live raw authority records into UNIMARC."""

from functools import partial

import polars as pl

from concat_assets.marc.columns import record_columns
from concat_assets.marc.conversion import NO_HEADING, STYLESHEET, to_unimarc
from concat_assets.marc.raw import Format
from concat_assets.marc.reading import reread
from concat_assets.marc.record import Record
from concat_assets.marc.syntaxes.pieces import RecordError
from concat_assets.project import Counts, Project
from concat_assets.store.refresh import RecordStage, refresh
from concat_assets.store.table import Table
from concat_assets.store.tables.converted import AUTHORITY_REJECTS, UNCONVERTED_SUBFIELDS, UNIMARC_AUTHORITIES
from concat_assets.updates.taken_home import HARVESTED, as_evidence, note_loaded_exports
from concat_assets.versions import code_version

CODE_VERSION = code_version(
    "marc",
    "prepare/convert.py",
    "updates/edits.py",
    "updates/formats.py",
    "updates/taken_home.py",
    f"xslt/{STYLESHEET}",
    "xslt/authorities",
)

STAGE = RecordStage(
    HARVESTED,
    UNIMARC_AUTHORITIES,
    [UNCONVERTED_SUBFIELDS, AUTHORITY_REJECTS],
)


def convert_authorities(project: Project, library_id: str) -> Counts:
    library = project.settings.libraries[library_id]
    recipe = f"{CODE_VERSION} {library.format} {library.language}"
    work = partial(convert_batch, format=library.format, language=library.language)
    with project.store.open() as db:
        note_loaded_exports(db, library_id, library.format)
        worked_on = refresh(db, STAGE, library_id, recipe, work)
        persons = "SELECT count(*) FROM unimarc_authorities WHERE library = ? AND entity_type = 'a'"
        unconverted = "SELECT coalesce(sum(occurrences), 0) FROM unconverted_subfields WHERE library = ?"
        return {
            "records": db.count(UNIMARC_AUTHORITIES, library_id),
            "persons": int(db.value(persons, [library_id])),
            "rejected": db.count(AUTHORITY_REJECTS, library_id),
            "unconverted_subfields": int(db.value(unconverted, [library_id])),
            "recomputed": worked_on,
        }


def convert_batch(batch: pl.DataFrame, format: Format, language: str) -> dict[Table, pl.DataFrame]:
    ids = batch["record_id"].to_list()
    records, reasons = [], {}
    for record_id, data, syntax, encoding, last_push in batch.select(
        "record_id", "data", "syntax", "encoding", "last_push"
    ).iter_rows():
        try:
            records.append(as_evidence(reread(data, syntax, encoding), last_push, format))
        except (RecordError, UnicodeError) as error:  # An earlier release may have let it in.
            records.append(Record("", ()))
            reasons[record_id] = f"its stored bytes cannot be read: {error}"
    converted = to_unimarc(records, ids, format, language)
    rows = batch.select("library", "record_id", "digest").with_columns(
        entity_type=pl.Series([result.entity_type for result in converted], dtype=pl.String),
        **record_columns([result.record for result in converted]),
    )
    unconverted = [
        (record_id, tag, code, occurrences)
        for record_id, result in zip(ids, converted, strict=True)
        if result.entity_type
        for (tag, code), occurrences in result.unconverted.items()
    ]
    reason = pl.col("record_id").replace_strict(reasons, default=NO_HEADING[format], return_dtype=pl.String)
    return {
        UNIMARC_AUTHORITIES: rows.filter(pl.col("entity_type") != ""),
        AUTHORITY_REJECTS: rows.filter(entity_type="").select("library", "record_id", reason=reason),
        UNCONVERTED_SUBFIELDS: pl.DataFrame(
            unconverted, ["record_id", "tag", "code", "occurrences"], orient="row"
        ).with_columns(library=pl.lit(batch["library"][0])),
    }

"""Fills library_updates and library_bib_updates, working only on records for which something changed."""

from collections.abc import Mapping
from functools import partial

import polars as pl

from concat_assets.marc.columns import fields_column, fields_of
from concat_assets.marc.raw import Format
from concat_assets.marc.reading import reread
from concat_assets.marc.record import Record
from concat_assets.project import Counts, Project
from concat_assets.store.refresh import RecordStage, refresh
from concat_assets.store.table import Table
from concat_assets.store.tables.updates import LIBRARY_UPDATES
from concat_assets.updates.authorities import GAP_TAGS, IDENTIFIER_TAGS, NAME_TAGS, Person, edits_for, offer
from concat_assets.updates.books import Relinker, link_code, relink_books
from concat_assets.updates.edits import dump_edits, rewritten
from concat_assets.updates.formats import LAYOUTS, STYLESHEET, editable, from_unimarc, improved_columns
from concat_assets.updates.taken_home import HARVESTED, held_edits
from concat_assets.versions import code_version

CODE_VERSION = code_version(
    *(f"updates/{name}.py" for name in ("authorities", "books", "edits", "formats", "stage", "taken_home")),
    "marc",
    "names/identifiers.py",
    f"xslt/{STYLESHEET}",
)

# Making Python objects is the main cost, so only the fields that may be offered are read.
# The libraries' own numbers, such as (kyiv)17, are not.
_OFFERED = f"""f.tag IN {("200", *NAME_TAGS, *IDENTIFIER_TAGS, *GAP_TAGS)}
    AND NOT (f.tag = '035' AND regexp_matches(f.subfields[1].text, '^\\([a-z]'))"""
_STAGE = RecordStage(
    f"""SELECT library, record_id, union_id, raw_version,
               concat(r.digest, raw_version, c.digest, u.digest, control_number) AS digest,
               data, syntax, encoding, last_push, c.leader, c.fields,
               [f FOR f IN u.fields IF {_OFFERED}] AS union_fields
        FROM ({HARVESTED}) r JOIN cleaned_records c USING (library, record_id)
        JOIN counterparts USING (library, record_id)
        JOIN merged_union_file u USING (union_id, control_number)""",
    LIBRARY_UPDATES,
    (),
)
# Each record is improved from the union record in the language in which merging took its heading.
_COUNTERPARTS = """
CREATE TEMP TABLE counterparts AS
SELECT library, record_id, union_id, control_number
FROM clusters JOIN current_records c USING (library, record_id)
LEFT JOIN authority_usage USING (library, record_id) JOIN merged_union_file u USING (union_id)
WHERE library = ? AND c.entity_type = 'a' AND u.language = coalesce(heading_language, c.language, 'und')"""
_COUNTS = {
    "records to update": "library_updates WHERE document IS NOT NULL",
    "books to update": "library_bib_updates WHERE document IS NOT NULL",
    "duplicates": "library_records_to_keep WHERE record_id != keep_id",
}


def prepare_updates(project: Project, library_id: str) -> Counts:
    library, agency = project.settings.libraries[library_id], project.settings.merging.agency
    work = partial(_improve_batch, format=library.format, agency=agency)
    with project.store.open() as db:
        db.execute(_COUNTERPARTS, [library_id])
        worked = refresh(db, _STAGE, library_id, f"{CODE_VERSION} {library.format} {agency}", work)
        relinker = Relinker(library.format, link_code(db, library_id, library), agency)
        worked += relink_books(db, library_id, relinker, CODE_VERSION)
        counts = {
            name: int(db.value(f"SELECT count(*) FROM {rows} AND library = ?", [library_id]))
            for name, rows in _COUNTS.items()
        }
    return {**counts, "recomputed": worked}


def _improve_batch(batch: pl.DataFrame, format: Format, agency: str) -> Mapping[Table, pl.DataFrame]:
    persons = _persons(batch, format, agency)
    offers = from_unimarc([offer(person) for person in persons], format)
    pairs, edits, headings = [], [], []
    for person, offered in zip(persons, offers, strict=True):
        improved, made = rewritten(person.harvested, person.held, edits_for(person, offered, format))
        pairs.append((person.harvested, improved))
        edits.append(dump_edits(made))
        headings.append(improved.tagged(LAYOUTS[format].heading_tag)[:1])
    rows = batch.select("library", "record_id", "digest", "union_id", "raw_version").with_columns(
        heading=fields_column(headings),
        edits=pl.Series(edits),
        earlier_edits=pl.Series([dump_edits(person.held) for person in persons]),
        **improved_columns(pairs, format),
    )
    return {LIBRARY_UPDATES: rows}


def _persons(batch: pl.DataFrame, format: Format, agency: str) -> list[Person]:
    rows = batch.select("data", "syntax", "encoding", "last_push", "leader", "union_id").iter_rows()
    persons = []
    for row, cleaned, union in zip(
        rows, fields_of(batch["fields"]), fields_of(batch["union_fields"]), strict=True
    ):
        data, syntax, encoding, last_push, leader, union_id = row
        harvested = editable(reread(data, syntax, encoding), format)
        held = held_edits(harvested, last_push)
        persons.append(
            Person(harvested, held, Record(leader, cleaned), Record(leader, union), f"({agency}){union_id}")
        )
    return persons

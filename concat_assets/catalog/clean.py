"""The stage cleaned_bibs: each book mended and described, and its name fields split into their parts."""

from collections.abc import Iterator, Mapping
from functools import lru_cache, partial
from typing import Any

import polars as pl
import pyarrow as pa

from concat_assets.catalog.description.book import describe, language_of
from concat_assets.catalog.embedded import standard
from concat_assets.marc.columns import record_columns, records_of
from concat_assets.marc.record import Field, Record, new_field
from concat_assets.names.heading import Heading
from concat_assets.names.languages import language_code
from concat_assets.names.personal import clean_name
from concat_assets.names.text import clean_text
from concat_assets.prepare.clean import rows_frame
from concat_assets.project import Counts, Project
from concat_assets.store.refresh import RecordStage, refresh
from concat_assets.store.table import Table
from concat_assets.store.tables.bibs import BIB_NAMES, CLEANED_BIBS
from concat_assets.versions import code_version

CODE_VERSION = code_version("catalog/clean.py", "catalog/description", "catalog/embedded.py", "names")

PERSONAL_TAGS = frozenset(("600", "700", "701", "702"))
# A MARC 21 family or name and title gets another UNIMARC tag, and is still a name field of its source.
_NAMING_SOURCE_TAGS = ("100/", "600/", "700/")
_STAGE = RecordStage("FROM unimarc_bibs", CLEANED_BIBS, [BIB_NAMES])
_NO_PARTS = tuple(() if name == "qualifiers" else None for name in Heading._fields[1:])
# An author has many books.
_cleaned_name = lru_cache(maxsize=50_000)(clean_name)


def clean_bibs(project: Project, library_id: str) -> Counts:
    language = project.settings.libraries[library_id].language
    with project.store.open() as db:
        worked = refresh(db, _STAGE, library_id, CODE_VERSION + language, partial(_clean_batch, language))
        return {
            "records": db.count(CLEANED_BIBS, library_id),
            "records cleaned anew": worked,
            "name fields": db.count(BIB_NAMES, library_id),
        }


def clean_book(book: Record, library_language: str) -> tuple[Record, dict[int, Heading]]:
    """The mended book, each field in its old place, and the headings of its personal names by place."""
    language = language_of(book)
    if language not in ("ukr", "rus", "bel"):
        language = language_code(book.first("100", "a")[22:25]) or library_language
    fields, headings = [], {}
    for place, field in enumerate(book.fields):
        if field.tag in PERSONAL_TAGS and field.subfields:
            # As a 700, since only an X00 is shown as a person's name.
            as_700 = new_field(("700", *field[1:]))
            name = _cleaned_name(as_700, language_code(field.first("8")[-3:]) or language)
            field, headings[place] = new_field((field.tag, *name.field[1:])), name.heading
        elif field.tag >= "200" and field.subfields:
            field = _tidied(standard(field))
        fields.append(field)
    return Record(book.leader, tuple(fields)), headings


def links_of(field: Field) -> list[str]:
    """Koha keeps its own authority number in $9. Outside headings, $9 means other things."""
    if not field.texts("39"):
        return []
    own = field.texts("9") if "5" <= field.tag[:1] <= "7" or field.tag == "225" else []
    others = field.texts("3") if "2" <= field.tag[:1] <= "7" else []
    return [link for text in (*own, *others) if (link := text.strip())]


def _tidied(field: Field) -> Field:
    # In a subfield coded with a digit, a blank may hold a position.
    subfields = [(code, text if code.isdigit() else clean_text(text)) for code, text in field.subfields]
    return new_field((field.tag, field.indicators, tuple(subfields), ""))


def _wording(field: Field) -> str:
    return " ".join(text for code, text in field.subfields if not code.isdigit())


def _clean_batch(language: str, batch: pl.DataFrame) -> Mapping[Table, pl.DataFrame]:
    books, rows, names = [], [], []
    about = batch.select("library", "record_id", "digest", "origins").iter_rows()
    for (library, record_id, digest, origins), source in zip(about, records_of(batch), strict=True):
        book, headings = clean_book(source, language)
        books.append(book)
        rows.append({"library": library, "record_id": record_id, "digest": digest, **describe(book)})
        names += [(library, record_id, *name) for name in _names(book, origins, headings)]
    return {
        CLEANED_BIBS: pl.DataFrame(pa.Table.from_pylist(rows)).with_columns(**record_columns(books)),
        BIB_NAMES: rows_frame(BIB_NAMES, names),
    }


def _names(book: Record, origins: list[str], headings: Mapping[int, Heading]) -> Iterator[tuple[Any, ...]]:
    for place, (field, origin) in enumerate(zip(book.fields, origins, strict=True)):
        if not origin:
            continue
        links = links_of(field)
        is_name = field.tag in ("576", "602", "604", "720", "721", "722") and origin.startswith(
            _NAMING_SOURCE_TAGS
        )
        if place in headings or links or is_name:
            tag, occurrence = origin.split("/")
            parts = headings.get(place) or (_wording(field), *_NO_PARTS)
            link = next(iter(links), None)
            yield (
                place,
                field.tag,
                tag,
                int(occurrence),
                link,
                links,
                place in headings,
                field.texts("4"),
                *parts,
            )

"""The stage unimarc_bibs: a library's live raw books as UNIMARC."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

import polars as pl

from concat_assets.catalog.conversion.coded import in_unicode
from concat_assets.catalog.conversion.dublin_core import from_dublin_core
from concat_assets.catalog.conversion.irbis import from_irbis
from concat_assets.catalog.conversion.origins import (
    Traced,
    marked,
    origins_of,
    unmarked,
    without_empty_fields,
)
from concat_assets.catalog.description.titles import title_of
from concat_assets.catalog.embedded import standard
from concat_assets.catalog.sets import targets_of
from concat_assets.marc.columns import record_columns, string_lists
from concat_assets.marc.entered import with_date_entered
from concat_assets.marc.raw import Format
from concat_assets.marc.reading import reread
from concat_assets.marc.record import Field, Record
from concat_assets.marc.syntaxes.pieces import RecordError
from concat_assets.marc.xslt import transform
from concat_assets.project import Counts, Project
from concat_assets.store.database import Database
from concat_assets.store.refresh import RecordStage, refresh
from concat_assets.store.table import Table
from concat_assets.store.tables.bibs import BIB_REJECTS, UNIMARC_BIBS
from concat_assets.versions import code_version

STYLESHEET = "xslt/marc21-bibs-to-unimarc.xsl"
CODE_VERSION = code_version(
    "catalog/convert.py",
    "catalog/conversion",
    "catalog/description",
    "catalog/embedded.py",
    "marc",
    STYLESHEET,
)

# Books have been called "?" and "***".
_TITLE_CHARACTER = re.compile(r"[^\W_]|[?!+*]")
_STAGE = RecordStage(
    """SELECT library, record_id, digest || encoding AS digest, data, syntax, encoding
       FROM raw_bibs WHERE state = 'live'""",
    UNIMARC_BIBS,
    [BIB_REJECTS],
)


def convert_bibs(project: Project, library_id: str) -> Counts:
    library = project.settings.libraries[library_id]
    work = partial(_convert_batch, format=library.format, language=library.language)
    with project.store.open() as db:
        worked = refresh(db, _STAGE, library_id, f"{CODE_VERSION} {library.format} {library.language}", work)
        _reject_orphans(db, library_id)
        return {
            "records": db.count(UNIMARC_BIBS, library_id),
            "records converted anew": worked,
            "rejected": db.count(BIB_REJECTS, library_id),
        }


def to_unimarc(records: Sequence[Record], format: Format, language: str) -> list[Traced]:
    """Each book in UNIMARC with the origins of its fields. Dublin Core is known by its own elements."""
    converted = iter(_from_marc([r for r in records if not _is_dublin_core(r)], format, language))
    books = (
        unmarked(from_dublin_core(r, language)) if _is_dublin_core(r) else next(converted) for r in records
    )
    return [(with_date_entered(book), origins) for book, origins in books]


def _from_marc(records: Sequence[Record], format: Format, language: str) -> Iterable[Traced]:
    if format == "marc21":
        return map(unmarked, transform(STYLESHEET, list(map(marked, records)), {"language": language}))
    if format == "irbis":
        return (unmarked(from_irbis(marked(record), language)) for record in records)
    # Every field stays in its place, so none needs a mark.
    return (without_empty_fields(in_unicode(record), origins_of(record)) for record in records)


def _is_dublin_core(record: Record) -> bool:
    return not record.leader and any(len(field.tag) > 3 and field.tag.isalpha() for field in record.fields)


def _convert_batch(raw: pl.DataFrame, format: Format, language: str) -> Mapping[Table, pl.DataFrame]:
    ids, records, reasons = raw["record_id"].to_list(), [], {}
    for record_id, *stored in raw.select("record_id", "data", "syntax", "encoding").iter_rows():
        try:
            records.append(reread(*stored))
        except (RecordError, UnicodeError) as error:  # An earlier release may have let it in.
            records.append(Record("", ()))
            reasons[record_id] = f"Its stored bytes cannot be read: {error}."
    books, origins, titled, lenders = [], [], [], []
    for record_id, (book, marks) in zip(ids, to_unimarc(records, format, language), strict=True):
        if not book.control("001"):
            book, marks = Record(book.leader, (Field("001", value=record_id), *book.fields)), ["", *marks]
        has_title, set_id = _title_or_set(book)
        books.append(book)
        origins.append(marks)
        titled.append(has_title or bool(set_id))
        lenders.append(None if has_title else set_id)
    keys = raw.select("library", "record_id", "digest")
    rows = keys.with_columns(
        **record_columns(books),
        origins=pl.Series(string_lists(origins)),
        title_in=pl.Series(lenders, dtype=pl.String),
    )
    kept = pl.Series(titled, dtype=pl.Boolean)
    reason = pl.col("record_id").replace_strict(reasons, default="It has no title.", return_dtype=pl.String)
    rejects = keys.filter(~kept).select("library", "record_id", reason=reason)
    return {UNIMARC_BIBS: rows.filter(kept), BIB_REJECTS: rejects}


def _title_or_set(book: Record) -> tuple[bool, str]:
    """Whether it has a title, and if it has none, the id of its set."""
    if _TITLE_CHARACTER.search(book.first("200", "a")):
        return True, ""
    title = title_of(Record(book.leader, tuple(map(standard, book.fields))))
    return bool(_TITLE_CHARACTER.search(title.shown)), title.set_id


def _reject_orphans(db: Database, library: str) -> None:
    """A rejected record is worked on again at every build, so it comes back when its set arrives."""
    sets = targets_of(
        db, "SELECT library, title_in AS link FROM unimarc_bibs", "(FROM unimarc_bibs WHERE title_in IS NULL)"
    )
    db.execute(
        """INSERT INTO bib_rejects
           SELECT library, record_id,
                  'It has no title, and its 461 points to ' || title_in || ', which is missing.'
           FROM unimarc_bibs b ANTI JOIN sets s ON s.library = b.library AND link = title_in
           WHERE library = ? AND title_in IS NOT NULL""",
        [library],
        sets=sets,
    )
    db.execute(
        """DELETE FROM unimarc_bibs WHERE library = $library
           AND record_id IN (SELECT record_id FROM bib_rejects WHERE library = $library)""",
        {"library": library},
    )

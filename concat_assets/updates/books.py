"""A library's books, relinked to the authority records that it should keep."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from concat_assets.catalog.conversion.coded import in_unicode
from concat_assets.catalog.presence import has_had_books
from concat_assets.config.libraries import Library
from concat_assets.config.sources import IlsdiSource, KohaSource
from concat_assets.marc.columns import fields_of
from concat_assets.marc.raw import Format
from concat_assets.marc.reading import reread
from concat_assets.marc.record import Field, Record
from concat_assets.store.database import Database
from concat_assets.store.refresh import RecordStage, refresh
from concat_assets.store.table import Table
from concat_assets.store.tables.updates import LIBRARY_BIB_UPDATES
from concat_assets.updates.formats import LAYOUTS, editable, improved_columns, renamed

_LINKS = """
CREATE TEMP TABLE book_links AS
WITH targets AS (
    SELECT library, record_id,
           {'origin': tag || '/' || occurrence, 'written': own.link, 'linked_id': authority_id,
            'keep_id': keep_id, 'union_number': control_number,
            'heading': coalesce(heading, {'tag': '', 'indicators': '', 'subfields': [], 'value': ''})} AS link
    FROM bib_links
    LEFT JOIN (SELECT DISTINCT ON (record_id, field_index) library, record_id, field_index, link, authority_id
               FROM library_links JOIN bib_links USING (library, record_id, field_index)
               WHERE library = $library AND coalesce(link = followed, len(subdivisions) = 0, true)
               ORDER BY link) own USING (library, record_id, field_index)
    LEFT JOIN (SELECT library, k.union_id, keep_id, u.heading[1] AS heading
               FROM library_records_to_keep k LEFT JOIN library_updates u USING (library, record_id)
               WHERE library = $library AND record_id = keep_id) USING (library, union_id)
    WHERE library = $library AND how IN ('relinked', 'matched', 'decided'))
SELECT library, record_id, sum(hash(link)) AS links_state, list(link) AS links FROM targets
GROUP BY library, record_id"""
_STAGE = RecordStage(
    """SELECT library, record_id, concat(digest, encoding, links_state) AS digest,
              data, syntax, encoding, links
       FROM raw_bibs JOIN book_links USING (library, record_id)
       WHERE state = 'live' AND syntax != 'dublin-core'""",
    LIBRARY_BIB_UPDATES,
    (),
)


class Link(NamedTuple):
    origin: str
    """The field, as TAG/OCCURRENCE."""
    written: str | None
    """Its link to the library's own record `linked_id`, if it has one."""
    linked_id: str | None
    keep_id: str | None
    """None where the library has no record for this name."""
    union_number: str
    heading: Field


@dataclass(frozen=True)
class Relinker:
    format: Format
    link_code: str
    agency: str

    def __call__(self, batch: pl.DataFrame) -> Mapping[Table, pl.DataFrame]:
        pairs = []
        raw = batch.select("data", "syntax", "encoding").iter_rows()
        targets = batch["links"].list.eval(pl.struct(pl.element().struct.field(*Link._fields[:-1]))).to_list()
        kept_headings = fields_of(batch["links"].list.eval(pl.element().struct.field("heading")))
        for stored, rows, headings in zip(raw, targets, kept_headings, strict=True):
            links = [Link(**row, heading=heading) for row, heading in zip(rows, headings, strict=True)]
            book = editable(reread(*stored), self.format)
            pairs.append((book, self.relinked(book, {link.origin: link for link in links})))
        keys = batch.select("library", "record_id", "digest")
        return {LIBRARY_BIB_UPDATES: keys.with_columns(**improved_columns(pairs, self.format))}

    def relinked(self, book: Record, links: Mapping[str, Link]) -> Record:
        seen: Counter[str] = Counter()
        fields: list[Field] = []
        for field in book.fields:
            seen[field.tag] += bool(field.subfields)
            link = links.get(f"{field.tag}/{seen[field.tag]}") if field.subfields else None
            relinked = self._field(field, link) if link else field
            # Two fields that named duplicates may now be the same.
            if relinked == field or relinked not in fields:
                fields.append(relinked)
        result = Record(book.leader, tuple(fields))
        if result != book and self.format == "unimarc":
            return Record(book.leader, in_unicode(result).fields)
        return result

    def _field(self, field: Field, link: Link) -> Field:
        layout = LAYOUTS[self.format]
        personal = field.tag in layout.book_tags
        if not link.keep_id:
            return self._with_union_number(field, link) if personal else field
        if personal and link.heading.tag and not field.first("t"):
            field = renamed(field, link.heading, self.format)
        if link.linked_id == link.keep_id:
            return field
        if link.written:
            moved = (
                (code, link.keep_id if code in "039" and text.strip() == link.written else text)
                for code, text in field.subfields
            )
            return field._replace(subfields=tuple(moved))
        # $9 can only be a dead link by now, but $3 and $0 may lead to a national file.
        is_free = self.link_code == "9" or not self._foreign_links(field)
        return _with_link(field, self.link_code, link.keep_id) if personal and is_free else field

    def _with_union_number(self, field: Field, link: Link) -> Field:
        if self._foreign_links(field):
            return field
        return _with_link(field, LAYOUTS[self.format].link_code, f"({self.agency}){link.union_number}")

    def _foreign_links(self, field: Field) -> list[str]:
        links = field.texts(LAYOUTS[self.format].link_code)
        return [text for text in links if not text.startswith(f"({self.agency})")]


def _with_link(field: Field, code: str, text: str) -> Field:
    if field.texts(code) == [text]:
        return field
    return field._replace(subfields=(*field.without(code).subfields, (code, text)))


def relink_books(db: Database, library_id: str, relinker: Relinker, code_version: str) -> int:
    if not has_had_books(db, library_id):
        return 0
    db.execute(_LINKS, {"library": library_id})
    return refresh(db, _STAGE, library_id, f"{code_version} {relinker}", relinker)


def link_code(db: Database, library_id: str, library: Library) -> str:
    """Koha links by $9. Files from a Koha are known by their first books."""
    standard = LAYOUTS[library.format].link_code
    if any(isinstance(source, KohaSource | IlsdiSource) for source in (library.authorities, library.bibs)):
        return "9"
    nines = db.value(
        """SELECT bool_or(list_contains([s.code FOR s IN f.subfields], '9'))
           FROM (SELECT unnest(fields) AS f FROM unimarc_bibs
                 WHERE library = $library AND record_id IN (
                     SELECT record_id FROM library_links WHERE library = $library ORDER BY 1 LIMIT 100))
           WHERE f.tag LIKE '70_'""",
        {"library": library_id},
    )
    return "9" if nines and library.format != "irbis" else standard

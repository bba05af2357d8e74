"""Writes the provisional records. Workers load this, so it imports nothing of matching."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

import polars as pl

from concat_assets.config import Settings
from concat_assets.marc.columns import fields_column, fields_of
from concat_assets.marc.record import Field, Record
from concat_assets.merge.fields import Sourced, sources_column
from concat_assets.merge.members import Member
from concat_assets.merge.union_record import Merger, UnionRecord
from concat_assets.names.authority import with_language
from concat_assets.names.languages import UNDETERMINED, usual_language
from concat_assets.store.database import Database
from concat_assets.store.tables.linked import PROVISIONAL_AUTHORITIES
from concat_assets.store.union_refresh import UnionStage, refresh_unions

SERIES = "P"
NAME_SUBFIELDS = "abcdfg"

_NOTE = Field("830", "  ", (("a", "Provisional record, made from the heading in a book. Not verified."),))
_LEADER = "00000nx  a22000003  450 "
_CITED = """
CREATE TEMP TABLE cited AS
SELECT union_id, library, record_id, n.language, script, books, concat_ws(', ', title, year) AS cites,
       [f FOR f IN fields IF f.tag = '100'][1].subfields[1].text[:8] AS entered,
       fields[field_index + 1 : field_index + 1] AS heading
FROM n JOIN cleaned_bibs USING (library, record_id)"""
_STAGE = UnionStage(
    "SELECT union_id, hash(library, record_id, language, books, heading, cites, entered) AS state FROM cited",
    "FROM cited",
    "books DESC, library, record_id, heading",
    PROVISIONAL_AUTHORITIES,
)


def write_records(db: Database, settings: Settings, names: pl.DataFrame, recipe: str) -> None:
    """`names` has a row of bib_names for each heading, with its union_id and its number of books."""
    merger = Merger(settings)
    db.execute(
        _CITED, n=names["union_id", "library", "record_id", "field_index", "language", "script", "books"]
    )
    refresh_unions(db, _STAGE, repr((recipe, settings.merging, merger.languages)), partial(_records, merger))


def _records(merger: Merger, batch: pl.DataFrame) -> pl.DataFrame:
    rows, fields = [], []
    members = zip(batch["union_id"].to_list(), _members(batch), strict=True)
    for union_id, group in groupby(members, lambda row: row[0]):
        for place, record in enumerate(merger.merge(union_id, [member for _, member in group], ())):
            rows.append((union_id, place == 0, *record[:4]))
            fields.append(_without_numbers(record))
    columns = ["union_id", "preferred", *UnionRecord._fields[:4]]
    return pl.DataFrame(rows, columns, orient="row").with_columns(
        leader=pl.lit(_LEADER),
        fields=fields_column([[value.field for value in values] for values in fields]),
        field_sources=sources_column(fields),
    )


def _without_numbers(record: UnionRecord) -> Sequence[Sourced]:
    """The sources are books, whose numbers do not belong in an authority record's 035."""
    return [value for value in record.fields if value.field.tag != "035"]


def _members(batch: pl.DataFrame) -> Iterator[Member]:
    """Each heading as the authority record that its first book's library might have made."""
    date = pl.coalesce(pl.col("entered").str.extract(r"^(\d{8})"), pl.col("created_at").dt.strftime("%Y%m%d"))
    about = batch.select("library", "record_id", "language", "script", "books", "cites", date).iter_rows()
    for (library, book, language, script, books, cites, entered), (written,) in zip(
        about, fields_of(batch["heading"]), strict=True
    ):
        if language == UNDETERMINED:
            language = usual_language(script)
        name = tuple(pair for pair in written.subfields if pair[0] in NAME_SUBFIELDS)
        heading = Field("200", " " + written.indicators[1:], name)
        fields = (
            Field("100", "  ", (("a", f"{entered}c{language}y50{'':6}{script or 'ba'}0"),)),
            with_language(heading, language, language, script),
            Field("810", "  ", (("a", cites or f"{library}:{book}"),)),
            _NOTE,
        )
        yield Member(library, book, Record(_LEADER, fields), language, books=books)

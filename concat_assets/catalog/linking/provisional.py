"""Provisional authority records, for the people whom books name and no library has a record for."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import polars as pl

from concat_assets.catalog.linking.headings import headings_in
from concat_assets.config import Settings
from concat_assets.marc.columns import fields_column, fields_of
from concat_assets.marc.record import Field, Record
from concat_assets.match.model import load_weights, prior_weight
from concat_assets.match.records import prepare, sources_of
from concat_assets.match.resolution import Verdicts, resolve
from concat_assets.match.stage import score_file
from concat_assets.match.union_ids import assign_union_ids
from concat_assets.merge.fields import Sourced, sources_column
from concat_assets.merge.members import Member
from concat_assets.merge.union_record import Merger, UnionRecord
from concat_assets.names.authority import with_language
from concat_assets.names.languages import UNDETERMINED, usual_language
from concat_assets.project import Project
from concat_assets.store.database import Database
from concat_assets.store.tables.linked import PROVISIONAL_AUTHORITIES

SERIES = "P"
NAME_SUBFIELDS = "abcdfg"

_NOTE = Field("830", "  ", (("a", "Provisional record, made from the heading in a book. Not verified."),))
_LEADER = "00000nx  a22000003  450 "
_PERSONS_AT_ONCE = 10_000


def provisional_ids(db: Database, project: Project, fields: pl.DataFrame, recipe: str) -> pl.DataFrame:
    """Gives `fields`, rows of bib_names, as field and union_id, and brings their records up to date."""
    names = (
        fields.with_columns(votes=pl.len().over("heading", "language"), books=pl.len().over("heading"))
        .sort("heading", -pl.col("votes").cast(pl.Int64), "library", "record_id", "field_index")
        .unique("heading", keep="first", maintain_order=True)
    )
    # The register knows a provisional person by the headings, so the id outlives any one book.
    members = names.select(library=pl.lit(""), record_id="heading", cluster=_persons(project, names))
    names = names.with_columns(assign_union_ids(db, SERIES, members)["union_id"])
    _write_records(db, project.settings, names, recipe)
    return fields.select("field", "heading").join(names["heading", "union_id"], on="heading").drop("heading")


def redirect_taken_over(db: Database) -> None:
    """A retired provisional id leads to the record that most books with its headings now link to."""
    db.execute(
        """UPDATE union_ids SET successor = heir FROM (
               SELECT old_id, first(union_id ORDER BY books DESC, union_id) AS heir FROM (
                   SELECT m.union_id AS old_id, l.union_id, count(*) AS books FROM union_members m
                   JOIN bib_names n ON split_part(n.heading, ' -- ', 1) = m.record_id
                   JOIN bib_links l ON (l.library, l.record_id, l.field_index)
                                     = (n.library, n.record_id, n.field_index)
                   WHERE series = $series AND NOT live AND l.union_id IS NOT NULL GROUP BY ALL)
               GROUP BY old_id)
           WHERE union_id = old_id AND retired_at IS NOT NULL""",
        {"series": SERIES},
    )
    db.execute(
        """UPDATE union_ids old SET successor = onward.successor FROM union_ids onward
           WHERE old.series = ? AND old.successor = onward.union_id AND onward.retired_at IS NOT NULL""",
        [SERIES],
    )


def _persons(project: Project, names: pl.DataFrame) -> pl.Series:
    """Headings are joined as authority records would be."""
    numbers = pl.int_range(names.height, dtype=pl.Int64, eager=True)
    if names.height < 2:
        return numbers
    prepared = prepare(sources_of(headings_in(names)))
    # These places in a list are neither record numbers nor the holdings of one library.
    records = prepared.records.with_columns(number=pl.lit(None, pl.String), library="record_id")
    prepared, weights = prepared._replace(records=records), load_weights(project.store)
    scored = score_file(prepared, weights).with_columns(
        pl.col("weight") + prior_weight(weights, names.height)
    )
    return numbers.replace(resolve(prepared, scored, Verdicts(), project.settings.matching).clusters)


def _write_records(db: Database, settings: Settings, names: pl.DataFrame, recipe: str) -> None:
    merger = Merger(settings)
    db.execute(
        """CREATE OR REPLACE TEMP TABLE cited AS
           SELECT *, md5(concat(sum(hash(library, record_id, language, books, heading, cites, entered))
                                OVER (PARTITION BY union_id), ?::VARCHAR)) AS digest
           FROM (SELECT union_id, library, record_id, n.language, script, books,
                        concat_ws(', ', title, year) AS cites,
                        [f FOR f IN fields IF f.tag = '100'][1].subfields[1].text[:8] AS entered,
                        fields[field_index + 1 : field_index + 1] AS heading
                 FROM n JOIN cleaned_bibs USING (library, record_id))""",
        [repr((recipe, settings.merging, merger.languages))],
        n=names["union_id", "library", "record_id", "field_index", "language", "script", "books"],
    )
    db.execute(
        """DELETE FROM provisional_authorities p
           WHERE NOT EXISTS (FROM cited c WHERE c.union_id = p.union_id AND c.digest = p.digest)"""
    )
    pending = db.query(
        "SELECT DISTINCT union_id, digest FROM cited ANTI JOIN provisional_authorities USING (union_id)"
    )
    for wanted in pending.sort("union_id").iter_slices(_PERSONS_AT_ONCE):
        batch = db.query(
            """FROM cited SEMI JOIN wanted USING (union_id)
               ORDER BY union_id, books DESC, library, record_id, heading""",
            wanted=wanted,
        )
        db.append(PROVISIONAL_AUTHORITIES, _records(merger, batch).join(wanted, on="union_id"))


def _records(merger: Merger, batch: pl.DataFrame) -> pl.DataFrame:
    rows, fields = [], []
    members = zip(batch["union_id"], _members(batch), strict=True)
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
    about = batch.select(
        "library", "record_id", "language", "script", "books", "cites", "entered"
    ).iter_rows()
    for (library, book, language, script, books, cites, entered), (written,) in zip(
        about, fields_of(batch["heading"]), strict=True
    ):
        if language == UNDETERMINED:
            language = usual_language(script)
        name = tuple(pair for pair in written.subfields if pair[0] in NAME_SUBFIELDS)
        heading = Field("200", " " + written.indicators[1:], name)
        fields = (
            Field("100", "  ", (("a", f"{entered or '':8}c{language}y50{'':6}{script or 'ba'}0"),)),
            with_language(heading, language, language, script),
            Field("810", "  ", (("a", cites or f"{library}:{book}"),)),
            _NOTE,
        )
        yield Member(library, book, Record(_LEADER, fields), language, books=books)

"""Where each see-also reference (5XX) leads in the union file."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import polars as pl

from concat_assets.marc.links import link_key
from concat_assets.marc.record import Field
from concat_assets.merge.fields import Sourced
from concat_assets.merge.headings import LOCAL_SUBFIELDS, choose_headings
from concat_assets.merge.members import Member, clusters_of
from concat_assets.store.database import Database

# $5/0 of a reference, and of the one that answers it: earlier and later name, pseudonym and real name.
_OPPOSITE = {"a": "b", "b": "a", "e": "f", "f": "e"}


class Reference(NamedTuple):
    source: str
    """The record that makes it."""
    field_index: int
    target: str
    headings: Mapping[str, Field]
    """The target's headings by language, the preferred one first."""
    relationship: str
    answering: bool
    """Only the other person's record makes the reference; this is the way back."""

    def field(self, language: str, written: Field | None) -> Field:
        if language not in self.headings:
            language = next(iter(self.headings))
        heading = self.headings[language]
        if written:
            control = tuple(pair for pair in written.subfields if pair[0] in "045")
        else:
            control = (("5", _OPPOSITE[self.relationship]),) if self.relationship in _OPPOSITE else ()
        subfields = (("3", f"{self.target}-{language}"), *control, *heading.without("045").subfields)
        return Field("5" + heading.tag[1:], heading.indicators, subfields)


def find_references(db: Database, languages: Sequence[str]) -> dict[str, list[Reference]]:
    """By the union id whose record is to carry them. Needs the table `members`."""
    links = _links(db)
    if links.is_empty():
        return {}
    involved = pl.concat([links["union_id"], links["target"]]).unique()
    headings = {
        union_id: {
            language: choice.heading.field
            for language, choice in choose_headings(members, languages).items()
            if choice.has_record
        }
        for union_id, members in clusters_of(db, involved)
    }
    made = set(links.select("union_id", "target").iter_rows())
    references = defaultdict(list)
    for union_id, source, place, target, relationship in links.iter_rows():
        references[union_id].append(Reference(source, place, target, headings[target], relationship, False))
        persons = all(next(iter(headings[side].values())).tag == "200" for side in (union_id, target))
        if persons and (target, union_id) not in made:
            references[target].append(
                Reference(source, place, union_id, headings[union_id], relationship, True)
            )
    return dict(references)


def reference_fields(
    union_id: str, members: Sequence[Member], references: Sequence[Reference], language: str
) -> Iterator[Sourced]:
    """The members' 5XX. One that leads nowhere in the union file keeps its words and loses its link."""
    resolved = {(each.source, each.field_index): each for each in references if not each.answering}
    for member in members:
        for place, field in enumerate(member.record.fields):
            if field.tag[0] == "5":
                reference = resolved.get((member.name, place))
                if not reference:
                    yield Sourced(field.without(LOCAL_SUBFIELDS), (member.name,))
                elif reference.target != union_id:
                    yield Sourced(reference.field(language, field), (member.name,))
    for reference in references:
        if reference.answering:
            yield Sourced(reference.field(language, None), (reference.source,))


def _links(db: Database) -> pl.DataFrame:
    """A reference leads to the record that its link names, else to the only person with its name."""
    written = db.query(
        """SELECT union_id, library, record_id, place - 1 AS field_index,
                  list_filter(f.subfields, lambda s: s.code IN ('3', '9'))[1].text AS link,
                  coalesce(list_filter(f.subfields, lambda s: s.code = '5')[1].text[1], '') AS relationship
           FROM (SELECT union_id, library, record_id, unnest(fields) AS f,
                        generate_subscripts(fields, 1) AS place
                 FROM members JOIN (SELECT library, record_id, fields FROM current_records
                                    WHERE len(list_filter(fields, lambda f: f.tag LIKE '5%')) > 0)
                     USING (library, record_id))
           WHERE f.tag LIKE '5%'"""
    )
    records = db.query("SELECT library, record_id, union_id AS target FROM members")
    by_link = records.select("library", "target", key=link_key(pl.col("record_id"))).unique(
        ["library", "key"], keep="none"
    )
    by_name = db.query(
        """SELECT r.library, r.record_id, r.field_index, min(c.union_id) AS namesake
           FROM current_headings r
           JOIN clusters own ON own.library = r.library AND own.record_id = r.record_id
           JOIN current_headings h ON h.tag = '200' AND h.entry_element = r.entry_element
                AND h.forenames IS NOT DISTINCT FROM r.forenames AND h.numeral IS NOT DISTINCT FROM r.numeral
                AND coalesce(h.birth_year = r.birth_year, true)
           JOIN clusters c ON c.library = h.library AND c.record_id = h.record_id
                AND c.union_id != own.union_id
           WHERE r.tag = '500' GROUP BY ALL HAVING count(DISTINCT c.union_id) = 1"""
    )
    return (
        written.with_columns(pl.col("field_index").cast(pl.Int32), key=link_key(pl.col("link")))
        .join(by_link, on=["library", "key"], how="left")
        .join(by_name, on=["library", "record_id", "field_index"], how="left")
        .select(
            "union_id",
            pl.concat_str("library", "record_id", separator=":").alias("source"),
            "field_index",
            pl.coalesce("target", "namesake").alias("target"),
            "relationship",
        )
        .drop_nulls("target")
        .sort("union_id", "source", "field_index")
    )

"""The stage linked_bibs: each book with the headings and numbers of the union records that it links to."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count, islice
from typing import NamedTuple

import polars as pl

from concat_assets.catalog.linking.provisional_records import NAME_SUBFIELDS
from concat_assets.catalog.presence import has_had_books
from concat_assets.marc.columns import fields_column, fields_of, nested
from concat_assets.marc.entities import SUBDIVISIONS
from concat_assets.marc.record import Field, Subfield
from concat_assets.merge.fields import letters_of
from concat_assets.project import Counts, Project
from concat_assets.store.refresh import RecordStage, refresh
from concat_assets.store.table import Table
from concat_assets.store.tables.linked import LINKED_BIBS
from concat_assets.versions import code_version

CODE_VERSION = code_version(
    "catalog/linking/relink.py",
    "catalog/linking/provisional_records.py",
    "marc/entities.py",
    "merge/fields.py",
)

# By the tag of a union record's heading: the fields that can hold it, and the subfields that make it up.
# Titles are coded otherwise in books than in authority records, so there only the link moves.
_HEADINGS = {
    "200": (("600", "700", "701", "702"), NAME_SUBFIELDS),
    "210": (("601", "710", "711", "712"), "abcdefgh"),
    "215": (("607",), "a"),
    "220": (("602", "720", "721", "722"), "acdf"),
    "250": (("606",), "a"),
    "280": (("608",), "a"),
}
_QUALIFIED = re.compile(r"\(|https?://")

# Sorting each book's list here would take longer than all the rest.
_LINKS = """
CREATE TEMP TABLE union_links AS
SELECT library, record_id, sum(hash(link)) AS state, list(link) AS links FROM (
    SELECT library, record_id,
           {'place': field_index, 'number': control_number, 'followed': followed,
            'subdivisions': subdivisions,
            'heading': coalesce(heading, {'tag': '', 'indicators': '', 'subfields': [], 'value': ''})} AS link
    FROM bib_links LEFT JOIN (
        SELECT control_number, [f FOR f IN fields IF f.tag LIKE '2%'][1] AS heading
        FROM (FROM merged_union_file UNION ALL FROM provisional_authorities)
        WHERE control_number IN (SELECT control_number FROM bib_links WHERE library = $library)
    ) USING (control_number) WHERE library = $library)
GROUP BY library, record_id"""
_STAGE = RecordStage(
    """SELECT library, record_id, concat(digest, state) AS digest, leader, fields,
              coalesce(links, []) AS links
       FROM cleaned_bibs LEFT JOIN union_links USING (library, record_id)""",
    LINKED_BIBS,
    (),
)


class Link(NamedTuple):
    place: int
    field: Field
    heading: Field
    number: str | None
    """The union record's 001, if the field leads to one."""
    followed: str | None
    subdivisions: Mapping[str, str]


def relink_bibs(project: Project, library_id: str) -> Counts:
    with project.store.open() as db:
        if not has_had_books(db, library_id):
            return {}
        db.execute(_LINKS, {"library": library_id})
        worked = refresh(db, _STAGE, library_id, CODE_VERSION, _relink_batch)
        return {"records": db.count(LINKED_BIBS, library_id), "records linked anew": worked}


def _relinked(links: Sequence[Link], library: str) -> dict[int, Field | None]:
    """A book's linked fields by place. One that now says the same as an earlier one joins it, and is None."""
    written = {
        link.place: _with_numbers(_with_heading(link.field, link.heading), link, library) for link in links
    }
    if len(written) < 2:
        return {**written}
    firsts: dict[tuple[object, ...], int] = {}
    doubles = []
    for place in sorted(link.place for link in links if link.number):
        if (first := firsts.setdefault(_sense(written[place]), place)) < place:
            written[first] = _with_relators(written[first], written[place])
            doubles.append(place)
    return {**written, **dict.fromkeys(doubles)}


def _with_heading(field: Field, heading: Field) -> Field:
    tags, codes = _HEADINGS.get(heading.tag, ((), ""))
    if field.tag not in tags or heading.first("t"):
        return field
    codes += "".join([code for code, text in field.subfields if text and code in "78"])
    name = [pair for pair in heading.subfields if pair[0] in codes]
    rest = [pair for pair in field.subfields if pair[0] not in codes]
    # A subdivided heading's own subdivisions are in the book already, unless the library left them out.
    if field.tag[0] == "6":
        present = {letters_of(text) for text in field.texts(SUBDIVISIONS)}
        name += [p for p in heading.subfields if p[0] in SUBDIVISIONS and letters_of(p[1]) not in present]
    indicators = {"200": field.indicators[:1] + heading.indicators[1:], "210": heading.indicators}
    return Field(field.tag, indicators.get(heading.tag, field.indicators), (*name, *rest))


def _with_numbers(field: Field, link: Link, library: str) -> Field:
    """$3 holds only union records' numbers. A link that leads to none stays in $9, with its library."""
    subfields: list[Subfield] = [("3", link.number)] if link.number else []
    for code, text in field.subfields:
        if code not in "39":
            subfields.append((code, text))
        elif (written := text.strip()) in link.subdivisions:
            subfields.append(("3", link.subdivisions[written]))
        elif written and written != link.followed:
            subfields.append(("9", written if _QUALIFIED.match(written) else f"({library}){written}"))
    return field.with_subfields(subfields)


def _sense(field: Field) -> tuple[object, ...]:
    """An author is traced once, whether in 700 or 701. A subject differs by its subdivisions."""
    tag = "700" if field.tag == "701" else field.tag
    return tag, *((code, letters_of(text)) for code, text in field.subfields if code not in "24789")


def _with_relators(field: Field, double: Field) -> Field:
    more = [pair for pair in double.subfields if pair[0] in "49" and pair not in field.subfields]
    return field._replace(subfields=(*field.subfields, *more))


def _relink_batch(batch: pl.DataFrame) -> Mapping[Table, pl.DataFrame]:
    library = batch["library"][0]
    changes = [_relinked(links, library) for links in _links_in(batch)]
    kept = batch.select("library", "record_id", "digest", "leader")
    return {LINKED_BIBS: kept.with_columns(fields=_spliced(batch["fields"], changes))}


def _links_in(batch: pl.DataFrame) -> Iterator[list[Link]]:
    def part(name: str) -> pl.Series:
        return batch["links"].list.eval(pl.element().struct.field(name))

    def flat(column: pl.Series) -> Iterator[Field]:
        return chain.from_iterable(fields_of(column))

    rows = batch.filter(pl.col("links").list.len() > 0)["links"].explode().struct.unnest()
    links = map(
        Link,
        rows["place"].to_list(),
        flat(batch["fields"].list.gather(part("place"))),
        flat(part("heading")),
        rows["number"].to_list(),
        rows["followed"].to_list(),
        (
            {each["link"]: each["control_number"] for each in row or ()}
            for row in rows["subdivisions"].to_list()
        ),
    )
    return (list(islice(links, size)) for size in batch["links"].list.len().to_list())


def _spliced(books: pl.Series, changes: Sequence[Mapping[int, Field | None]]) -> pl.Series:
    """The fields at these places replaced, or left out for None. The others never become Python objects."""
    orders = []
    for size, changed in zip(books.list.len().to_list(), changes, strict=True):
        order, added = list(range(size)), count(size)
        for place, field in changed.items():
            order[place] = next(added) if field else -1
        orders.append([place for place in order if place >= 0])
    new = fields_column([[field for field in changed.values() if field] for changed in changes])
    places = pl.Series(chain.from_iterable(orders), dtype=pl.Int64).to_arrow()
    return books.list.concat(new).list.gather(pl.Series(nested(places, map(len, orders))))

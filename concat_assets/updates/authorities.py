"""What the union file has to offer a library's record of a person."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from concat_assets.marc.entities import heading_field
from concat_assets.marc.raw import Format
from concat_assets.marc.record import Field, Record
from concat_assets.merge.fields import letters_of
from concat_assets.merge.headings import name_key
from concat_assets.names.identifiers import LOCAL, identifiers_of
from concat_assets.updates.edits import Edit, overruled, taken_back
from concat_assets.updates.formats import LAYOUTS, renamed, words_of

NAME_TAGS = ("400", "500", "700")
IDENTIFIER_TAGS = ("010", "035")
# A record that has any field with such a tag gets no more: its own notes are in its readers' language.
GAP_TAGS = ("101", "102", "120", "300", "340", "810", "856")


class Person(NamedTuple):
    harvested: Record
    """In the library's format. The other two records are in UNIMARC."""
    held: list[Edit]
    """Concat's edits that the harvested record holds."""
    cleaned: Record
    union: Record
    """In the language of the record's heading."""
    union_number: str
    """(AGENCY)UNION_ID"""


def offer(person: Person) -> Record:
    """The better heading and the fields that the record lacks, in UNIMARC."""
    own = heading_field(person.cleaned)
    assert own is not None, "conversion rejects records that have no heading"
    heading = _better_heading(own, person.union)
    fields = [
        *_new_identifiers(person),
        Field("035", "  ", (("a", person.union_number),)),
        heading,
        *_new_names(person, heading),
        *_gap_fillers(person),
    ]
    return Record(person.cleaned.leader, tuple(fields))


def edits_for(person: Person, offered: Sequence[Field], format: Format) -> list[Edit]:
    """`offered` is the offer in the library's format. What a cataloguer has overruled is left out."""
    own, tag = taken_back(person.harvested, person.held), LAYOUTS[format].heading_tag
    refused = overruled(person.harvested, person.held)
    edits = list(_mends(own, person.cleaned)) if format == "unimarc" else []
    old = next(
        (field for field in own.tagged(tag) if any(c.isalpha() and t.strip() for c, t in field.subfields)),
        None,
    )
    if old and not any(before and before.tag == tag for before, _ in refused):
        edits += [Edit(old, renamed(old, new, format)) for new in offered if new.tag == tag]
    new_fields = {words_of(field): field for field in offered if field.tag != tag}
    tags = {field.tag for field in new_fields.values()}
    for known in (*own.tagged(*tags), *(after for _, after in refused if after)):
        new_fields.pop(words_of(known), None)
    edits += [Edit(None, field) for field in new_fields.values()]
    return [edit for edit in edits if edit.before != edit.after]


def _better_heading(own: Field, union: Record) -> Field:
    """The library's qualifiers and dates may be what tells its namesakes apart, so none is dropped."""
    heading = heading_field(union) or own
    said = letters_of("".join(heading.texts("abdg")))
    kept = tuple(
        (code, text)
        for code, text in own.subfields
        if code in "cf" and not heading.first(code) and letters_of(text) not in said
    )
    return heading._replace(subfields=heading.subfields + kept)


def _new_identifiers(person: Person) -> Iterator[Field]:
    offered = [field for field in person.union.tagged(*IDENTIFIER_TAGS) if field.first("a")]
    known = {found[:2] for found in identifiers_of(person.cleaned)} if offered else set()
    for field in offered:
        found = identifiers_of(Record("", (field,)))
        if any(each.scheme != LOCAL and each[:2] not in known for each in found):
            yield field


def _new_names(person: Person, heading: Field) -> Iterator[Field]:
    """Their links are to union records, which the library's system would take for its own numbers."""
    parallel = person.cleaned.tagged("200")[1:]
    known = {name_key(field) for field in (heading, *parallel, *person.cleaned.tagged(*NAME_TAGS))}
    for field in person.union.tagged(*NAME_TAGS):
        if name_key(field) not in known:
            yield field.without("3569" if field.tag == "700" else "369")


def _gap_fillers(person: Person) -> list[Field]:
    present = {field.tag for field in person.cleaned.fields}
    if person.union.first("120", "a")[:1] not in ("a", "b"):
        present.add("120")  # It would only say that the gender is unknown.
    return [field.without("3569") for field in person.union.tagged(*GAP_TAGS) if field.tag not in present]


def _mends(own: Record, cleaned: Record) -> Iterator[Edit]:
    """Cleaning keeps a UNIMARC record's fields in their order, so its other names can be mended too."""
    names, mended = own.tagged(*NAME_TAGS), cleaned.tagged(*NAME_TAGS)
    if len(names) == len(mended):
        yield from (Edit(old, renamed(old, new, "unimarc")) for old, new in zip(names, mended, strict=True))
    # Koha garbles a record whose 100 does not name Unicode.
    if own.first("100", "a")[13:15] != "50":
        yield Edit(next(iter(own.tagged("100")), None), cleaned.tagged("100")[0])

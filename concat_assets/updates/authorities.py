"""What the union file has to offer a library's record of a person."""

from collections.abc import Iterable, Iterator, Sequence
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
    identifiers, names, gaps = [], [], []
    for field in person.union.fields:
        if field.tag in NAME_TAGS:
            names.append(field)
        elif field.tag in GAP_TAGS:
            gaps.append(field)
        elif field.tag in IDENTIFIER_TAGS and field not in person.cleaned.fields and field.first("a"):
            identifiers.append(field)
    fields = (
        *(identifiers and _new_identifiers(identifiers, person.cleaned)),
        Field("035", "  ", (("a", person.union_number),)),
        heading,
        *(names and _new_names(names, person.cleaned, heading)),
        *(gaps and _gap_fillers(gaps, person)),
    )
    return Record(person.cleaned.leader, fields)


def edits_for(person: Person, offered: Sequence[Field], format: Format) -> list[Edit]:
    """`offered` is the offer in the library's format. What a cataloguer has overruled is left out."""
    own, tag = taken_back(person.harvested, person.held), LAYOUTS[format].heading_tag
    refused = overruled(person.harvested, person.held) if person.held else []
    edits = list(_mends(own, person.cleaned)) if format == "unimarc" else []
    old = heading_field(own, tag)
    if old and not (refused and any(before and before.tag == tag for before, _ in refused)):
        edits += [Edit(old, renamed(old, new, format)) for new in offered if new.tag == tag]
    known = [*own.fields, *[after for _, after in refused if after]]
    edits += [Edit(None, field) for field in _unknown([new for new in offered if new.tag != tag], known)]
    return [edit for edit in edits if edit.before != edit.after]


def _unknown(offered: Sequence[Field], known: Sequence[Field]) -> Iterable[Field]:
    """Each once. Words are compared only where a tag occurs twice, as that is the slow part."""
    tags = [field.tag for field in offered]
    rivals = [field for field in known if field.tag in tags]
    tags += [field.tag for field in rivals]
    new = {words_of(field) if tags.count(field.tag) > 1 else field.tag: field for field in offered}
    for field in rivals:
        new.pop(words_of(field), None)
    return new.values()


def _better_heading(own: Field, union: Record) -> Field:
    """The library's qualifiers and dates may be what tells its namesakes apart, so none is dropped."""
    heading = heading_field(union) or own
    lacking = [pair for pair in own.subfields if pair[0] in "cf" and not heading.first(pair[0])]
    if not lacking:
        return heading
    said = letters_of("".join(heading.texts("abdg")))
    return heading.with_subfields(
        (*heading.subfields, *[pair for pair in lacking if letters_of(pair[1]) not in said])
    )


def _new_identifiers(offered: Sequence[Field], own: Record) -> Iterator[Field]:
    known = {found[:2] for found in identifiers_of(own)}
    for field in offered:
        found = identifiers_of(Record("", (field,)))
        if any(each.scheme != LOCAL and each[:2] not in known for each in found):
            yield field


def _new_names(offered: Sequence[Field], own: Record, heading: Field) -> Iterator[Field]:
    """Their links are to union records, which the library's system would take for its own numbers."""
    known = set(map(name_key, (heading, *own.tagged("200")[1:], *own.tagged(*NAME_TAGS))))
    for field in offered:
        if name_key(field) not in known:
            yield field.without("3569" if field.tag == "700" else "369")


def _gap_fillers(offered: Sequence[Field], person: Person) -> list[Field]:
    present = {field.tag for field in person.cleaned.fields}
    if person.union.first("120", "a")[:1] not in ("a", "b"):
        present.add("120")  # It would only say that the gender is unknown.
    return [field.without("3569") for field in offered if field.tag not in present]


def _mends(own: Record, cleaned: Record) -> Iterator[Edit]:
    """Cleaning keeps a UNIMARC record's fields in their order, so its other names can be mended too."""
    names = own.tagged(*NAME_TAGS)
    if names and len(names) == len(mended := cleaned.tagged(*NAME_TAGS)):
        yield from (Edit(old, renamed(old, new, "unimarc")) for old, new in zip(names, mended, strict=True))
    # Koha garbles a record whose 100 does not name Unicode.
    if own.first("100", "a")[13:15] != "50":
        yield Edit(next(iter(own.tagged("100")), None), cleaned.tagged("100")[0])

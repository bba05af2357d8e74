"""Which text of a record answers which Bib-1 use attribute."""

from collections.abc import Iterator

from stdnum import isbn

from concat_assets.catalog.description.book import isbns
from concat_assets.marc.entities import SUBDIVISIONS, heading_text
from concat_assets.marc.raw import Kind
from concat_assets.marc.record import Field, Record
from concat_assets.publish.records import book_heading

PERSON, BODY, MEETING, TITLE, UNIFORM_TITLE, ISBN, ISSN, NUMBER = 1, 2, 3, 4, 6, 7, 8, 12
DEWEY, UDC, CLASS, SUBJECT, YEAR, SUBDIVISION = 13, 14, 16, 21, 31, 47
NAME, AUTHOR, IDENTIFIER, ANY = 1002, 1003, 1007, 1016

BROWSABLE = (PERSON, BODY, MEETING, TITLE, UNIFORM_TITLE, SUBJECT, NAME, AUTHOR)
ATTRIBUTES = (*BROWSABLE, ISBN, ISSN, NUMBER, DEWEY, UDC, CLASS, YEAR, SUBDIVISION, IDENTIFIER, ANY)

Entries = Iterator[tuple[tuple[int, ...], str]]
"""Attributes, and a text that each of them finds."""

_BOOK_SUBFIELDS: dict[str, tuple[tuple[int, ...], str]] = {
    "011": ((ISSN, IDENTIFIER), "a"),
    "035": ((IDENTIFIER,), "a"),
    "200": ((TITLE,), "acdei"),
    "225": ((TITLE,), "ai"),
    "461": ((TITLE,), "t"),
    "500": ((TITLE, UNIFORM_TITLE), "ai"),
    **{str(tag): ((TITLE,), "ae") for tag in range(510, 546)},
    "610": ((SUBJECT,), "a"),
    "675": ((UDC, CLASS), "a"),
    # Koha sends a Dewey number under the attribute for the Library of Congress's.
    "676": ((DEWEY, CLASS), "a"),
    "680": ((CLASS,), "a"),
}


def entries_of(kind: Kind, record: Record) -> Entries:
    yield (NUMBER, ANY), record.control("001")
    for field in record.fields:
        for attributes, text in _book_field(field) if kind == "bibs" else _authority_field(field):
            yield (*attributes, ANY), text


def _authority_field(field: Field) -> Entries:
    if field.tag in ("010", "035"):
        yield from (((IDENTIFIER,), text) for text in field.texts("a"))
    elif field.tag[0] in "247":
        # Any heading may be a book's subject.
        attributes = (*_heading_attributes(field), SUBJECT)
        yield attributes, heading_text(field)
        yield from (((SUBDIVISION,), text) for text in field.texts(SUBDIVISIONS))
        if field.tag[1:] == "00" and field.first("g") and field.first("b"):
            yield attributes, heading_text(field.without("g"))


def _heading_attributes(field: Field) -> tuple[int, ...]:
    """From the middle digit of the tag, which books' 7XX share with authorities."""
    titled = (TITLE,) if field.first("t") else ()
    match field.tag[1]:
        case "0" | "2":
            return PERSON, NAME, AUTHOR, *titled
        case "1" if field.tag[2] < "5":
            return MEETING if field.indicators[0] == "1" else BODY, NAME, AUTHOR, *titled
        case "1":
            return (NAME,)
        case "3":
            return TITLE, UNIFORM_TITLE
        case "4":
            return TITLE, NAME, AUTHOR
    return ()


def _book_field(field: Field) -> Entries:
    if field.tag in _BOOK_SUBFIELDS:
        attributes, codes = _BOOK_SUBFIELDS[field.tag]
        yield from ((attributes, text) for text in field.texts(codes))
    if field.tag == "010":
        yield from (((ISBN, IDENTIFIER), form) for form in _isbn_forms(field.first("a")))
    elif field.tag == "200":
        yield from (((AUTHOR,), text) for text in field.texts("fg"))
    elif field.tag in ("210", "214"):
        yield (YEAR,), field.first("d")
        yield (), " ".join(field.texts("ac"))
    elif "600" <= field.tag < "610":
        yield (SUBJECT,), book_heading(field)
    elif "700" <= field.tag < "730":
        yield _heading_attributes(field), book_heading(field)


def _isbn_forms(text: str) -> Iterator[str]:
    """Zebra compares words, so each way to write the number is entered."""
    yield text
    for number in isbns(text):
        for form in (number, isbn.to_isbn10(number)) if number.startswith("978") else (number,):
            yield from (form, isbn.format(form))

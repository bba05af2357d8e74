"""A UNIMARC record as a reader sees it: labelled lines."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from concat_assets.marc.entities import heading_field, heading_text
from concat_assets.marc.record import Field, Record
from concat_assets.web.shelves import AUTHORITIES
from concat_assets.web.views.labels import LANGUAGE_NAMES, RELATIONSHIPS, SCHEME_NAMES, address_of

_UNION_LINK = re.compile(r"([A-Z]\d{9})(-\w+)?")
_NON_SORTING = re.compile("[\x88\x89\x98\x9c]")


class Line(NamedTuple):
    text: str
    url: str = ""
    note: str = ""
    """A label, which is translated."""


Description = dict[str, list[Line]]


def describe_authority(record: Record, linked: bool) -> Description:
    """Only a union record is `linked`: a library's own $3 leads nowhere here."""
    main = heading_field(record)
    years = main.texts("f") if main and main.tag == "200" else []
    return _tidy(
        {
            "Dates": [*map(Line, years), *map(_life_event, record.tagged("640"))],
            "In other languages": [_name(field, False) for field in _block(record, "7")],
            "Other forms": [_name(field, False) for field in _block(record, "4")],
            "Related names": [_name(field, linked) for field in _block(record, "5")],
            "Notes": [_text(field, "abcdef", "; ") for field in _block(record, "3")],
            "Sources": [_text(field, "ab", ": ") for field in record.tagged("810")],
            "On the web": _web_links(record),
        }
    )


def describe_book(record: Record, linked: bool) -> Description:
    def texts(tag: str, codes: str, separator: str) -> list[Line]:
        return [_text(field, codes, separator) for field in record.tagged(tag)]

    languages = [code for field in record.tagged("101") for code in field.texts("a")]
    return _tidy(
        {
            "Other title information": texts("200", "de", " : "),
            "Responsibility": texts("200", "fg", " ; "),
            "Names": [_name(field, linked) for field in _block(record, "7")],
            "Edition": texts("205", "ab", ", "),
            "Published": texts("210", "acd", ", ") + texts("214", "acd", ", "),
            "Extent": texts("215", "acd", " ; "),
            "Series": texts("225", "aeiv", " ; "),
            "ISBN": texts("010", "a", ""),
            "Language": [Line("", note=LANGUAGE_NAMES.get(code, code)) for code in languages],
            "Subjects": [_name(field, linked) for field in _block(record, "6") if field.tag < "620"],
            "Notes": [_text(field, "a", "; ") for field in _block(record, "3")],
            "On the web": _web_links(record),
        }
    )


def identifier_line(scheme: str, value: str, status: str = "") -> Line:
    name = SCHEME_NAMES.get(scheme, "")
    return Line(f"{name} {value}".strip(), address_of(scheme, value), "verified" * (status == "verified"))


def _tidy(description: Description) -> Description:
    tidied = {
        label: [line._replace(text=_NON_SORTING.sub("", line.text)) for line in lines if any(line)]
        for label, lines in description.items()
    }
    return {label: list(dict.fromkeys(lines)) for label, lines in tidied.items()}


def _block(record: Record, digit: str) -> Iterable[Field]:
    return (field for field in record.fields if field.tag[:1] == digit)


def _text(field: Field, codes: str, separator: str) -> Line:
    return Line(separator.join(text.strip(" ,;:/") for text in field.texts(codes)))


def _name(field: Field, linked: bool) -> Line:
    if field.tag[:1] == "7" and field.tag[1:] in ("01", "02"):
        field = field._replace(tag="700")
    link = _UNION_LINK.fullmatch(field.first("3")) if linked else None
    language = field.first("8")[-3:]
    note = RELATIONSHIPS.get(field.first("5")[:1], "") if field.tag < "600" else ""
    if field.tag[:1] == "7":
        note = LANGUAGE_NAMES.get(language, language)
    return Line(heading_text(field.without("pu")), AUTHORITIES.page(link[1]) if link else "", note)


def _life_event(field: Field) -> Line:
    """A place with its date, which is written as an era, YYYYMMDD and a mark of doubt. B.C. is left out."""
    date = re.fullmatch(r"[ #d]?(\d{4})(\d\d)?(\d\d)?[ #?]*", field.first("f"))
    parts = ["-".join(filter(None, date.groups()))] if date else []
    text = ", ".join([*parts, *field.texts("dcba")])
    return Line(text, note={"1": "born", "2": "died"}.get(field.indicators[:1], "") if text else "")


def _web_links(record: Record) -> list[Line]:
    """Any other scheme, such as javascript:, must not become a link."""
    return [
        Line(field.first("z") or url, url if re.match(r"https?://", url, re.IGNORECASE) else "")
        for field in record.tagged("856")
        for url in field.texts("u")
    ]

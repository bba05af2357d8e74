"""Identifiers of people in outside files: one way to validate and normalise them all."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple
from urllib.parse import unquote

from stdnum.iso7064 import mod_11_2

from concat_assets.marc.record import Field, Record
from concat_assets.names.text import clean_text

LOCAL = "local"
_LONGEST = 300


class Identifier(NamedTuple):
    scheme: str
    value: str
    """The normal form. For the scheme "local" it is (PREFIX)NUMBER."""
    valid: bool = True
    note: str = ""
    """Why it is invalid."""


class _Scheme(NamedTuple):
    prefixes: str
    """A pattern for its names in brackets or in $2."""
    address: str
    """A pattern for its URLs, up to the identifier."""
    shape: str
    normalise: Callable[[str], str]
    check: Callable[[str], bool] = bool


def _compact(text: str) -> str:
    return re.sub(r"^ISNI:?|[\s-]", "", text.upper()).replace("Х", "X")


def _lccn(text: str) -> str:
    """As the Library of Congress normalises them: n 79-21164 is n79021164."""
    head, hyphen, serial = text.replace(" ", "").lower().partition("/")[0].partition("-")
    return head + serial.zfill(6) if hyphen else head


def _bnf(text: str) -> str:
    """The eight digits that FRBNF numbers and ARKs share. Each adds a check character of its own."""
    found = re.fullmatch(r"(?:FRBNF|(?:ark:/12148/)?cb)?(\d{8})\w?", text, re.IGNORECASE)
    return found[1] if found else text


def _idref_checks(value: str) -> bool:
    total = sum(int(digit) * weight for digit, weight in zip(value, range(9, 1, -1), strict=False))
    return "0123456789X"[-total % 11] == value[8]


def _nlr(text: str) -> str:
    return re.sub(r"^RU[\\/ ]*NLR[\\/ ]*AUTH[\\/ ]*", "", text.upper())


_SCHEMES = {
    "isni": _Scheme("isni", r"isni\.org/(?:isni/)?", r"\d{15}[\dX]", _compact, mod_11_2.is_valid),
    "orcid": _Scheme("orcid", r"orcid\.org/", r"\d{15}[\dX]", _compact, mod_11_2.is_valid),
    "wikidata": _Scheme("wikidata|wkp|wd", r"wikidata\.org/(?:wiki|entity)/", r"Q[1-9]\d{0,11}", str.upper),
    "viaf": _Scheme("viaf", r"viaf\.org/(?:\w\w/)?viaf/", r"[1-9]\d{1,21}", _compact),
    "lc": _Scheme(
        "dlc|lc|lccn|lcnaf|naf",
        r"id\.loc\.gov/(?:authorities/(?:names/|subjects/)?|rwo/agents/)|lccn\.loc\.gov/",
        r"[a-z]{1,3}(?:\d{8}|\d{10})",
        _lccn,
    ),
    "gnd": _Scheme("de-588|gnd", r"d-nb\.info/gnd/", r"1\d{7,8}[\dX]|[1-9]\d{0,7}-[\dX]", str.upper),
    "bnf": _Scheme("bnf|frpbn|fr-751131015", r"bnf\.fr/(?=ark:/12148/cb)", r"\d{8}", _bnf),
    "idref": _Scheme("idref|sudoc|abes|ppn", r"idref\.fr/", r"\d{8}[\dX]", _compact, _idref_checks),
    "nlr": _Scheme("nlr|ru-?sprnb|рнб", "", r"\d{1,12}", _nlr),
    "nkc": _Scheme("nkc|cz-?prnk", "", r"[a-z]{2,6}\d{5,14}", str.lower),
    "nukat": _Scheme("nukat", "", r"n\d{8,10}", _lccn),
}
SCHEMES = tuple(_SCHEMES)
_BY_PREFIX = re.compile("|".join(f"(?P<{name}>{s.prefixes})" for name, s in _SCHEMES.items()), re.IGNORECASE)
_BY_ADDRESS = re.compile(
    r"(?:https?://)?(?:[\w-]+\.)?(?:"
    + "|".join(f"(?P<{name}>{scheme.address})" for name, scheme in _SCHEMES.items() if scheme.address)
    + ")",
    re.IGNORECASE,
)
_BY_SHAPE = re.compile(r"(?P<bnf>FRBNF\d{8}\w?$)|(?P<nlr>RU[\\/ ]*NLR[\\/ ]*AUTH)", re.IGNORECASE)
_PREFIXED = re.compile(r"\(([^()]+)\) ?(.+)")
_AGENCY_PATH = re.compile(r"([A-Z]{2}[\\/ ][\w-]+(?:[\\/ ][A-Z]+)?)[\\/ ](\w+)", re.IGNORECASE)


def identifier(scheme: str, text: str) -> Identifier:
    """The normal form of an identifier of one of SCHEMES, however it was written."""
    rules = _SCHEMES[scheme]
    text = clean_text(text)[:_LONGEST]
    if address := _BY_ADDRESS.match(text):
        text = re.sub(
            r"(?:\.html|/(?:id|about\S*)?)?(?:[#?]\S*)?$", "", unquote(text[address.end() :]), count=1
        )
    value = rules.normalise(text)
    if not re.fullmatch(rules.shape, value, re.ASCII):
        return Identifier(scheme, text, False, "it does not have the form of one")
    if not rules.check(value):
        return Identifier(scheme, value, False, "its check character is wrong")
    return Identifier(scheme, value)


def recognise(text: str, source: str = "") -> Identifier | None:
    """From a URL, a prefixed id such as (DLC)n79021164, or an id and its source. None if it names no file."""
    text = clean_text(text)
    if prefixed := _PREFIXED.fullmatch(text):
        source, text = prefixed[1], prefixed[2]
    found = _BY_ADDRESS.match(text) or _BY_SHAPE.match(text) or _BY_PREFIX.fullmatch(source.strip())
    if found and found.lastgroup and text:
        return identifier(found.lastgroup, text)
    if not source and (path := _AGENCY_PATH.fullmatch(text)):
        source, text = re.sub("[/ ]", r"\\", path[1]), path[2]
    if not source.strip() or not text or "://" in text:
        return None
    return Identifier(LOCAL, f"({source.strip().upper()}){text.replace(' ', '')}")


def identifiers_of(record: Record) -> list[Identifier]:
    """Each identifier that a UNIMARC authority record gives for its own entity, once."""
    found: dict[tuple[str, str], Identifier] = {}
    for field in record.fields:
        if field.tag < "040" or field.tag == "856":
            for each in _in_field(field, record):
                if each and each.value:
                    found.setdefault((each.scheme, each.value), each)
    return list(found.values())


def _in_field(field: Field, record: Record) -> Iterator[Identifier | None]:
    if field.tag == "010":
        yield from (identifier("isni", text) for text in field.texts("a"))
        # A valid number in $z was set aside by a cataloguer, and is not this person's.
        yield from (wrong for text in field.texts("z") if not (wrong := identifier("isni", text)).valid)
    elif field.tag in ("017", "033", "035"):
        yield from (recognise(text, field.first("2")) for text in field.texts("a"))
    elif field.tag in ("001", "003", "856"):
        agency = record.control("003") if field.tag == "001" else ""
        for text in field.texts("u") or [field.value]:
            # A library's own numbers are in the crosswalk; only a national file's count here.
            known = recognise(text, agency if _BY_PREFIX.fullmatch(agency) else "")
            if known and known.valid and (known.scheme != LOCAL or field.tag == "001"):
                yield known

"""IRBIS books to UNIMARC. IRBIS follows RUSMARC loosely: many tags agree, and many subfields do not."""

import re
from collections.abc import Iterator

from concat_assets.catalog.conversion.coded import general_data, leader
from concat_assets.catalog.conversion.origins import MARK
from concat_assets.marc.entered import with_date_entered
from concat_assets.marc.record import Field, Record, Subfield

_PERSON = "abg1cdfp3", "abgccdfp3"
_BODY = "abcdefn3", "abcdefd3"
_SUBJECT = "abcdgeoh93", "axxxyyyzj3"

# IRBIS tag: UNIMARC tag, indicators, and the subfield codes before and after. "*" is text before any code.
_RULES = {
    "010": ("010", "  ", "abdz", "abdz"),
    "011": ("011", "  ", "*a", "aa"),
    "020": ("020", "  ", "ab", "ab"),
    "102": ("102", "  ", "*", "a"),
    "205": ("205", "  ", "abf", "abf"),
    "210": ("210", "  ", "axycd", "aaacd"),
    "225": ("225", "1 ", "aefiv", "aefiv"),
    "230": ("230", "  ", "a", "a"),
    "300": ("300", "  ", "*a", "aa"),
    "314": ("314", "  ", "*a", "aa"),
    "320": ("320", "  ", "*a", "aa"),
    "327": ("327", "1 ", "*a", "aa"),
    "328": ("328", "  ", "*a", "aa"),
    "330": ("464", " 0", "cfe", "tao"),
    "331": ("330", "  ", "*a", "aa"),
    "421": ("421", " 0", "a", "t"),
    "422": ("422", " 0", "a", "t"),
    "454": ("454", " 0", "a", "t"),
    "463": ("463", " 0", "cjvhsw", "tdvhp0"),
    "481": ("481", " 0", "xcfdgh", "atfcnd"),
    "510": ("510", "1 ", "dz", "az"),
    "517": ("517", "1 ", "a", "a"),
    "600": ("600", " 1", *_PERSON),
    "601": ("601", "02", *_BODY),
    "606": ("606", "  ", *_SUBJECT),
    "607": ("607", "  ", *_SUBJECT),
    "610": ("610", "0 ", "*a", "aa"),
    "621": ("686", "  ", "*", "a"),
    "675": ("675", "  ", "*a", "aa"),
    "700": ("700", " 1", *_PERSON),
    "701": ("701", " 1", *_PERSON),
    "702": ("702", " 1", *_PERSON),
    "710": ("710", "02", *_BODY),
    "711": ("711", "02", *_BODY),
    "903": ("035", "  ", "*", "a"),
    "910": ("852", "  ", "dbh", "bmm"),
    "922": ("464", " 0", "cfge", "tafo"),
    "923": ("464", " 0", "ih", "tv"),
    "951": ("856", "4 ", "iat", "uf2"),
    "961": ("701", " 1", *_PERSON),
    "962": ("711", "02", *_BODY),
    "964": ("686", "  ", "*", "a"),
    "971": ("711", "12", *_BODY),
}
_SCHEMES = {"621": "rubbk", "964": "rugasnti"}
_LEVELS = {"ASP": "a", "AUNTD": "a", "J": "s"}


def from_irbis(record: Record, language: str) -> Record:
    """Edit history, loans and reading lists stay in the raw record."""
    source = Record(record.leader, tuple(map(_plain, record.fields)))
    fields = [field for field in record.fields if field.tag == "001"]
    for field in source.fields:
        if field.tag in _RULES:
            fields.append(_by_rule(field))
    fields += _description(source)
    if languages := tuple(("a", text) for f in source.tagged("101") for text in f.texts("*a")):
        fields.append(Field("101", "0 ", languages))
    date = source.first("210", "d") or source.first("461", "h") or source.first("934", "*")
    fields.append(general_data(date, source.first("200", "a") or source.first("461", "c"), language))
    level = _LEVELS.get(source.first("920", "*").upper(), "m")
    hierarchy = "2" if source.tagged("461", "463", "933") else "0"
    book = Record(leader(level, hierarchy), tuple(sorted(fields, key=lambda field: field.tag)))
    return with_date_entered(book, record.control("005"), *(edit.first("a") for edit in source.tagged("907")))


def _plain(field: Field) -> Field:
    subfields = [("*", field.value), *((code.lower() or "*", text) for code, text in field.subfields)]
    return Field(field.tag.zfill(3), "  ", tuple((c, text.strip()) for c, text in subfields if text.strip()))


def _moved(field: Field, before: str, after: str) -> list[Subfield]:
    """IRBIS stores subfields in any order, so they are put in the rule's."""
    return [(new, text) for old, new in zip(before, after, strict=True) for text in field.texts(old)]


def _by_rule(field: Field) -> Field:
    tag, indicators, before, after = _RULES[field.tag]
    subfields = _moved(field, before + MARK, after + MARK)
    if (before, after) == _PERSON:
        subfields += [("4", role[:3]) for role in field.texts("456") if role[:3].isdecimal()]
        if field.first("9") == "1" and not field.texts("bg"):
            indicators = " 0"
    if field.tag in _SCHEMES:
        subfields.append(("2", _SCHEMES[field.tag]))
    return Field(tag, indicators, tuple(subfields))


def _description(source: Record) -> Iterator[Field]:
    """Title and extent. A volume keeps its set's description in 461, and an issue has only numbers."""
    for field in source.tagged("200"):
        if field.first("a"):
            yield Field("200", "1 ", tuple(_moved(field, "abefg", "abefg") + _own_number(field, source)))
        else:
            yield Field("200", "0 ", tuple(_moved(field, "vefg", "aefg")))
    for field in source.tagged("461")[:1]:
        number = [("v", text) for text in [source.first("200", "v")] if text]
        yield Field("461", " 0", tuple(_moved(field, "xcefpdgi", "atofecny") + number))
    if journal := source.first("933", "*"):
        numbers = [source.first(tag, "*") for tag in ("934", "935", "936")]
        number = [("v", ", ".join(filter(None, numbers)))]
        yield Field("200", "0 ", (("a", number[0][1]),))
        yield Field("461", " 0", (("0", journal), *number))
    for field in source.tagged("215"):
        yield Field("215", "  ", tuple(_extent(field)))


def _own_number(title: Field, source: Record) -> list[Subfield]:
    return [] if source.tagged("461") else _moved(title, "v", "h")


def _extent(field: Field) -> Iterator[Subfield]:
    # The unit has a subfield of its own and is pages by default; ^D is the size or the print run.
    if extent := field.first("a"):
        unit = field.first("1") or ("с." if re.search(r"[\d\]]$", extent) else "")
        yield "a", f"{extent} {unit}".strip()
    yield from _moved(field, "c0e", "cce")
    if re.fullmatch(r"\d\d ?(см|cm)\.?", field.first("d")):
        yield "d", field.first("d")

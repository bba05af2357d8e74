"""Authority records of any format as UNIMARC that declares Unicode and its true entity type."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from concat_assets.marc.entered import with_date_entered
from concat_assets.marc.entities import entity_type
from concat_assets.marc.irbis_authorities import irbis_to_unimarc
from concat_assets.marc.raw import Format
from concat_assets.marc.record import Field, Record
from concat_assets.marc.xslt import transform

STYLESHEET = "marc21-authorities-to-unimarc.xsl"
NO_HEADING = {
    "marc21": "it has no heading: no 1XX field with text",
    "unimarc": "it has no heading: no 2XX field with text",
    "irbis": "it has no heading: no field 210 with text",
}

_CYRILLIC = {"ukr", "rus", "bel", "bul", "mac", "srp", "kaz", "kir", "tgk", "tat", "bak", "chv", "mon", "chu"}


class Converted(NamedTuple):
    record: Record
    entity_type: str
    """Empty if the record has no heading, which makes it useless."""
    unconverted: Mapping[tuple[str, str], int]
    """How often each source tag and subfield code found no place. A control field's code is empty."""


def to_unimarc(
    records: Sequence[Record], ids: Sequence[str], format: Format, language: str
) -> list[Converted]:
    """`language` is the language of cataloguing of records that state none."""
    if format == "marc21":
        results = map(
            _without_report, transform(STYLESHEET, records, {"language": language, "report": "yes"})
        )
    else:
        results = map(irbis_to_unimarc if format == "irbis" else _from_unimarc, records)
    converted = []
    for (record, left), record_id in zip(results, ids, strict=True):
        entity = entity_type(record)
        fields = _with_unicode(_with_id(record.fields, record_id), language)
        dated = with_date_entered(Record(_leader(record.leader, entity), fields))
        converted.append(Converted(dated, entity, Counter(left) if left else {}))
    return converted


def _without_report(record: Record) -> tuple[Record, list[tuple[str, str]]]:
    left = [field.value.partition("$")[::2] for field in record.fields if field.tag == "LEFT"]
    if left:
        record = Record(record.leader, tuple([field for field in record.fields if field.tag != "LEFT"]))
    return record, left


def _from_unimarc(record: Record) -> tuple[Record, list[tuple[str, str]]]:
    """Only what no MARC file could hold again is left out: odd tags, and text outside any subfield."""
    fields: list[Field] = []
    left: list[tuple[str, str]] = []
    for field in record.fields:
        tag, indicators, subfields, value = field
        if not _is_tag(tag) or (tag < "010") == bool(indicators):
            left += [(tag, code) for code, _ in subfields] or [(tag, "")]
        elif not indicators or (subfields and not value):
            fields.append(field)
        else:
            left += [(tag, "")] if value else []
            fields += [field._replace(value="")] if subfields else []
    return Record(record.leader, tuple(fields)), left


@lru_cache(maxsize=2000)
def _is_tag(tag: str) -> bool:
    return len(tag) == 3 and tag.isascii() and tag.isalnum()


def _leader(source: str, entity: str) -> str:
    status = source[5:6] if source[5:6] in ("c", "d") else "n"
    kind = source[6:7] if source[6:7] in ("y", "z") else "x"
    level = "3" if source[17:18] == "3" else " "
    return f"00000{status}{kind}  {entity or ' '}2200000{level}  450 "


def _with_id(fields: tuple[Field, ...], record_id: str) -> list[Field]:
    others = [field for field in fields if field.tag != "001"]
    return [Field("001", "", (), record_id), *others] if record_id else others


def _with_unicode(fields: list[Field], language: str) -> tuple[Field, ...]:
    """Koha reads a record as Unicode only if 100 $a says so."""
    place = next((place for place, field in enumerate(fields) if field.tag == "100"), None)
    if place is None:
        place = next((place for place, field in enumerate(fields) if field.tag > "100"), len(fields))
        fields.insert(place, Field("100", "  "))
    stated = fields[place].first("a")
    if len(stated) != 24 or stated[13:21] != "50      ":
        changed = next((field.value[:8] for field in fields if field.tag == "005"), "")
        script = "ca" if (stated[9:12].strip() or language) in _CYRILLIC else "ba"
        usual = f"{changed:8}a{language}y50      {script}0"
        coded = stated[:24] + usual[len(stated) :]
        subfields = (("a", f"{coded[:13]}50      {coded[21:]}"), *fields[place].without("a").subfields)
        fields[place] = Field("100", "  ", subfields)
    return tuple(fields)

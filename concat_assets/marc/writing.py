"""Records as ISO 2709, MARCXML and MARC-in-JSON, always in UTF-8."""

import re
from collections.abc import Iterable
from typing import IO, Any

from concat_assets.errors import ConcatError
from concat_assets.marc.record import Field, Record

MARCXML_NAMESPACE = "http://www.loc.gov/MARC21/slim"
MARCXML_START = f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{MARCXML_NAMESPACE}">\n'.encode()
MARCXML_END = b"</collection>\n"
MAX_RECORD_BYTES, MAX_FIELD_BYTES = 99_999, 9_999
ILLEGAL_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_NEEDS_ESCAPE = re.compile('[&<>"\x00-\x1f\ud800-\udfff\ufffe\uffff]')
ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
_DELIMITERS = re.compile("[\x00\x1d\x1e\x1f]")
_UNSOUND = re.compile("[\x00\x1d\x1e\x1f](?:(?<!\x1f)|[^ -~])")
_NOT_ONE_BYTE = re.compile("[^ -~]")


class TooLongError(ConcatError):
    """ISO 2709 has five digits for a record's length and four for a field's."""


def to_iso2709(record: Record) -> bytes:
    bodies = _bodies(record)
    entries, start = [], 0
    for field, body in zip(record.fields, bodies, strict=True):
        tag, size = field.tag, len(body)
        if size > MAX_FIELD_BYTES:
            raise _too_long(record, f"field {tag}", size, MAX_FIELD_BYTES)
        entries.append((tag if len(tag) == 3 else f"{tag:0>3.3}") + str(size * 100_000 + start).zfill(9))
        start += size
    base = 25 + 12 * len(bodies)
    if base + start + 1 > MAX_RECORD_BYTES:
        raise _too_long(record, "the record", base + start + 1, MAX_RECORD_BYTES)
    leader = record.leader.ljust(24)
    head = f"{base + start + 1:05}{leader[5:10]}22{base:05}{leader[17:20]}450{leader[23]}{''.join(entries)}"
    if not (head.isascii() and head.isprintable()):
        head = _NOT_ONE_BYTE.sub(" ", head)
    return b"".join([head.encode(), b"\x1e", *bodies, b"\x1d"])


def _bodies(record: Record) -> list[bytes]:
    """Each field with its terminator. The record is checked as a whole, since nearly all are sound."""
    texts = [
        "\x1f".join([indicators, *map("".join, subfields)]) if indicators else value
        for _, indicators, subfields, value in record.fields
    ]
    whole = "".join(texts)
    if (
        whole.count("\x1f") != sum([len(field.subfields) for field in record.fields])
        or _UNSOUND.search(whole)
        or _NOT_ONE_BYTE.search("".join([field.indicators for field in record.fields]))
    ):
        texts = list(map(_mended_text, record.fields))
    return [f"{text}\x1e".encode(errors="ignore") for text in texts]


def _mended_text(field: Field) -> str:
    """Delimiters in the text, or the two bytes of a Cyrillic indicator or code, would shift the rest."""
    if field.is_control:
        return _DELIMITERS.sub("", field.value)
    return _NOT_ONE_BYTE.sub(" ", field.indicators) + "".join(
        f"\x1f{_NOT_ONE_BYTE.sub('?', code)}{_DELIMITERS.sub('', text)}" for code, text in field.subfields
    )


def _too_long(record: Record, what: str, size: int, limit: int) -> TooLongError:
    return TooLongError(
        f"Record {record.control('001')}: {what} takes {size:,} bytes, and ISO 2709 allows {limit:,}. "
        "MARCXML has no such limit."
    )


def to_marcxml(record: Record, namespace: bool = False) -> str:
    """One `record` element. It needs `namespace` unless it goes inside an element that declares it."""
    parts = [f'<record xmlns="{MARCXML_NAMESPACE}">' if namespace else "<record>"]
    parts.append(f"<leader>{_escape(record.leader)}</leader>")
    for tag, indicators, subfields, value in record.fields:
        if not tag.isalnum():
            tag = _escape(tag)
        if not indicators:
            parts.append(f'<controlfield tag="{tag}">{_escape(value)}</controlfield>')
            continue
        first, second = indicators[0], indicators[1:2] or " "
        if indicators != "  " and _NEEDS_ESCAPE.search(indicators):
            first, second = _escape(first) or " ", _escape(second) or " "
        parts.append(f'<datafield tag="{tag}" ind1="{first}" ind2="{second}">')
        for code, text in subfields:
            if _NEEDS_ESCAPE.search(code + text):
                code, text = _escape(code), _escape(text)
            parts.append(f'<subfield code="{code}">{text}</subfield>')
        parts.append("</datafield>")
    parts.append("</record>")
    return "".join(parts)


def _escape(text: str) -> str:
    if not _NEEDS_ESCAPE.search(text):
        return text
    return _NEEDS_ESCAPE.sub(lambda match: ESCAPES.get(match[0], ""), text)


def to_marc_in_json(record: Record) -> dict[str, Any]:
    """A value for json.dumps. The way back is syntaxes.marc_in_json.from_marc_in_json."""
    return {"leader": record.leader, "fields": [{field.tag: _json_body(field)} for field in record.fields]}


def _json_body(field: Field) -> str | dict[str, Any]:
    if field.is_control:
        return field.value
    subfields = [{code: text} for code, text in field.subfields]
    return {"ind1": field.indicators[0], "ind2": field.indicators[1:2] or " ", "subfields": subfields}


def marcxml_line(record: Record) -> bytes:
    """A record as it stands between MARCXML_START and MARCXML_END."""
    return f"{to_marcxml(record)}\n".encode()


def write_marcxml(records: Iterable[Record], file: IO[bytes]) -> None:
    file.write(MARCXML_START)
    file.writelines(map(marcxml_line, records))
    file.write(MARCXML_END)


def write_iso2709(records: Iterable[Record], file: IO[bytes]) -> None:
    file.writelines(map(to_iso2709, records))

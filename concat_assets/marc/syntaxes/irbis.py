"""IRBIS text export: `#210: ^AФранко^BІ. Я.`, with `*****` after each record.

The leader is empty, tags have three digits, subfield codes are in lower case and indicators are blank.
Text before the first `^`, or in a field without subfields, is the field's `value`.
"""

import re
from collections.abc import Iterable, Iterator

from concat_assets.marc.charsets import decode
from concat_assets.marc.record import Field, Record
from concat_assets.marc.syntaxes.pieces import CutOffError, Parsed, RecordError, cut, lines_of

_END = re.compile(rb"[\r\n][ \t]*\*{5}(?=\s)")
_LINE = re.compile(r"\s*#(\d{1,9}): ?(.*)", re.ASCII | re.DOTALL)
_ID = re.compile(rb"#0*1: *([^\r\n]*)")


def split(chunks: Iterable[bytes]) -> Iterator[bytes]:
    for piece, is_last in cut(chunks, _END):
        data = piece.strip(b" \t\r\n\x1a\x00")
        if is_last and data and not data.endswith(b"*****"):
            raise CutOffError
        if data.strip(b"*"):
            yield data


def parse(data: bytes, encoding: str) -> Parsed:
    fields = []
    for line in lines_of(decode(data, encoding).removesuffix("*****")):
        match = _LINE.match(line)
        if not match:
            raise RecordError(f'the line "{line[:40]}" does not start with # and a tag')
        fields.append(irbis_field(f"{int(match[1]):03}", match[2]))
    return Record("", tuple(fields)), ()


def irbis_field(tag: str, text: str) -> Field:
    value, *parts = text.split("^")
    subfields = tuple((part[0].lower()[0], part[1:]) for part in parts if part)
    return Field(tag, "  " if subfields else "", subfields, value)


def salvage_id(data: bytes) -> bytes:
    return match[1] if (match := _ID.search(data)) else b""

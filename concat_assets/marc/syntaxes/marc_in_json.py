"""MARC-in-JSON: one record, an array of them, or one a line."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from concat_assets.marc.charsets import decode
from concat_assets.marc.record import Field, Record
from concat_assets.marc.syntaxes.pieces import CutOffError, Parsed, RecordError, cut

# Inside a JSON string a quotation mark is escaped, so this is found only where a record starts.
_START = re.compile(rb'(?=\{\s*(?:"\w+"\s*:\s*(?:"[^"]*"|[\w.-]+)\s*,\s*){0,9}"(?:leader|fields)"\s*:)')
_ID = re.compile(rb'"001"\s*:\s*"([^"]*)"')
_BETWEEN = b", \t\r\n\x00\x1a"
# A number is text here, and keeps its digits.
_DECODER = json.JSONDecoder(strict=False, parse_int=str, parse_float=str)


def split(chunks: Iterable[bytes]) -> Iterator[bytes]:
    unclosed = 0
    for number, (piece, is_last) in enumerate(cut(chunks, _START)):
        end = _record_end(piece)
        if end:
            yield piece[:end]
        # What follows a record is an array's or a wrapper's punctuation, or else a damaged record.
        rest = piece[end:].strip(_BETWEEN)
        opened = rest.count(b"[") + rest.count(b"{") - rest.count(b"]") - rest.count(b"}")
        is_damaged = b'"subfields"' in rest or (not end and _START.match(piece)) or (end and opened > 0)
        if is_last or (number == 0 and not is_damaged):
            unclosed += opened
        if is_last and unclosed > 0:
            raise CutOffError
        if is_damaged:
            yield rest


def _record_end(piece: bytes) -> int:
    if not _START.match(piece):
        return 0
    try:
        # Latin-1 keeps one character to a byte, whatever the true encoding.
        return _DECODER.raw_decode(piece.decode("latin-1"))[1]
    except (ValueError, RecursionError):
        return 0


def parse(data: bytes, encoding: str) -> Parsed:
    text = decode(data, encoding)
    try:
        return from_marc_in_json(_DECODER.decode(text)), ()
    except RecursionError as error:
        raise RecordError("it is nested too deeply to be a record") from error
    except json.JSONDecodeError as error:
        raise RecordError(f"it is not valid JSON: {error.msg}") from error


def from_marc_in_json(value: Any) -> Record:
    try:
        fields = tuple(_field(tag, body) for field in value["fields"] for tag, body in field.items())
        record = Record(_text(value.get("leader")), fields)
    except (KeyError, TypeError, AttributeError, UnicodeError) as error:
        raise RecordError("it is JSON, but not laid out as MARC-in-JSON") from error
    if not fields:
        raise RecordError("it holds no MARC fields")
    return record


def _field(tag: str, body: Any) -> Field:
    if not isinstance(body, dict):
        return Field(_text(tag), value=_text(body))
    indicators = (_text(body.get("ind1")) or " ")[0] + (_text(body.get("ind2")) or " ")[0]
    subfields = tuple((_text(code), _text(text)) for part in body["subfields"] for code, text in part.items())
    for code, _ in subfields:
        if len(code) != 1:
            raise RecordError(
                f'field {_text(tag)[:20]} has the subfield code "{code[:20]}", which is not one character'
            )
    return Field(_text(tag), indicators, subfields)


def _text(value: Any) -> str:
    if isinstance(value, list | dict):
        raise TypeError
    text = "" if value is None else str(value)
    text.encode()  # JSON can spell half of a surrogate pair, which no table could hold.
    return text


def salvage_id(data: bytes) -> bytes:
    return match[1] if (match := _ID.search(data)) else b""

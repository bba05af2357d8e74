"""Decodes MARC-8 by pymarc's tables.

pymarc's own decoder knows each set in only one half of the bytes, and puts a blank for what it cannot
find. That costs a Ukrainian name its І, Ї, Є and Ґ, as YAZ writes them.
"""

import re
import unicodedata

from pymarc.marc8_mapping import CODESETS, ODD_MAP

_BASIC_LATIN, _ANSEL, _EAST_ASIAN = b"BE1"
_TEXT = re.compile(rb"[^\x1d\x1e\x1f\r\n]+")
_ESCAPE = re.compile(rb"\x1b\$?(?:[(,]|(?P<upper>[)-]))?!?(?P<set>[1-4BENQSbgps])")
_REFERENCE = re.compile(r"&#x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4});")


def decode_marc8(data: bytes) -> str:
    # Each subfield starts again in the default sets, so that its code is always ASCII.
    text = _TEXT.sub(lambda match: _subfield(match[0]), data).decode()
    return _REFERENCE.sub(lambda match: chr(int(match[1], 16)) if match[1] >= "0020" else "", text)


def _subfield(data: bytes) -> bytes:
    if data.isascii() and b"\x1b" not in data:
        return data
    halves = [_BASIC_LATIN, _ANSEL]
    letters: list[str] = []
    accents: list[str] = []
    place = 0
    while place < len(data):
        if data[place] == 0x1B and (escape := _ESCAPE.match(data, place)):
            halves[bool(escape["upper"])] = _BASIC_LATIN if escape["set"] == b"s" else escape["set"][0]
            place = escape.end()
            continue
        code, is_accent, width = _character(data, place, halves[data[place] >> 7])
        place += width
        if is_accent:
            accents.append(chr(code))
        else:
            letters += [chr(code), *accents]
            accents.clear()
    return unicodedata.normalize("NFC", "".join(letters + accents)).encode()


def _character(data: bytes, place: int, charset: int) -> tuple[int, int, int]:
    """Its code point, whether it is an accent for the next letter, and how many bytes it takes."""
    byte, width = data[place], 1
    if byte <= 0x20 and byte != 0x1B:
        return byte, False, width
    if 0x80 <= byte <= 0xA0:
        found = CODESETS[_ANSEL].get(byte)
    elif charset == _EAST_ASIAN:
        width = 3
        code = int.from_bytes(data[place : place + width]) & 0x7F7F7F
        found = (ODD_MAP[code], False) if code in ODD_MAP else CODESETS[charset].get(code)
    else:
        found = CODESETS[charset].get(byte) or CODESETS[charset].get(byte ^ 0x80)
    if not found or byte == 0x1B:
        raise UnicodeDecodeError("marc-8", data, place, place + 1, f"it has no character {byte:#04x}")
    return found[0], found[1], width

"""The mnemonic text of MARCMaker and MarcEdit (.mrk): `=100  1\\$aFranko, Ivan`."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain

from concat_assets.marc.charsets import decode
from concat_assets.marc.record import Field, Record
from concat_assets.marc.syntaxes.pieces import (
    CutOffError,
    Parsed,
    RecordError,
    cut,
    lines_of,
    two_indicators,
)

_BEFORE_LEADER = rb"[\r\n](?=[ \t]{0,9}=(?:LDR|000)[ \t])"
_BLANK_LINE = rb"(?:\n|\r(?!\n))[ \t]{0,99}[\r\n]"
_DOUBLE_SPACED = re.compile(rb"\s*=(?:LDR|000)[^\r\n]*\r?%b\s*=\d" % _BLANK_LINE)
_LEADER_ONLY = re.compile(rb"=(?:LDR|000) [^\r\n]*")
_HALF_A_TAG = re.compile(rb"[\r\n]=(?:\w{0,2}\s*|\w{3} *)\Z")
_LINE = re.compile(r"\s*=(\w{3})(?: {1,2}|\t|$)(.*)", re.DOTALL)
_ID = re.compile(rb"=001 +([^\r\n]*)")
_SIGNS = {
    "dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}", "copy": "©", "reg": "®", "deg": "°", "pound": "£",
    "aelig": "æ", "AElig": "Æ", "oelig": "œ", "OElig": "Œ", "ostrok": "ø", "Ostrok": "Ø", "lstrok": "ł",
    "Lstrok": "Ł", "dstrok": "đ", "Dstrok": "Đ", "thorn": "þ", "THORN": "Þ", "eth": "ð", "inodot": "ı",
    "softsign": "ʹ", "hardsign": "ʺ", "mlprime": "ʹ", "mlPrime": "ʺ", "mlrhring": "ʼ", "mllhring": "ʻ",
    "alif": "ʼ", "ayn": "ʻ", "middot": "·", "iexcl": "¡", "iquest": "¿", "flat": "♭", "sharp": "♯",
}  # fmt: skip
_ACCENTS = {
    "grave": "\u0300", "acute": "\u0301", "circ": "\u0302", "tilde": "\u0303", "macr": "\u0304",
    "breve": "\u0306", "dot": "\u0307", "uml": "\u0308", "diaer": "\u0308", "ring": "\u030a",
    "dblac": "\u030b", "caron": "\u030c", "dotb": "\u0323", "commab": "\u0326", "cedil": "\u0327",
    "ogon": "\u0328", "under": "\u0332", "llig": "\ufe20", "rlig": "\ufe21",
}  # fmt: skip
_ACCENT = "|".join(_ACCENTS)
_MNEMONIC = re.compile(rf"((?:\{{(?:{_ACCENT})\}}){{0,3}})(?:\{{(\w+|U\+[0-9A-F]{{4}})\}}|(?<=\}})([^{{]))")


def split(chunks: Iterable[bytes]) -> Iterator[bytes]:
    chunks = iter(chunks)
    head = next(chunks, b"")
    boundary = _BEFORE_LEADER if _DOUBLE_SPACED.match(head) else b"%b|%b" % (_BEFORE_LEADER, _BLANK_LINE)
    for piece, is_last in cut(chain([head], chunks), re.compile(boundary)):
        data = piece.strip(b"\r\n\x1a\x00")
        if is_last and (_HALF_A_TAG.search(piece[-9:]) or _LEADER_ONLY.fullmatch(data)):
            raise CutOffError
        if data.strip():
            yield data


def parse(data: bytes, encoding: str) -> Parsed:
    leader, fields = "", []
    for line in lines_of(decode(data, encoding)):
        match = _LINE.match(line)
        if not match:
            raise RecordError(f'the line "{line[:40]}" does not start with = and a tag')
        tag, text = match.groups()
        if tag in ("LDR", "000"):
            leader = text.replace("\\", " ")[:24]
        elif "$" not in text[:3]:
            fields.append(Field(tag, value=_spelled_out(text.replace("\\", " "))))
        else:
            head, *parts = text.split("$")
            subfields = tuple((part[0], _spelled_out(part[1:])) for part in parts if part)
            fields.append(Field(tag, two_indicators(head.replace("\\", " ")), subfields))
    if not fields:
        raise RecordError("it holds no MARC fields")
    return Record(leader, tuple(fields)), ()


def _spelled_out(text: str) -> str:
    return _MNEMONIC.sub(_character, text) if "{" in text else text


def _character(match: re.Match[str]) -> str:
    """As in MARC-8, accents stand before their letter."""
    accents = "".join(_ACCENTS[name] for name in re.findall(r"\w+", match[1]))
    letter = match[3] or _named(match[2])
    return unicodedata.normalize("NFC", letter + accents) if accents else letter


def _named(name: str) -> str:
    if name.startswith("U+") and not "D800" <= name[2:] <= "DFFF":
        return chr(int(name[2:], 16))
    if name[1:] in _ACCENTS:
        return unicodedata.normalize("NFC", name[0] + _ACCENTS[name[1:]])
    return _SIGNS.get(name, f"{{{name}}}")


def salvage_id(data: bytes) -> bytes:
    return match[1] if (match := _ID.search(data)) else b""

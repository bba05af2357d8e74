"""ISO 2709. The terminators are trusted over the lengths, which editors and recoding leave stale."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from concat_assets.marc.charsets import decode
from concat_assets.marc.record import Field, Record, new_field
from concat_assets.marc.syntaxes.pieces import CutOffError, Parsed, RecordError, cut, two_indicators

_END = re.compile(rb"\x1d")
_FILLER = b"\r\n\t \x00\x1a"
_BOM = b"\xef\xbb\xbf"
_ENTRY = re.compile(r"(...)(\d{9})", re.ASCII | re.DOTALL)
_SUBFIELD = re.compile("\x1f([^\x1f])([^\x1f]*)")
_DIRECTORY = re.compile(rb"(?:[0-9A-Za-z]{3}\d{9})+\x1e")
_LEADER = re.compile(rb"(?=(\d{5})[^\x1e\x1f]{5}22(\d{5})[^\x1e\x1f]{7}\w{3}\d{9})")

Entry = tuple[str, str]
"""A tag, and nine digits: the field's length and its start."""


def split(chunks: Iterable[bytes]) -> Iterator[bytes]:
    for piece, is_last in cut(chunks, _END):
        piece = _without_filler(piece)
        if is_last:
            piece = piece.rstrip(_FILLER)
            # Some programs leave out only the last terminator.
            if piece[:1].isdigit() and piece[:5] != b"%05d" % (len(piece) + 1):
                raise CutOffError
        if piece[:5] == b"%05d" % len(piece):
            yield piece
        elif piece.strip(_FILLER + b"\x1d"):
            yield from _run_together(piece)


def _without_filler(piece: bytes) -> bytes:
    if piece[:1].isdigit():
        return piece
    bare = piece.lstrip(_FILLER).removeprefix(_BOM)
    blank_length = piece[: len(piece) - len(bare)].endswith(b" " * 5) and not bare[:1].isdigit()
    return b" " * 5 + bare if blank_length and bare else bare


def _run_together(piece: bytes) -> Iterator[bytes]:
    """A record that lost its end is followed at once by the next one's leader."""
    start = 0
    for match in _LEADER.finditer(piece, 1):
        base = match.start() + int(match[2])
        if piece[base - 1 : base] == b"\x1e" and _DIRECTORY.fullmatch(piece, match.start() + 24, base):
            yield piece[start : match.start()]
            start = match.start()
    yield piece[start:]


def parse(data: bytes, encoding: str) -> Parsed:
    head, found, body = data.removesuffix(b"\x1d").partition(b"\x1e")
    if not found or len(head) < 24:
        raise RecordError("it has no ISO 2709 leader and directory")
    leader, entries = _leader_and_directory(head, encoding)
    texts = decode(body, encoding).split("\x1e")
    sizes = list(map(len, body.split(b"\x1e")))
    if not texts[-1].strip():
        del texts[-1], sizes[-1]
    elif not data.endswith(b"\x1d"):
        raise RecordError("it breaks off in the middle of a field")
    notes: tuple[str, ...] = ()
    if not _in_order(entries, sizes):
        places = _places(entries, sizes)
        if places is None:
            places, note = _recovered_places(entries, texts)
            notes = (note,)
        texts = [texts[place] for place in places]
    return Record(leader, tuple(map(_field, entries, texts))), notes


def _leader_and_directory(head: bytes, encoding: str) -> tuple[str, list[Entry]]:
    try:
        text = head.decode("ascii") if head.isascii() else decode(head, encoding)
    except UnicodeError:
        text = head.decode("ascii", "replace")
    entries = _ENTRY.findall(text, 24)
    if not entries or len(entries) * 12 != len(text) - 24:
        raise RecordError("its directory is damaged")
    return text[:24], entries


def _in_order(entries: Sequence[Entry], sizes: list[int]) -> bool:
    """Each entry points to the next stretch of the data, as in nearly every record."""
    start = 0
    for (_, span), size in zip(entries, sizes, strict=False):
        if divmod(int(span), 100_000) != (size + 1, start):
            return False
        start += size + 1
    return len(entries) == len(sizes)


def _places(entries: Sequence[Entry], sizes: list[int]) -> list[int] | None:
    """Which stretch of the data each entry points to, or None if any points elsewhere."""
    lengths = [size + 1 for size in sizes]
    known = {
        span: place for place, span in enumerate(zip(lengths, accumulate(lengths, initial=0), strict=False))
    }
    try:
        places = [known[divmod(int(span), 100_000)] for _, span in entries]
    except KeyError:
        return None
    return places if len(set(places)) == len(sizes) else None


def _recovered_places(entries: Sequence[Entry], texts: list[str]) -> tuple[list[int], str]:
    if (places := _places(entries, list(map(len, texts)))) is not None:
        return places, "lengths are counted in characters, not bytes; read by the field terminators"
    if len(entries) != len(texts):
        raise RecordError(f"its directory lists {len(entries)} fields, but its data holds {len(texts)}")
    places = [0] * len(entries)
    for place, number in enumerate(sorted(range(len(entries)), key=lambda number: entries[number][1][4:])):
        if entries[number][0] < "010" and texts[place][2:3] == "\x1f":
            raise RecordError("its directory does not fit its data")
        places[number] = place
    return places, "the directory does not fit the data; read by the field terminators"


def _field(entry: Entry, text: str) -> Field:
    head, delimiter, _ = text.partition("\x1f")
    if not delimiter:
        return new_field((entry[0], "", (), text))
    indicators = head if len(head) == 2 else two_indicators(head)
    return new_field((entry[0], indicators, tuple(_SUBFIELD.findall(text)), head[2:]))


def salvage_id(data: bytes) -> bytes:
    """The first field, if the directory calls it 001."""
    fields = data.split(b"\x1e", 2)
    is_id = data[24:27] == b"001" and data[31:36] == b"00000" and len(fields) == 3
    return fields[1] if is_id and data[27:31] == b"%04d" % (len(fields[1]) + 1) else b""

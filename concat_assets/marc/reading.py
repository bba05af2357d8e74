"""Records from files and replies, whatever their syntax and encoding."""

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from concat_assets.errors import ConcatError
from concat_assets.marc import detection
from concat_assets.marc.charsets import canonical
from concat_assets.marc.files import matching_files, unpacked
from concat_assets.marc.raw import BrokenRecord, RawRecord, Syntax
from concat_assets.marc.record import Record
from concat_assets.marc.syntaxes import dublin_core, irbis, iso2709, marc_in_json, marcxml, mnemonic
from concat_assets.marc.syntaxes.pieces import MAX_SUBFIELDS, FileError, Parsed, RecordError, check_counts

WINDOW_BYTES = 1 << 20
"""How much is looked at together to tell an encoding."""

_MODULES: dict[Syntax, ModuleType] = {
    "iso2709": iso2709,
    "marcxml": marcxml,
    "marc-in-json": marc_in_json,
    "mnemonic": mnemonic,
    "irbis": irbis,
    "dublin-core": dublin_core,
}
_SIGNATURES: list[tuple[Syntax, re.Pattern[bytes]]] = [
    ("iso2709", re.compile(rb"\d{12}\x1e")),
    ("marcxml", re.compile(rb"\A\s*<")),
    ("marc-in-json", re.compile(rb"\A\s*[\[{]")),
    ("mnemonic", re.compile(rb"(?:\A|[\r\n])\s?=(?:LDR|\d{3})[ \t]")),
    ("irbis", re.compile(rb"(?:\A|[\r\n])\s?#\d+:")),
    ("iso2709", re.compile(rb"\A\s*\d{5}[a-z ]")),
]
_WEB_PAGE = re.compile(rb"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html|head|body|h1|br)\b", re.IGNORECASE)
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*.([\w-]+)")
_WIDE_STARTS = {
    "utf-32-le": rb"\xff\xfe\0\0",
    "utf-32-be": rb"\0\0\xfe\xff",
    "utf-16-le": rb"\xff\xfe|(?:[^\0]\0){2}",
    "utf-16-be": rb"\xfe\xff|(?:\0[^\0]){2}",
}
_CYRILLIC = ("cp1251", "koi8-u", "cp866")
_NAME_THE_ENCODING = (
    'cannot be told from the bytes. Name it with `encoding`, such as encoding = "windows-1251"'
)


class Piece(NamedTuple):
    """A record that is cut out of its file but not yet parsed, which another process can do."""

    source: str
    position: int
    data: bytes
    syntax: Syntax
    encoding: str | None
    given: str | None
    """The encoding in the settings, or that of a byte order mark."""
    declared: str | None
    """The encoding in the XML declaration."""

    def read(self) -> RawRecord | BrokenRecord:
        try:
            return self._record()
        except RecordError as error:
            return self._broken(str(error))
        except UnicodeDecodeError as error:
            return self._broken(f"some of its bytes are not {self.encoding} ({error.reason})")

    def _record(self) -> RawRecord:
        source, position, data, syntax, encoding, given, declared = self
        if encoding is None:
            raise RecordError(f"it is not UTF-8, and its encoding {_NAME_THE_ENCODING}")
        if syntax == "marcxml" and dublin_core.START.match(data[:200].replace(b"\0", b"")):
            syntax = "dublin-core"
        record, notes = _parse(data, syntax, encoding)
        if len(data) > 2 * MAX_SUBFIELDS:
            check_counts(record)
        if not (given or (encoding == "utf-8" and data.isascii())):
            declared = detection.declared_encoding(record) if syntax == "iso2709" else declared
            if declared and declared != encoding and (declared, encoding) != ("koi8-r", "koi8-u"):
                notes += (f"declared as {declared}, read as {encoding}",)
            elif not declared and encoding != "utf-8":
                notes += (f"no encoding is declared; read as {encoding}",)
        return RawRecord(source, position, data, syntax, encoding, record, notes)

    def _broken(self, reason: str) -> BrokenRecord:
        narrow = self.data.decode(self.given, "replace").encode() if self.given in _WIDE_STARTS else self.data
        found: str = _MODULES[self.syntax].salvage_id(narrow).decode(errors="replace").strip()
        return BrokenRecord(
            self.source, self.position, self.data, reason, found if found.isprintable() else ""
        )


def read_files(path: Path, encoding: str | None = None) -> Iterator[RawRecord | BrokenRecord]:
    """Reads a file, a folder or a glob. Raises ConcatError, perhaps late, if a whole file is unusable."""
    return map(Piece.read, cut_files(path, encoding))


def cut_files(path: Path, encoding: str | None = None) -> Iterator[Piece]:
    try:
        files = matching_files(path)
    except OSError as error:
        raise ConcatError(f"Cannot read {path}: {error.strerror}") from error
    if not files:
        raise ConcatError(
            f"{path}: " + ("the folder is empty." if path.is_dir() else "there is no such file.")
        )
    for file in files:
        try:
            with file.open("rb") as stream:
                for source, chunks in unpacked(stream, str(file), file.stat().st_size):
                    pieces = _cut(chunks, source, encoding)
                    first = next(pieces, None)
                    if first is None:
                        raise ConcatError(f"{source} holds no records.")
                    yield from chain([first], pieces)
        except OSError as error:
            raise ConcatError(f"Cannot read {file}: {error.strerror or error}") from error


def read_bytes(data: bytes, source: str, encoding: str | None = None) -> Iterator[RawRecord | BrokenRecord]:
    """Reads a server's reply or a single record. Unlike a file, a whole reply may hold no records."""
    for name, chunks in unpacked(io.BytesIO(data), source, len(data)):
        yield from map(Piece.read, _cut(chunks, name, encoding))


def reread(data: bytes, syntax: Syntax, encoding: str) -> Record:
    """Parses a RawRecord's data again."""
    return _parse(data, syntax, encoding)[0]


def _parse(data: bytes, syntax: Syntax, encoding: str) -> Parsed:
    if encoding in _WIDE_STARTS:
        data, encoding = data.decode(encoding).encode(), "utf-8"
    parse: Callable[[bytes, str], Parsed] = _MODULES[syntax].parse
    return parse(data, encoding)


def _cut(chunks: Iterator[bytes], source: str, encoding: str | None) -> Iterator[Piece]:
    encoding = canonical(encoding) if encoding else None
    head = next(chunks, b"")
    wide = next((name for name, start in _WIDE_STARTS.items() if re.match(start, head)), None)
    position = 0
    try:
        if wide:
            chunks = _as_utf8(chain([head], chunks), wide)
            head = next(chunks)
        elif encoding and encoding.startswith(("utf-16", "utf-32")):
            raise FileError(f"`encoding` says {encoding}, which this file is not")
        head = head.removeprefix(codecs.BOM_UTF8)
        reader = _Reader(source, _syntax(head), wide or encoding, _xml_encoding(head))
        for window in _windows(_MODULES[reader.syntax].split(chain([head], chunks))):
            if wide:
                window = [
                    piece.decode("utf-8", "surrogatepass").encode(wide, "surrogatepass") for piece in window
                ]
            yield from reader.pieces(window, position)
            position += len(window)
    except FileError as error:
        where = f"{source}, after record {position:,}" if position else source
        raise ConcatError(f"{where}: {error}.") from error


def _as_utf8(chunks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    """Lets the syntaxes find their ASCII marks. Each record is turned back into its own bytes afterwards."""
    decoder = codecs.getincrementaldecoder(encoding)("surrogatepass")
    try:
        for chunk in chunks:
            yield decoder.decode(chunk).encode("utf-8", "surrogatepass")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        raise FileError(f"the file is cut off, or is not {encoding} throughout") from error


def _syntax(head: bytes) -> Syntax:
    if not head.strip():
        raise FileError("the file is empty")
    if _WEB_PAGE.match(head):
        raise FileError("this is a web page, not a file of records")
    for syntax, signature in _SIGNATURES:
        if signature.search(head, 0, 100_000):
            return syntax
    raise FileError("this is not MARCXML, ISO 2709, MARC-in-JSON, mnemonic MARC or IRBIS text")


def _xml_encoding(head: bytes) -> str | None:
    match = _XML_ENCODING.match(head)
    try:
        return canonical(match[1].decode()) if match else None
    except ConcatError:
        return None


def _windows(pieces: Iterable[bytes]) -> Iterator[list[bytes]]:
    window, size = [], 0
    try:
        for piece in pieces:
            window.append(piece)
            size += len(piece)
            if size >= WINDOW_BYTES:
                yield window
                window, size = [], 0
    except FileError:
        yield window  # So that the message can say how far the file got.
        raise
    yield window


class _Reader:
    """Tells one file's encodings. UTF-8 is judged record by record, a legacy encoding from many together."""

    def __init__(self, source: str, syntax: Syntax, given: str | None, declared: str | None) -> None:
        self.source = source
        self.syntax: Syntax = syntax
        self.given = given
        self.declared = declared
        self.legacy: str | None = None
        self.recent: list[bytes] = []
        self.unicode_records = 0

    def pieces(self, window: list[bytes], before: int) -> Iterator[Piece]:
        encodings = [self.given] * len(window) if self.given else self._encodings(window, before)
        for position, (data, encoding) in enumerate(zip(window, encodings, strict=True), before + 1):
            yield Piece(self.source, position, data, self.syntax, encoding, self.given, self.declared)

    def _encodings(self, window: list[bytes], before: int) -> list[str | None]:
        is_unicode = [detection.is_utf8(data) or detection.is_damaged_utf8(data) for data in window]
        others = [data for data, found in zip(window, is_unicode, strict=True) if not found]
        self.unicode_records += sum(not data.isascii() for data in window) - sum(
            not d.isascii() for d in others
        )
        if others:
            self.legacy = self._legacy_encoding(others) or self.legacy
            # A lone record may be merely damaged, and must not cost the others.
            if not self.legacy and (len(others) > max(1, self.unicode_records) or before + len(window) == 1):
                raise FileError(f"the text is not UTF-8, and its encoding {_NAME_THE_ENCODING}")
        if self.legacy and len(others) > self.unicode_records:
            is_unicode = [
                found and not detection.is_utf8_by_chance(data)
                for data, found in zip(window, is_unicode, strict=True)
            ]
        return ["utf-8" if found else self.legacy for found in is_unicode]

    def _legacy_encoding(self, records: list[bytes]) -> str | None:
        self.recent = [*self.recent, *records][-max(len(records), 50) :]  # A few records alone can mislead.
        told = detection.legacy_encoding(b"\n".join(self.recent))
        if not self.declared or self.declared.startswith(("utf", "ascii")):
            return told
        # An XML declaration is overruled only by Cyrillic text, and only if it is one of the usual mistakes.
        is_usual_mistake = self.declared in (*_CYRILLIC, "koi8-r", "iso8859-1", "cp1252")
        return told if told in _CYRILLIC and is_usual_mistake else self.declared

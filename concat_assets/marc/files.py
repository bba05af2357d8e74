"""Finds a source's files, and gives their bytes piece by piece from inside any gzip or zip."""

import glob
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePath
from typing import IO

from concat_assets.errors import ConcatError

CHUNK_BYTES = 1 << 20
MAX_ARCHIVE_DEPTH = 3
MAX_EXPANSION = 500
"""How many times its packed size a file may unpack to. MARCXML reaches about 40."""
FREE_BYTES = 64 << 20
"""What any file may unpack to, however small it is."""

_GZIP, _ZIP, _EMPTY_ZIP = b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06"
ARCHIVE_DAMAGE = (EOFError, ValueError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile)
_SYSTEM_FILES = {"__macosx", "thumbs.db", "desktop.ini"}


def matching_files(path: Path) -> list[Path]:
    """The file itself, all files under a folder, or all that a glob matches, in the order of their names."""
    if path.is_dir():
        found = (file for file in path.rglob("*") if not _is_hidden(file.relative_to(path)))
    elif path.exists():
        return [path]
    else:
        # A folder that exists is taken as it is, even if its name holds brackets.
        root = next(parent for parent in path.parents if parent.is_dir())
        names = glob.iglob(str(path.relative_to(root)), root_dir=root, recursive=True)  # noqa: PTH207
        found = (root / name for name in names if not _is_hidden(PurePath(PurePath(name).name)))
    return sorted(file for file in found if file.is_file())


def _is_hidden(path: PurePath) -> bool:
    return any(part.startswith((".", "~$")) or part.lower() in _SYSTEM_FILES for part in path.parts)


def unpacked(file: IO[bytes], source: str, size: int) -> Iterator[tuple[str, Iterator[bytes]]]:
    """The name and the bytes of each plain file within. Each must be read before the next is asked for."""
    return _Unpacker(source, max(FREE_BYTES, size * MAX_EXPANSION)).members(file, source, 0)


class _Unpacker:
    def __init__(self, source: str, allowance: int) -> None:
        self.source = source
        self.allowance = allowance

    def members(self, file: IO[bytes], name: str, depth: int) -> Iterator[tuple[str, Iterator[bytes]]]:
        magic = self._read(file, name, 4)
        if not magic.startswith((_GZIP, _ZIP, _EMPTY_ZIP)):
            yield name, self._chunks(file, name, magic)
            return
        if depth == MAX_ARCHIVE_DEPTH:
            raise ConcatError(f"{name}: archives are nested more than {MAX_ARCHIVE_DEPTH} deep, the limit.")
        if not file.seekable():
            file = io.BytesIO(b"".join(self._chunks(file, name, magic)))
        file.seek(0)
        if magic.startswith(_GZIP):
            with gzip.open(file) as inner:
                yield from self.members(inner, name, depth + 1)  # type: ignore[arg-type]
        else:
            yield from self._zip_members(file, name, depth)

    def _zip_members(self, file: IO[bytes], name: str, depth: int) -> Iterator[tuple[str, Iterator[bytes]]]:
        try:
            with zipfile.ZipFile(file) as archive:
                entries = [
                    e for e in archive.infolist() if not (e.is_dir() or _is_hidden(PurePath(e.filename)))
                ]
                if not entries:
                    raise ConcatError(f"{name}: the archive is empty.")
                for entry in sorted(entries, key=lambda entry: entry.filename):
                    if entry.flag_bits & 1:
                        raise ConcatError(f"{name}: {entry.filename} is locked with a password.")
                    with archive.open(entry) as inner:
                        yield from self.members(inner, f"{name}/{entry.filename}", depth + 1)
        except (*ARCHIVE_DAMAGE, NotImplementedError, OSError) as error:
            raise ConcatError(f"{name}: the zip archive is cut off or damaged ({error}).") from error

    def _chunks(self, file: IO[bytes], name: str, start: bytes) -> Iterator[bytes]:
        chunk = start + self._read(file, name, CHUNK_BYTES)
        while chunk:
            yield chunk
            chunk = self._read(file, name, CHUNK_BYTES)

    def _read(self, file: IO[bytes], name: str, size: int) -> bytes:
        try:
            data = file.read(size)
        except ARCHIVE_DAMAGE as error:
            raise ConcatError(f"{name}: the archive is cut off or damaged ({error}).") from error
        self.allowance -= len(data)
        if self.allowance < 0:
            raise ConcatError(
                f"{self.source} unpacks to more than {MAX_EXPANSION} times its size, the limit. "
                "If it is sound, unpack it first."
            )
        return data

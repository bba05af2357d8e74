"""What the syntaxes share: their failures, and cutting a stream at a pattern."""

import re
from collections.abc import Iterable, Iterator

from concat_assets.marc.record import Record

MAX_RECORD_BYTES = 16 << 20
MAX_FIELDS = 10_000
MAX_SUBFIELDS = 2_000
"""In one field."""

_LONGEST_BOUNDARY = 4096

Parsed = tuple[Record, tuple[str, ...]]
"""A record, and notes on what had to be put right to read it."""


class RecordError(ValueError):
    """One record cannot be read."""


class FileError(ValueError):
    """The rest of the file cannot be trusted."""


class CutOffError(FileError):
    def __init__(self) -> None:
        super().__init__("the file is cut off: it ends before its data does. Copy or export it again")


def check_size(size: int) -> None:
    if size > MAX_RECORD_BYTES:
        raise FileError(f"a record is longer than {MAX_RECORD_BYTES >> 20} MB, the limit")


def check_counts(record: Record) -> None:
    if len(record.fields) > MAX_FIELDS:
        raise RecordError(f"it has more than {MAX_FIELDS:,} fields, the limit")
    for field in record.fields:
        if len(field.subfields) > MAX_SUBFIELDS:
            raise RecordError(f"its field {field.tag} has more than {MAX_SUBFIELDS:,} subfields, the limit")


def cut(chunks: Iterable[bytes], boundary: re.Pattern[bytes]) -> Iterator[tuple[bytes, bool]]:
    """Cuts at the end of each match. The last piece is whatever remains, and comes with True."""
    rest = b""
    for chunk in chunks:
        searched = max(0, len(rest) - _LONGEST_BOUNDARY)
        rest += chunk
        start = 0
        for match in boundary.finditer(rest, searched):
            check_size(match.end() - start)
            yield rest[start : match.end()], False
            start = match.end()
        rest = rest[start:]
        check_size(len(rest))
    yield rest, True


def lines_of(text: str) -> list[str]:
    """The lines that are not blank. Unlike str.splitlines, only CR and LF end one."""
    return [line for line in re.split(r"[\r\n]+", text) if line.strip()]


def two_indicators(text: str) -> str:
    return text if len(text) == 2 else text[:2].ljust(2)

"""Reads review.csv after a spreadsheet has saved it: as text in any dialect, or as a workbook."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from python_calamine import CalamineError, CalamineWorkbook

from concat_assets.errors import UsageError
from concat_assets.marc.files import ARCHIVE_DAMAGE

MAX_BYTES = 200_000_000
MAX_CELLS = 50_000_000
_NEEDED = ("library_a", "record_id_a", "library_b", "record_id_b", "decision")
_HELPFUL = ("heading_a", "heading_b", "title_a", "title_b")
_LINES_ABOVE_HEADER = 20
_FILLED_CELL = re.compile(rb'[<:]c r="([A-Z]{1,9})([0-9]{1,10})"[^<>]*(?<!/)>')
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


class Row(NamedTuple):
    number: int
    """As the spreadsheet shows it."""
    cells: dict[str, str]


def read_sheet(path: Path) -> list[Row]:
    """The rows below the header, by the header's names in lower case."""
    if not path.is_file():
        raise UsageError(f"There is no file {path}.")
    if path.stat().st_size > MAX_BYTES:
        raise UsageError(f"{path} is larger than the limit of {MAX_BYTES:,} bytes.")
    data = path.read_bytes()
    try:
        for table in _workbook(path, data) if data.startswith((b"PK", _OLD_WORKBOOK)) else _dialects(data):
            if (rows := _below_header(table)) is not None:
                return rows
    except (csv.Error, CalamineError, *ARCHIVE_DAMAGE, RuntimeError, OSError) as error:
        raise UsageError(f"{path} cannot be read as a table: {error}") from error
    raise UsageError(f"{path} has no header with the columns {', '.join(_NEEDED)}.")


def _below_header(table: Iterator[list[str]]) -> list[Row] | None:
    for number, cells in zip(range(1, _LINES_ABOVE_HEADER + 1), table, strict=False):
        header = [re.sub(r"[\s-]+", "_", _plain(cell).lower()) for cell in cells]
        if set(_NEEDED) <= set(header):
            columns = {name: column for column, name in enumerate(header) if name in _NEEDED + _HELPFUL}
            return [
                Row(place, {name: _plain("".join(row[at : at + 1])) for name, at in columns.items()})
                for place, row in enumerate(table, number + 1)
                if any(row)
            ]
    return None


def _dialects(data: bytes) -> Iterator[Iterator[list[str]]]:
    text = _decoded(data)
    for delimiter in ",;\t|":
        yield csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != "\t"
        )


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        # What Excel saves in Ukraine. A wrong guess spoils only headings, or makes a row that is refused.
        return data.decode("cp1251", errors="replace")


def _workbook(path: Path, data: bytes) -> Iterator[Iterator[list[str]]]:
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise UsageError(f"{path} unpacks to more than the limit of {MAX_BYTES:,} bytes.")
            if any(_area(archive.read(name)) > MAX_CELLS for name in archive.namelist()):
                raise UsageError(
                    f"{path} has a sheet of more than {MAX_CELLS:,} cells, the limit. "
                    "Delete what stands far outside the table, or save it as CSV."
                )
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for name in book.sheet_names:
        yield (list(map(str, row)) for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False))


def _area(sheet: bytes) -> int:
    """Calamine makes room for every cell up to the farthest, and ends the process if there is none."""
    columns = rows = 0
    for cell in _FILLED_CELL.finditer(sheet):
        columns = max(columns, sum((letter - 64) * 26**n for n, letter in enumerate(reversed(cell[1]))))
        rows = max(rows, int(cell[2]))
    return columns * rows


def _plain(cell: str) -> str:
    """Without what marks a cell as text."""
    cell = cell.strip().strip("\ufeff\u200b\x1a")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")

"""The files that people edit: the settings and the review sheet."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import duckdb
import openpyxl

from benchmarks.fuzz.target import Target
from concat_assets.config import load_settings
from concat_assets.config.sources import FileSource
from concat_assets.errors import UsageError
from concat_assets.marc.files import matching_files
from concat_assets.packaged import packaged
from concat_assets.review.answers import read_answers
from concat_assets.store.database import Database

_SOURCES = (
    'file = "~/a.xml", encoding = "cp1251"',
    'koha = "http://a.invalid:80/", client_id_env = "A", client_secret_env = "B", batch = 5',
    'z3950 = "a.invalid:210/b", query = "a"',
    'sru = "https://a.invalid/", version = 1.1, pause = 1',
)
_SHEET = "xl/worksheets/sheet1.xml"
_ROWS = [
    ["library_a", "record_id_a", "library_b", "record_id_b", "heading_a", "decision"],
    ["kyiv", "7", "kyiv", "1.2E+11", "Франко", "same"],
    ["kyiv", "1.2E+11", "kyiv", '="007"', "Франко", "ні"],
]


def _saved(data: bytes) -> Path:
    path = Path("edited")
    path.write_bytes(data)
    return path


def _check_settings(data: bytes) -> None:
    """What is accepted can be stored, and a file's name can be looked for."""
    with suppress(UsageError):
        for library in load_settings(_saved(data)).libraries.values():
            for source in filter(None, (library.authorities, library.bibs)):
                f"{source.address}{source.identity}".encode()
                if isinstance(source, FileSource) and source.file.parent == Path.cwd():
                    with suppress(OSError):
                        matching_files(source.file)


def _settings_seeds() -> Iterator[bytes]:
    template = re.sub(r"(?m)^# (?=\[|\w+ = )", "", packaged("config/template.toml").read_text("utf-8"))
    yield re.sub(r"(?m) *#.*\n+", "\n", template).encode()
    for source in _SOURCES:
        yield f'[libraries.a]\nformat = "irbis"\nschedule = "0 2 * * 1-5"\nbibs = {{ {source} }}\n'.encode()


@cache
def _build() -> Database:
    db = Database(duckdb.connect())
    for table in ("clusters", "bib_clusters", "current_records", "cleaned_bibs"):
        db.execute(
            f"""CREATE TABLE {table} AS SELECT 'kyiv' AS library, 'Франко' AS heading, 'Франко' AS title,
                unnest(['007', '120000000001']) AS record_id"""
        )
    return db


def _check_sheet(data: bytes) -> None:
    with suppress(UsageError):
        read_answers(_build(), _saved(_packed(data) if data.startswith(b"<") else data), books=False)


def _packed(sheet: bytes) -> bytes:
    """A workbook with this XML as its sheet. A change to the zip itself seldom gets past the checksum."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in _workbook().namelist():
            archive.writestr(name, sheet if name == _SHEET else _workbook().read(name))
    return file.getvalue()


@cache
def _workbook() -> zipfile.ZipFile:
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in _ROWS:
        book.active.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(file)
    return zipfile.ZipFile(file)


def _sheet_seeds() -> Iterator[bytes]:
    for delimiter, encoding in ((",", "utf-8"), (";", "cp1251"), ("\t", "utf-16")):
        yield "\r\n".join(map(delimiter.join, _ROWS)).encode(encoding)
    yield _workbook().read(_SHEET)
    yield _packed(_workbook().read(_SHEET))


TARGETS = {
    "settings": Target(_check_settings, _settings_seeds, "\\u0000 ~ ** 2020-01-01 inf true", ("config",)),
    "sheet": Target(_check_sheet, _sheet_seeds, "title_a e+", ("review",)),
}

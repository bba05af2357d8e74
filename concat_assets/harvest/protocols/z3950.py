"""Z39.50, through the ZOOM functions of the YAZ library."""

import ctypes
import ctypes.util
import time
from collections.abc import Iterator
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_void_p
from functools import cache

from concat_assets.config.sources import Z3950Source, secret_in
from concat_assets.errors import ConcatError
from concat_assets.harvest.arrivals import Arrival
from concat_assets.harvest.http import HttpError
from concat_assets.harvest.protocols.base import Cursor, Page
from concat_assets.harvest.protocols.result_set import ResultSet
from concat_assets.marc.reading import read_bytes

_SYNTAXES = {"unimarc": "unimarc", "marc21": "usmarc", "irbis": "rusmarc"}
# Temporary system error, no connection, connection lost, time-out.
_PASSING_ERRORS = {2, 10000, 10004, 10007}
_TEXT = POINTER(c_char_p)
_FUNCTIONS = {
    "connection_create": (c_void_p, [c_void_p]),
    "connection_option_set": (None, [c_void_p, c_char_p, c_char_p]),
    "connection_connect": (None, [c_void_p, c_char_p, c_int]),
    "connection_error": (c_int, [c_void_p, _TEXT, _TEXT]),
    "connection_search_pqf": (c_void_p, [c_void_p, c_char_p]),
    "connection_destroy": (None, [c_void_p]),
    "resultset_size": (c_size_t, [c_void_p]),
    "resultset_records": (None, [c_void_p, POINTER(c_void_p), c_size_t, c_size_t]),
    "resultset_cache_reset": (None, [c_void_p]),
    "resultset_destroy": (None, [c_void_p]),
    "record_error": (c_int, [c_void_p, _TEXT, _TEXT, _TEXT]),
    "record_get": (c_void_p, [c_void_p, c_char_p, POINTER(c_int)]),
}


@cache
def _yaz() -> ctypes.CDLL:
    path = ctypes.util.find_library("yaz")
    if not path:
        raise ConcatError(
            "Z39.50 needs the YAZ library, which is not installed (on Debian: apt install yaz)."
        )
    library = ctypes.CDLL(path)
    for name, (result, arguments) in _FUNCTIONS.items():
        function = getattr(library, f"ZOOM_{name}")
        function.restype, function.argtypes = result, arguments
    return library


class Z3950(ResultSet[Z3950Source]):
    name = "Z39.50"
    _connection: int | None = None
    _results: int | None = None

    def pages(self, cursor: Cursor) -> Iterator[Page]:
        try:
            yield from super().pages(cursor)
        finally:
            self._hang_up()

    def slice(self, start: int) -> tuple[int, list[Arrival]]:
        tries = 0
        while True:
            try:
                return self._slice(start)
            except HttpError as error:
                self._hang_up()
                if tries == self.source.retries:
                    raise
                self.client.back_off(tries, str(error))
                tries += 1

    def _slice(self, start: int) -> tuple[int, list[Arrival]]:
        if self._connection:
            time.sleep(self.source.pause)
        else:
            self._search()
        hits = _yaz().ZOOM_resultset_size(self._results)
        records = (c_void_p * max(0, min(self.source.batch, hits - start + 1)))()
        _yaz().ZOOM_resultset_records(self._results, records, start - 1, len(records))
        self._check()
        if not all(records):
            raise HttpError(f"{self.source.address}: the page at record {start:,} lacks records")
        arrivals = self._arrivals([_contents(record) for record in records if record])
        _yaz().ZOOM_resultset_cache_reset(self._results)
        return hits, arrivals

    def _arrivals(self, contents: list[bytes | str]) -> list[Arrival]:
        # A legacy encoding is told more surely from a whole page than from one record.
        page = b"".join(data for data in contents if isinstance(data, bytes) and data.endswith(b"\x1d"))
        items = list(read_bytes(page, self.source.address, self.source.encoding)) if page else []
        read = {item.data: self.errand.holding.judge(item) for item in items}
        return [
            self.unusable(data) if isinstance(data, str) else read.get(data) or self.arrival(data)
            for data in contents
        ]

    def _search(self) -> None:
        source, yaz = self.source, _yaz()
        self.client.conceal(secret_in(source.password_env))
        options = {
            "implementationName": "Concat",
            "preferredRecordSyntax": source.syntax or _SYNTAXES[self.errand.holding.format],
            "elementSetName": "F",
            "timeout": str(max(1, round(source.timeout))),
            "user": secret_in(source.user_env),
            "password": secret_in(source.password_env),
        }
        self._connection = yaz.ZOOM_connection_create(None)
        for name, value in options.items():
            if value:
                yaz.ZOOM_connection_option_set(self._connection, name.encode(), value.encode())
        yaz.ZOOM_connection_connect(self._connection, f"tcp:{source.z3950}".encode(), 0)
        self._check()
        self._results = yaz.ZOOM_connection_search_pqf(self._connection, source.query.encode())
        self._check()

    def _check(self) -> None:
        message, details = c_char_p(), c_char_p()
        if code := _yaz().ZOOM_connection_error(self._connection, byref(message), byref(details)):
            failure = self.failure(_diagnostic(code, message, details))
            raise HttpError(str(failure)) if code in _PASSING_ERRORS else failure

    def _hang_up(self) -> None:
        if self._connection:
            _yaz().ZOOM_resultset_destroy(self._results)
            _yaz().ZOOM_connection_destroy(self._connection)
        self._connection = self._results = None


def _contents(record: int) -> bytes | str:
    """Its bytes, or why there are none."""
    message, details, length = c_char_p(), c_char_p(), c_int()
    if code := _yaz().ZOOM_record_error(record, byref(message), byref(details), byref(c_char_p())):
        return f"the server sent a diagnostic in its place: {_diagnostic(code, message, details)}"
    data = _yaz().ZOOM_record_get(record, b"raw", byref(length))
    return ctypes.string_at(data, length.value) if data and length.value > 0 else "it is not a MARC record"


def _diagnostic(code: int, *texts: c_char_p) -> str:
    return f"{': '.join(text.value.decode(errors='replace') for text in texts if text.value)} ({code})"

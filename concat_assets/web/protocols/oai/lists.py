"""Which records a list holds, and how a harvester's place in it is kept."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple

from concat_assets.marc.raw import Kind
from concat_assets.publish.records import PUBLIC_NAMES
from concat_assets.store.database import Database

PAGE_RECORDS = 500

_MOMENT = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?", re.ASCII)
_TOKEN = re.compile(r"(\w+),(\w*),([\w:-]*),([\w:-]*),(\d{1,9}),(\d{1,9}),([^,]{1,64})", re.ASCII)
_HEADERS = """SELECT kind, control_number, coalesce(datestamp, $published) AS stamped,
                     content IS NULL AS deleted, revision FROM datestamps"""


class OaiError(Exception):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class Header(NamedTuple):
    kind: Kind
    control_number: str
    datestamp: datetime
    deleted: bool
    revision: int


class Place(NamedTuple):
    """A request and the last record sent for it: all that a resumption token holds.

    Lists run in the order of change. A record that a new build changes thus moves to the end of the list,
    where a harvest that is under way still meets it.
    """

    prefix: str
    set_spec: str
    since: str
    until: str
    cursor: int = 0
    revision: int = 0
    control_number: str = ""

    @property
    def token(self) -> str:
        return ",".join(map(str, self))

    @classmethod
    def of_token(cls, token: str) -> "Place":
        if found := _TOKEN.fullmatch(token):
            return cls(found[1], found[2], found[3], found[4], int(found[5]), int(found[6]), found[7])
        raise OaiError("badArgument", "The token has another form.")

    def after(self, headers: list[Header]) -> "Place":
        last = headers[-1]
        return self._replace(
            cursor=self.cursor + len(headers), revision=last.revision, control_number=last.control_number
        )

    def period(self) -> tuple[datetime, datetime]:
        start = _moment(self.since) if self.since else datetime.min
        end = _moment(self.until) if self.until else datetime.max
        if self.since and self.until and len(self.since) != len(self.until):
            raise OaiError("badArgument", "from and until differ in granularity.")
        if start > end:
            raise OaiError("badArgument", "from is later than until.")
        is_day = self.until and "T" not in self.until
        return start, (end + timedelta(days=1, seconds=-1) if is_day else end)


def _moment(text: str) -> datetime:
    with suppress(ValueError):
        if _MOMENT.fullmatch(text):
            return datetime.fromisoformat(text.removesuffix("Z"))
    raise OaiError("badArgument", "A date is written 2026-01-31 or 2026-01-31T23:59:59Z.")


def next_page(db: Database, place: Place, published: datetime) -> tuple[list[Header], int]:
    """The headers, and how many there are from the first of them to the end of the list."""
    start, end = place.period()
    rest = f"""FROM ({_HEADERS}) WHERE stamped BETWEEN $start AND $end AND list_contains($kinds, kind)
               AND (revision > $revision OR (revision = $revision AND control_number > $last))"""
    parameters = {
        "published": published,
        "start": start,
        "end": end,
        "kinds": [kind for kind, name in PUBLIC_NAMES.items() if place.set_spec in ("", name)],
        "revision": place.revision,
        "last": place.control_number,
    }
    page = db.query(f"{rest} ORDER BY revision, control_number LIMIT {PAGE_RECORDS}", parameters)
    return [Header(*row) for row in page.iter_rows()], db.value(f"SELECT count(*) {rest}", parameters)


def find_header(db: Database, control_number: str, published: datetime) -> Header | None:
    found = db.query(f"{_HEADERS} WHERE control_number = $id", {"published": published, "id": control_number})
    return Header(*found.row(0)) if found.height else None

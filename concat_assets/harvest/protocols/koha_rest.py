"""Koha's REST API. Each page is listed as JSON, for its ids, and then fetched as MARC-in-JSON."""

import json
import logging
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from http import HTTPStatus
from typing import Any, NamedTuple

from concat_assets.config.sources import KohaSource
from concat_assets.errors import ConcatError
from concat_assets.harvest.arrivals import Arrival
from concat_assets.harvest.history import now
from concat_assets.harvest.http import Reply
from concat_assets.harvest.protocols.base import Cursor, Ending, Errand, Harvester, Page
from concat_assets.harvest.protocols.koha_api import KohaApi, json_check, json_in
from concat_assets.marc.reading import read_bytes

log = logging.getLogger(__name__)

# Older releases compare a date in the server's own time zone, whichever that is.
OVERLAP = timedelta(days=1)
_MARC = {"Accept": "application/marc-in-json"}
_REFUSED_FILTER = (HTTPStatus.BAD_REQUEST, HTTPStatus.INTERNAL_SERVER_ERROR)
_ADVICE: dict[int, str] = {
    403: " In Koha, give the key's patron the permission catalogue (staff access).",
    404: " This route needs Koha 23.05 or later; an older one can be harvested by ILS-DI.",
}


class Route(NamedTuple):
    path: str
    id_key: str
    date_keys: tuple[str, ...]
    """The spellings to try in a filter. The first is also the one in a listing."""


_ROUTES = {
    "authorities": Route("/authorities", "authority_id", ("modified_date",)),
    "bibs": Route("/biblios", "biblio_id", ("timestamp", "me.timestamp")),
}


class KohaRest(Harvester[KohaSource]):
    name = "Koha REST"

    def __init__(self, source: KohaSource, errand: Errand) -> None:
        super().__init__(source, errand)
        self.api, self.route = KohaApi(source, self.client), _ROUTES[errand.holding.kind]

    def pages(self, cursor: Cursor) -> Iterator[Page]:
        reply, cursor = (self._list(cursor), cursor) if cursor else self._begin()
        while rows := self._rows(reply):
            ids = [row[self.route.id_key] for row in rows]
            if ids != sorted(set(ids)) or ids[0] <= cursor["after"]:
                raise self.failure("it ignores the order or the filter, so its pages cannot be trusted")
            arrivals = self._arrivals(cursor, ids)
            dates = [cursor["newest"], *(_in_utc(row.get(self.route.date_keys[0])) for row in rows)]
            cursor = cursor | {"after": ids[-1], "newest": max(dates)}
            yield Page(arrivals, cursor)
            reply = self._list(cursor)
        yield Page([], cursor, self._ending(cursor))

    def _begin(self) -> tuple[Reply, Cursor]:
        bookmark, filters = self.errand.bookmark, []
        if not self.errand.is_full_pass_due(self.source.full_every_days):
            filters = [{key: {">=": bookmark["since"]}} for key in self.route.date_keys]
        for wanted in [*filters, {}]:
            cursor = {"after": 0, "filter": wanted, "newest": bookmark.get("newest", "")}
            reply = self._list(cursor)
            if reply.status not in _REFUSED_FILTER:
                break
        if filters and not wanted:
            log.warning("%s: Koha refuses to filter by date, so all records are read", self.errand.holding)
        full_at = bookmark["full_at"] if wanted else now().isoformat()
        return reply, cursor | {"began": (reply.date or datetime.now(UTC)).isoformat(), "full_at": full_at}

    def _ending(self, cursor: Cursor) -> Ending:
        since = datetime.fromisoformat(cursor["began"]) - OVERLAP
        if cursor["newest"]:
            # The dates come from the database, whose clock may be far behind the web server's.
            second = timedelta(seconds=1)
            since = min(since - second, datetime.fromisoformat(cursor["newest"])) + second
        bookmark = {
            "since": f"{since.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
            "newest": cursor["newest"],
            "full_at": cursor["full_at"],
            "highest": cursor["after"],
        }
        return Ending(not cursor["filter"], bookmark)

    def _arrivals(self, cursor: Cursor, ids: list[int]) -> list[Arrival]:
        reply = self._get(cursor, _MARC, check=json_check(lambda value: isinstance(value, list)))
        if reply.status != HTTPStatus.INTERNAL_SERVER_ERROR:
            items = list(read_bytes(self._body(reply), self.source.address, self.source.encoding))
            if len(items) == len(ids):
                arrivals = list(map(self.errand.holding.judge, items, map(str, ids)))
                # A book's 001 need not be its id. Then only an unchanged list shows that the two agree.
                if all(a.record_id == a.source_id and not a.notes for a in arrivals) or ids == [
                    row[self.route.id_key] for row in self._rows(self._list(cursor))
                ]:
                    return arrivals
        return [arrival for number in ids if (arrival := self._single(cursor, number))]

    def _single(self, cursor: Cursor, number: int) -> Arrival | None:
        """For a page that changed meanwhile, or that one record makes Koha fail on."""
        check = json_check(lambda value: isinstance(value, dict))
        reply = self.api.request("GET", f"{self.route.path}/{number}", _MARC, check=check)
        if reply.status == HTTPStatus.NOT_FOUND:
            return None
        if reply.status != HTTPStatus.INTERNAL_SERVER_ERROR:
            return self.arrival(self._body(reply), str(number))
        self._rows(self._list(cursor))  # Raises if the fault is the server's, not the record's.
        return self.unusable(f"Koha fails on this record with {self.client.describe(reply)}", str(number))

    def _list(self, cursor: Cursor) -> Reply:
        return self._get(cursor, {"Accept": "application/json"}, check=json_check(self._is_listing))

    def _is_listing(self, rows: Any) -> bool:
        key = self.route.id_key
        return isinstance(rows, list) and all(
            isinstance(r, dict) and isinstance(r.get(key), int) for r in rows
        )

    def _rows(self, reply: Reply) -> list[dict[str, Any]]:
        return list(json_in(self._body(reply)))

    def _get(self, cursor: Cursor, headers: dict[str, str], **options: Any) -> Reply:
        # Page numbers would skip a record whenever an earlier one is deleted during the harvest.
        wanted = {self.route.id_key: {">": cursor["after"]}, **cursor["filter"]}
        params = {"q": json.dumps(wanted), "_order_by": self.route.id_key, "_per_page": self.source.batch}
        return self.api.request("GET", self.route.path, headers, params=params, **options)

    def _body(self, reply: Reply) -> bytes:
        if not reply.ok:
            raise self._refusal(reply)
        return reply.body

    def _refusal(self, reply: Reply) -> ConcatError:
        return self.failure(f"{self.client.describe(reply)}.{_ADVICE.get(reply.status, '')}")


def _in_utc(date: Any) -> str:
    try:
        moment = datetime.fromisoformat(date)
        return (moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)).isoformat()
    except (TypeError, ValueError, OverflowError):
        return ""

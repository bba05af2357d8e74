"""Reads and replaces single authority records in a Koha. There is no way to delete one, on purpose."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus

from concat_assets.config.sources import KohaSource
from concat_assets.errors import ConcatError
from concat_assets.harvest.http import HttpClient, Manners, Reply
from concat_assets.harvest.protocols.koha_api import KohaApi, json_check
from concat_assets.marc.reading import reread
from concat_assets.marc.record import Record
from concat_assets.marc.syntaxes.marc_in_json import from_marc_in_json
from concat_assets.marc.syntaxes.pieces import RecordError
from concat_assets.marc.writing import to_marc_in_json

_MARC = "application/marc-in-json"
_PERMISSIONS = {"GET": "catalogue", "PUT": "editauthorities"}


class RecordFailedError(ConcatError):
    """Koha fails on one record. Others may still go through."""


class KohaAuthorities:
    def __init__(self, api: KohaApi, batch: int) -> None:
        self._api, self._batch = api, batch
        self._page: dict[str, Record] = {}

    def get(self, number: str) -> Record | None:
        """None if it has been deleted, or came from somewhere else than Koha."""
        if not number.isdecimal():
            return None
        check = json_check(lambda value: isinstance(value, dict))
        reply = self._api.request("GET", f"/authorities/{number}", {"Accept": _MARC}, check=check)
        if reply.status == HTTPStatus.NOT_FOUND:
            return None
        self._check(reply, "GET")
        try:
            return reread(reply.body, "marc-in-json", "utf-8")
        except (RecordError, UnicodeError) as error:
            raise RecordFailedError(f"Koha's record cannot be read: {error}") from error

    def look(self, number: str) -> Record | None:
        """The same for rising numbers, a page at a time. Too stale to decide a write on."""
        if number not in self._page and number.isdecimal():
            self._page = self._page_from(int(number))
        return self._page.get(number) or self.get(number)

    def put(self, number: str, record: Record) -> None:
        headers = {"Accept": "application/json", "Content-Type": _MARC}
        body = dump_record(record).encode()
        self._check(self._api.request("PUT", f"/authorities/{number}", headers, data=body), "PUT")

    def _page_from(self, number: int) -> dict[str, Record]:
        wanted = json.dumps({"authority_id": {">": number - 1}})
        params = {"q": wanted, "_order_by": "authority_id", "_per_page": self._batch}
        reply = self._api.request("GET", "/authorities", {"Accept": _MARC}, params=params)
        try:
            records = [from_marc_in_json(value) for value in json.loads(reply.body)] if reply.ok else []
        except (ValueError, TypeError, RecursionError, RecordError):
            records = []  # Asked for alone, the record shows what is wrong.
        return {record.control("001"): record for record in records}

    def _check(self, reply: Reply, method: str) -> None:
        if reply.ok:
            return
        said = self._api.client.describe(reply)
        if reply.status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
            advice = f"In Koha, give the key's patron the permission {_PERMISSIONS[method]}."
            raise ConcatError(f"{self._api.url}: {said}. {advice}")
        raise RecordFailedError(f"Koha answers {said}")


@contextmanager
def connected(source: KohaSource) -> Iterator[KohaAuthorities]:
    with HttpClient(Manners(source.pause, source.retries, source.timeout)) as client:
        yield KohaAuthorities(KohaApi(source, client), source.batch)


def dump_record(record: Record) -> str:
    return json.dumps(to_marc_in_json(record), ensure_ascii=False)


def load_record(text: str) -> Record:
    return from_marc_in_json(json.loads(text))

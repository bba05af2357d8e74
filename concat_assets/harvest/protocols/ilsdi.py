"""Koha's ILS-DI, which has no listing: ids are tried in order."""

import logging
import re
from collections.abc import Iterator, Sequence
from http import HTTPStatus
from urllib.parse import urlsplit

from concat_assets.config.sources import IlsdiSource
from concat_assets.harvest.arrivals import Arrival
from concat_assets.harvest.http import PASSING_STATUSES, BadReplyError, Reply
from concat_assets.harvest.protocols.base import Cursor, Ending, Harvester, LostPlaceError, Page
from concat_assets.harvest.protocols.envelope import Envelope, cut_out, open_envelope, text_of, unescaped

log = logging.getLogger(__name__)

_SERVICES = {"authorities": "GetAuthorityRecords", "bibs": "GetRecords"}
_NOT_FOUND = re.compile(rb"<code>\s*RecordNotFound\s*</code>")
_ADVICE = {
    "disabled": " In Koha, set the system preference ILS-DI to Enable.",
    "IP address": " In Koha, add that address to the system preference ILS-DI:AuthorizedIPs.",
}


class Ilsdi(Harvester[IlsdiSource]):
    name = "ILS-DI"
    # A MARC 21 Koha dies on a missing id, and would die again.
    retry_statuses = PASSING_STATUSES - {HTTPStatus.INTERNAL_SERVER_ERROR}

    def pages(self, cursor: Cursor) -> Iterator[Page]:
        asked, found = cursor.get("asked", 0), cursor.get("found", 0)
        while True:
            ids = range(asked + 1, asked + self.source.batch + 1)
            records, failed = self._split(ids)
            if failed:
                # An id fails by its own fault only if the server answers just before and just after.
                self._confirm_alive(max(records, default=found))
                retried = [self._split([number]) for number in failed]
                records |= {number: data for more, _ in retried for number, data in more.items()}
                failed = [number for _, numbers in retried for number in numbers]
                self._confirm_alive(max(records, default=found))
            asked, found = ids[-1], max(records, default=found)
            highest = max(found, self.errand.highest_id)
            ending = Ending(True, {"highest": highest}) if asked >= highest + self.source.gap else None
            if ending and not found:
                nothing = f'no id up to {asked:,} gave a record; if they start higher, raise "gap"'
                if failed:
                    raise LostPlaceError(f"Koha fails on every id, or {nothing}")
                log.warning("%s: %s", self.errand.holding, nothing)
            yield Page(self._arrivals(records, failed), {"asked": asked, "found": found}, ending)

    def _arrivals(self, records: dict[int, bytes], failed: list[int]) -> list[Arrival]:
        arrivals = [self.arrival(data, str(number)) for number, data in sorted(records.items())]
        if (self.errand.holding.format, self.errand.holding.kind) == ("marc21", "authorities"):
            return arrivals
        return arrivals + [self.unusable("Koha fails on this id", str(number)) for number in failed]

    def _split(self, ids: Sequence[int]) -> tuple[dict[int, bytes], list[int]]:
        """The records that exist, and the ids on which the server fails."""
        try:
            reply = self.client.get(self._url, params=self._arguments(ids))
            return self._records(reply, ids), []
        except BadReplyError:
            if len(ids) == 1:
                return {}, list(ids)
        left, right = self._split(ids[: len(ids) // 2]), self._split(ids[len(ids) // 2 :])
        return left[0] | right[0], left[1] + right[1]

    def _confirm_alive(self, known_id: int) -> None:
        """Asks for a record that is known to exist, or before the first one for none."""
        if known_id:
            self.fetch(self._url, lambda r: self._records(r, [known_id]), params=self._arguments([known_id]))
        else:
            self.fetch(self._url, self._envelope, params=self._arguments([]))

    def _records(self, reply: Reply, ids: Sequence[int]) -> dict[int, bytes]:
        envelope = self._envelope(reply)
        code, message = text_of(envelope.root, "code"), text_of(envelope.root, "message")
        if code or message:
            advice = "".join(advice for words, advice in _ADVICE.items() if words in message)
            raise self.failure(f"Koha refuses: {f'{code} {message[:200]}'.strip()}{advice}")
        payloads = [envelope.payload(holder) for holder in envelope.root.iterfind("{*}record")]
        if len(payloads) != len(ids):
            raise BadReplyError(f"{len(ids)} ids were answered with {len(payloads)} records")
        return {n: _marc(data) for n, data in zip(ids, payloads, strict=True) if not _is_missing(data)}

    def _envelope(self, reply: Reply) -> Envelope:
        if not reply.ok and reply.status != HTTPStatus.INTERNAL_SERVER_ERROR:
            hint = ". ILS-DI is on the OPAC's host." if reply.status == HTTPStatus.NOT_FOUND else ""
            raise self.failure(self.client.describe(reply) + hint)
        try:
            return open_envelope(reply.body if reply.ok else b"", "Get(?:Authority)?Records|ilsdi", "record")
        except BadReplyError as error:
            raise BadReplyError(f"{error}: {self.client.describe(reply)}") from None

    def _arguments(self, ids: Sequence[int]) -> dict[str, str | None]:
        return {"service": _SERVICES[self.errand.holding.kind], "id": " ".join(map(str, ids)) or None}

    @property
    def _url(self) -> str:
        parts = urlsplit(self.source.ilsdi)
        return (parts if parts.path.strip("/") else parts._replace(path="/cgi-bin/koha/ilsdi.pl")).geturl()


def _is_missing(payload: bytes) -> bool:
    return len(payload) < 500 and bool(_NOT_FOUND.search(payload))


def _marc(payload: bytes) -> bytes:
    """A book's MARC comes in an element of its own, beside its copies and holds."""
    inner = cut_out(payload, "marcxml")[1]
    if not inner:
        return payload
    return inner[0] if re.match(rb"<(?!!\[CDATA)", inner[0]) else unescaped(inner[0]).strip()

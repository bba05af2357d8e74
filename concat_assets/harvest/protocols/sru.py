"""SRU 1.1, 1.2 and 2.0."""

import re
from functools import partial

from lxml import etree

from concat_assets.config.sources import SruSource
from concat_assets.harvest.arrivals import Arrival
from concat_assets.harvest.http import BadReplyError, Reply
from concat_assets.harvest.protocols.base import Errand
from concat_assets.harvest.protocols.envelope import Envelope, number_in, open_envelope, text_of
from concat_assets.harvest.protocols.result_set import ResultSet

_UNSUPPORTED_VERSION, _OUT_OF_RANGE = "info:srw/diagnostic/1/5", "info:srw/diagnostic/1/61"
_SURROGATE = re.compile(rb"(?:<\?xml[^>]*>\s*)?<(?:[\w.-]+:)?diagnostics?[\s>]")


class Sru(ResultSet[SruSource]):
    name = "SRU"

    def __init__(self, source: SruSource, errand: Errand) -> None:
        super().__init__(source, errand)
        self._versions = [source.version] if source.version else ["1.2", "1.1", "2.0"]

    def slice(self, start: int) -> tuple[int, list[Arrival]]:
        arguments = {
            "version": self._versions[0],
            "operation": "searchRetrieve",
            "query": self.source.query,
            "recordSchema": self.source.record_schema,
            "startRecord": start,
            "maximumRecords": self.source.batch,
        }
        if found := self.fetch(self.source.sru, partial(self._parse, start), params=arguments):
            return found
        del self._versions[0]
        return self.slice(start)

    def _parse(self, start: int, reply: Reply) -> tuple[int, list[Arrival]] | None:
        """None if another version is to be tried."""
        envelope = self._envelope(reply)
        hits = number_in(text_of(envelope.root, "numberOfRecords"))
        holders = [r.find("{*}recordData") for r in envelope.root.iterfind("{*}records/{*}record")]
        # Some servers add diagnostics to good answers too.
        if holders and hits is not None:
            return hits, [self._arrival(envelope.payload(holder)) for holder in holders]
        diagnostics = {text_of(d, "uri"): _words(d) for d in envelope.root.iter("{*}diagnostic")}
        if _UNSUPPORTED_VERSION in diagnostics and len(self._versions) > 1:
            return None
        if hits is not None and hits < start and set(diagnostics) <= {_OUT_OF_RANGE} and (hits or start == 1):
            return hits, []
        if _OUT_OF_RANGE in diagnostics:
            raise self.failure(f"it refuses to go as deep as record {start:,}. Narrow the query.")
        if diagnostics:
            raise self.failure(f"the server says {'; '.join(diagnostics.values())[:500]}")
        raise BadReplyError(f"the page at record {start:,} is empty, or lacks the number of hits")

    def _envelope(self, reply: Reply) -> Envelope:
        try:
            return open_envelope(
                reply.body, "searchRetrieveResponse|explainResponse|diagnostics", "recordData"
            )
        except BadReplyError as error:
            if not reply.ok:
                raise self.failure(self.client.describe(reply)) from None
            raise BadReplyError(f"{error}: {self.client.describe(reply)}") from None

    def _arrival(self, data: bytes) -> Arrival:
        if not _SURROGATE.match(data):
            return self.arrival(data)
        words = b" ".join(re.sub(rb"<[^<>]*>", b" ", data).split()).decode(errors="replace")
        return self.unusable(f"the server sent a diagnostic in its place: {words[:200]}", data=data)


def _words(diagnostic: etree._Element) -> str:
    return " ".join(filter(None, (text_of(diagnostic, name) for name in ("uri", "message", "details"))))

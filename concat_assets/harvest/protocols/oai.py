"""OAI-PMH 2.0.

Sickle reads the headers. Its list iterator is not used, because it takes a cut page for the end of the list.
"""

import logging
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from lxml import etree
from sickle.models import Header

from concat_assets.config.sources import OaiSource
from concat_assets.errors import ConcatError
from concat_assets.harvest.arrivals import Arrival
from concat_assets.harvest.history import now
from concat_assets.harvest.http import BadReplyError, Reply
from concat_assets.harvest.protocols.base import Cursor, Ending, Harvester, LostPlaceError, Page
from concat_assets.harvest.protocols.envelope import Envelope, number_in, open_envelope, text_of

log = logging.getLogger(__name__)

MOST_IDLE_PAGES = 100
"""Pages in a row that may bring no new record before the list counts as endless."""
_DAY, _SECOND = "%Y-%m-%d", "%Y-%m-%dT%H:%M:%SZ"
_HEADER = "{http://www.openarchives.org/OAI/2.0/}header"
_KOHA_ADVICE = "If this is Koha, set the system preference OAI-PMH to Enable"


class Answer(NamedTuple):
    envelope: Envelope
    content: etree._Element
    """The verb's element, or the error."""
    error: str
    """The error's code, if there is one."""
    clock: datetime | None


class Oai(Harvester[OaiSource]):
    name = "OAI-PMH"

    def pages(self, cursor: Cursor) -> Iterator[Page]:
        tokens: set[str] = set()
        identifiers: set[int] = set()
        idle = 0
        answer, cursor = (self._continue(cursor), cursor) if cursor else self._begin()
        while True:
            arrivals = [self._arrival(answer, record) for record in answer.content.iterfind("{*}record")]
            element = answer.content.find("{*}resumptionToken")
            size = number_in(element.get("completeListSize")) if element is not None else None
            tokens.add(cursor["token"])
            cursor = cursor | {
                "token": text_of(answer.content, "resumptionToken"),
                "received": cursor["received"] + len(arrivals),
                "size": cursor["size"] if size is None else size,
            }
            if not cursor["token"]:
                yield Page(arrivals, cursor, self._ending(cursor, abrupt=not arrivals and tokens != {""}))
            known = len(identifiers)
            identifiers.update(hash(arrival.source_id) for arrival in arrivals)
            idle = 0 if len(identifiers) > known else idle + 1
            if cursor["token"] in tokens or idle > MOST_IDLE_PAGES:
                raise LostPlaceError("the resumption tokens go round in a loop")
            yield Page(arrivals, cursor)
            answer = self._continue(cursor)

    def _begin(self) -> tuple[Answer, Cursor]:
        bookmark = self.errand.bookmark
        prefix = self.source.prefix or bookmark.get("prefix") or self._best_prefix()
        for since in [*self._ways_to_say_since(), None]:
            arguments = {"metadataPrefix": prefix, "set": self.source.set, "from": since}
            answer = self._ask("ListRecords", arguments)
            if answer.error != "badArgument":
                break
        if answer.error == "cannotDisseminateFormat":
            raise self.failure(f'it has no prefix "{prefix}", only {", ".join(self._prefixes())}')
        if answer.error not in ("", "noRecordsMatch"):
            raise self._refusal(answer)
        following = {
            "prefix": prefix,
            "since": answer.clock and answer.clock.isoformat(),
            "full_at": bookmark["full_at"] if since else now().isoformat(),
        }
        return answer, {"token": "", "received": 0, "size": 0, "full": not since, "bookmark": following}

    def _ways_to_say_since(self) -> list[str]:
        """The finest first. Some servers refuse the granularity that they announce, or any date."""
        since = self.errand.bookmark.get("since")
        if not since or self.errand.is_full_pass_due(self.source.full_every_days):
            return []
        granularity = text_of(self._ask("Identify", {}).content, "granularity")
        layouts = [_SECOND, _DAY] if "T" in granularity else [_DAY, _SECOND]
        return [datetime.fromisoformat(since).strftime(layout) for layout in layouts]

    def _continue(self, cursor: Cursor) -> Answer:
        answer = self._ask("ListRecords", {"resumptionToken": cursor["token"]})
        if answer.error not in ("", "noRecordsMatch"):
            raise LostPlaceError(f"the resumption token has expired or is refused ({answer.error})")
        return answer

    def _ending(self, cursor: Cursor, abrupt: bool) -> Ending:
        short = cursor["received"] < cursor["size"]
        if short and abrupt:
            raise LostPlaceError(f"the list broke off after {cursor['received']:,} of {cursor['size']:,}")
        if short or (abrupt and not cursor["size"]):
            log.warning(
                "%s: the list may have ended early, so absent records stay, and it will be asked for again",
                self.errand.holding,
            )
            return Ending(False, self.errand.bookmark)
        # Tokens are often offsets, which a deletion during the harvest shifts.
        return Ending(cursor["full"], cursor["bookmark"], may_have_skipped=cursor["full"])

    def _best_prefix(self) -> str:
        offered, holding = self._prefixes(), self.errand.holding
        marc = [prefix for prefix in offered if "marc" in prefix.lower() and prefix != "oai_marc"]
        if marc:
            # Koha's "marc21" and "marcxml" both give the flavour that it stores.
            return min(
                marc, key=lambda p: (("uni" in p.lower()) == (holding.format == "marc21"), "xml" not in p)
            )
        if "oai_dc" in offered and holding.kind == "bibs":
            log.info("%s: the repository has no MARC, so Dublin Core is harvested", holding)
            return "oai_dc"
        raise self.failure(f"it offers no MARC, only {', '.join(offered) or 'nothing'}")

    def _prefixes(self) -> list[str]:
        answer = self._ask("ListMetadataFormats", {})
        if answer.error:
            raise self._refusal(answer)
        return [text_of(entry, "metadataPrefix") for entry in answer.content.iterfind("{*}metadataFormat")]

    def _arrival(self, answer: Answer, record: etree._Element) -> Arrival:
        element = record.find("{*}header")
        data = answer.envelope.payload(record.find("{*}metadata"))
        if element is None or not (identifier := text_of(element, "identifier")):
            return self.unusable("it has no OAI identifier", data=data)
        element.tag = _HEADER  # Sickle fails on a server that declares no namespace.
        if Header(element).deleted:
            return Arrival(
                self.source.address, 1, identifier, "deleted", reason="the server reports it deleted"
            )
        return self.arrival(data, identifier) if data else self.unusable("it has no metadata", identifier)

    def _ask(self, verb: str, arguments: dict[str, str | None]) -> Answer:
        return self.fetch(
            self.source.oai, lambda reply: self._parse(reply, verb), params={"verb": verb, **arguments}
        )

    def _parse(self, reply: Reply, verb: str) -> Answer:
        # Some servers send the protocol's errors under an HTTP error, so the body comes first.
        if b"OAI-PMH" not in reply.body or b"<" not in reply.body:
            if reply.ok:
                raise BadReplyError(f"the reply is not OAI-PMH: {self.client.describe(reply)}")
            raise self.failure(f"{self.client.describe(reply)}. {_KOHA_ADVICE}.")
        envelope = open_envelope(reply.body, "OAI-PMH", "metadata")
        error = envelope.root.find("{*}error")
        content = envelope.root.find(f"{{*}}{verb}") if error is None else error
        if content is None:
            raise BadReplyError(f"the reply holds neither {verb} nor an error")
        code = "" if error is None else error.get("code") or "error"
        return Answer(envelope, content, code, _clock(text_of(envelope.root, "responseDate"), reply))

    def _refusal(self, answer: Answer) -> ConcatError:
        return self.failure(f"the server says {answer.error} {(answer.content.text or '')[:200]}".strip())


def _clock(response_date: str, reply: Reply) -> datetime | None:
    """A server that does not answer in UTC may not compare in UTC either, so the earlier reading counts."""
    try:
        moment = datetime.fromisoformat(response_date)
        in_utc = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        return reply.date and reply.date.replace(tzinfo=None)
    return min(moment.replace(tzinfo=None), in_utc.replace(tzinfo=None))

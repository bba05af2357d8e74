"""Walks a search result by position, as SRU and Z39.50 do."""

import hashlib
import logging
from abc import abstractmethod
from collections.abc import Iterator

from concat_assets.harvest.arrivals import Arrival
from concat_assets.harvest.protocols.base import Cursor, Ending, Harvester, LostPlaceError, Page, S

log = logging.getLogger(__name__)


class ResultSet(Harvester[S]):
    """A deletion at the server shifts later positions, and a record would be skipped and then withdrawn.

    So each page starts with the last record of the one before, and a shift is seen.
    """

    _has_restarted = False

    @abstractmethod
    def slice(self, start: int) -> tuple[int, list[Arrival]]:
        """The number of hits, and records from this position on. A page that is wrongly empty raises."""

    def pages(self, cursor: Cursor) -> Iterator[Page]:
        cursor = cursor or {"received": 0, "first": "", "last": "", "hits": None, "steady": True}
        while True:
            overlap = int(cursor["last"] != cursor["first"])
            hits, arrivals = self.slice(cursor["received"] + 1 - overlap)
            names = [_name(arrival) for arrival in arrivals] or [""]
            if len(names) > 1 and (names[0], names[-1]) == (cursor["first"], cursor["last"]):
                raise self.failure("it gives the same page for every position")
            shifted = cursor["hits"] not in (None, hits) or (bool(overlap) and names[0] != cursor["last"])
            if shifted and not self._has_restarted:
                self._has_restarted = True
                raise LostPlaceError("the search result has changed")
            cursor = {
                "received": cursor["received"] + len(arrivals) - overlap,
                "first": names[0],
                "last": names[-1],
                "hits": hits,
                "steady": cursor["steady"] and not shifted,
            }
            ending = self._ending(cursor["steady"]) if cursor["received"] >= hits else None
            yield Page(arrivals if shifted else arrivals[overlap:], cursor, ending)

    def _ending(self, steady: bool) -> Ending:
        if not steady:
            log.warning("%s: the search result kept changing, so absent records stay", self.errand.holding)
        return Ending(steady, {})


def _name(arrival: Arrival) -> str:
    return arrival.record_id or hashlib.sha256(arrival.data or b"").hexdigest()

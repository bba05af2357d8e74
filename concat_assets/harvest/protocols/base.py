"""What all protocols have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Generic, NamedTuple, TypeVar

from concat_assets.config.sources import AnySource
from concat_assets.errors import ConcatError
from concat_assets.harvest.arrivals import Arrival, Holding
from concat_assets.harvest.history import Bookmark, now
from concat_assets.harvest.http import PASSING_STATUSES, HttpClient, Manners, Reply
from concat_assets.marc.reading import read_bytes

Cursor = dict[str, Any]
"""Where a harvest stands, as JSON. It is empty at the start."""
S = TypeVar("S", bound=AnySource)
T = TypeVar("T")


class Ending(NamedTuple):
    complete: bool
    """Everything that the server holds has arrived."""
    bookmark: Bookmark
    may_have_skipped: bool = False
    """So what this harvest withdraws is to be confirmed by another full pass."""


class Page(NamedTuple):
    arrivals: list[Arrival]
    cursor: Cursor
    ending: Ending | None = None
    """Only on the last page."""


class LostPlaceError(ConcatError):
    """The list cannot be continued, but may be started again."""


@dataclass(frozen=True)
class Errand:
    holding: Holding
    bookmark: Bookmark
    """Left by the last harvest that succeeded."""
    highest_id: int = 0
    contact: str = ""

    def is_full_pass_due(self, every_days: float) -> bool:
        last = self.bookmark.get("full_at")
        return not last or now() - datetime.fromisoformat(last) >= timedelta(days=every_days)


class Harvester(ABC, Generic[S]):
    name: str
    retry_statuses = PASSING_STATUSES

    def __init__(self, source: S, errand: Errand) -> None:
        self.source, self.errand = source, errand
        manners = Manners(source.pause, source.retries, source.timeout, retry_statuses=self.retry_statuses)
        self.client = HttpClient(manners, errand.contact)

    @abstractmethod
    def pages(self, cursor: Cursor) -> Iterator[Page]:
        """From this place on, without end: the caller stops at the page that has an ending."""

    def fetch(self, url: str, parse: Callable[[Reply], T], **options: Any) -> T:
        """Asks again while `parse` raises BadReplyError."""
        parsed: list[T] = []
        reply = self.client.get(url, check=lambda reply: parsed.append(parse(reply)), **options)
        if not parsed:
            raise self.failure(self.client.describe(reply))
        return parsed[0]

    def failure(self, cause: str) -> ConcatError:
        return ConcatError(f"{self.source.address}: {self.client.scrub(cause)}")

    def arrival(self, data: bytes, source_id: str | None = None) -> Arrival:
        """One record's bytes. Its position is given when it is spooled."""
        try:
            items = list(read_bytes(data, self.source.address, self.source.encoding))
        except ConcatError as error:
            return self.unusable(str(error).removeprefix(f"{self.source.address}: "), source_id, data)
        if len(items) != 1:
            return self.unusable("it is not one MARC or Dublin Core record", source_id, data)
        return self.errand.holding.judge(items[0], source_id)

    def unusable(self, reason: str, source_id: str | None = None, data: bytes = b"") -> Arrival:
        reason = f"{source_id}: {reason}" if source_id else reason
        return Arrival(self.source.address, 1, source_id, "broken", "", self.client.scrub(reason), data)

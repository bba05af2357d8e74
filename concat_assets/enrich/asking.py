"""Puts questions to one service, within its budget. Nothing that the service does fails a build."""

import logging
from collections import deque
from collections.abc import Iterable
from datetime import datetime, timedelta

from concat_assets.config.enrichment import Enrichment
from concat_assets.enrich import budgets
from concat_assets.enrich.identity import SERVICE_TITLES, ServiceName, is_search
from concat_assets.enrich.replies import SERVICES, Exchange, keep
from concat_assets.enrich.services import isni, viaf
from concat_assets.enrich.services.service import QuotaError
from concat_assets.harvest.http import BadReplyError, HttpClient, HttpError, Manners, Reply
from concat_assets.store.store import Store

log = logging.getLogger(__name__)

MOST_FAILURES_IN_A_ROW = 3
MOST_FAILURES = 20
"""In one stage. Wikidata allows 30 a minute."""
USUAL_WAIT = timedelta(minutes=10)
LONGEST_WAIT = timedelta(days=7)


class Asker:
    """Lasts for one stage, and asks nothing twice in it."""

    def __init__(self, name: ServiceName, settings: Enrichment, store: Store) -> None:
        self.name, self.settings, self.store = name, settings, store
        self.service = SERVICES[name]
        pause = self.service.pause if settings.pause is None else settings.pause
        manners = Manners(
            pause,
            retries=0 if name == "viaf" else 2,
            # Just over the minute that Wikidata gives a query. It reports one that took longer as 500.
            timeout=70,
            back_off=pause,
            longest_wait=120,
            retry_statuses=frozenset({429, 502, 503, 504}),
        )
        self.client = HttpClient(manners, settings.contact)
        self.requests = 0
        self._asked: set[str] = set()
        self._failures = self._failures_in_a_row = 0
        self._spent, self._stopped = 0, False

    def ask(self, questions: Iterable[str]) -> bool:
        """In the order given. Tells whether any reply was stored."""
        queue = deque(() if self._stopped else self._batches(questions))
        stored = 0
        if queue:
            self._read_budget()
        while queue and not self._stopped:
            batch = self._affordable(queue.popleft())
            if not batch:
                continue
            self._asked.update(batch)
            try:
                self._exchange(batch)
                stored, self._failures_in_a_row = stored + 1, 0
                if stored % 10 == 0:
                    log.info(
                        "%s: %s replies stored, up to %s to go", SERVICE_TITLES[self.name], stored, len(queue)
                    )
            except BadReplyError as error:
                self._failed(error)
                # A smaller query may finish in time, and one bad question should not hold the others back.
                half = len(batch) // 2
                queue += [batch[:half], batch[half:]] if half else []
            except HttpError as error:
                self._stop(error)
        return stored > 0

    def _read_budget(self) -> None:
        with self.store.open() as db:
            self._spent, closed = budgets.spent_today(db, self.name), budgets.closed_until(db, self.name)
        if closed:
            self._stopped = True
            log.info("%s is not asked before %s UTC", SERVICE_TITLES[self.name], f"{closed:%Y-%m-%d %H:%M}")

    def _batches(self, questions: Iterable[str]) -> list[list[str]]:
        batches: list[list[str]] = []
        filling: dict[str, list[str]] = {}
        for question in questions:
            if question not in self._asked:
                kind, size = self.service.batch(question)
                if kind not in filling or len(filling[kind]) == size:
                    filling[kind] = []
                    batches.append(filling[kind])
                filling[kind].append(question)
        return batches

    def _price(self, question: str) -> int:
        """In the units of the service's budget. A search in ISNI may bring a whole page of records."""
        if self.name == "wikidata":
            return int(is_search(question))
        return isni.PAGE if is_search(question) else 1

    def _affordable(self, batch: list[str]) -> list[str]:
        settings, price = self.settings, self._price(batch[0])
        daily = {
            "wikidata": settings.searches_per_day,
            "isni": settings.isni_per_day,
            "viaf": settings.viaf_per_day,
        }
        return batch[: max(0, daily[self.name] - self._spent) // price] if price else batch

    def _exchange(self, batch: list[str]) -> None:
        method, url, options = self.service.request(self.settings, batch)
        self.requests += 1
        reply = self.client.request(method, url, **options)
        cost = len(batch) * self._price(batch[0])
        self._spent += cost
        try:
            self._check_status(reply)
            answers = self.service.read(reply, batch)
        except HttpError as error:
            with self.store.open() as db:
                budgets.spend(db, self.name, cost, _closing(reply, error))
            raise
        with self.store.open() as db:
            budgets.spend(db, self.name, cost)
            scope = " ".join(self.settings.name_languages)
            keep(db, Exchange(self.name, batch, scope, budgets.now(), reply), answers)

    def _check_status(self, reply: Reply) -> None:
        if not (reply.ok or (self.name == "viaf" and reply.status in viaf.GONE)):
            failure = BadReplyError if reply.status in (400, 413, 414, 500) else HttpError
            raise failure(self.client.describe(reply))

    def _failed(self, error: HttpError) -> None:
        self._failures += 1
        self._failures_in_a_row += 1
        if self._failures_in_a_row >= MOST_FAILURES_IN_A_ROW or self._failures >= MOST_FAILURES:
            self._stop(error)
        else:
            log.info("%s: %s", SERVICE_TITLES[self.name], error)

    def _stop(self, error: HttpError) -> None:
        self._stopped = True
        log.warning("%s: %s. Its open questions wait for a later run.", SERVICE_TITLES[self.name], error)


def _closing(reply: Reply, error: HttpError) -> datetime | None:
    """Until when a refusal holds for every library and run. Asking again too soon brings a longer ban."""
    if isinstance(error, QuotaError) or reply.status == 403:
        return budgets.tomorrow()
    if reply.status in (429, 503) and reply.retry_after is not None:
        return budgets.now() + timedelta(seconds=min(reply.retry_after, LONGEST_WAIT.total_seconds()))
    return budgets.now() + USUAL_WAIT if reply.status == 429 else None

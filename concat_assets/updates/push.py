"""Sends improved records to a library's Koha, or takes the last push back."""

import logging
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from concat_assets.config.libraries import Library
from concat_assets.config.sources import KohaSource
from concat_assets.errors import ConcatError, UsageError
from concat_assets.marc.raw import Format
from concat_assets.marc.record import Record
from concat_assets.project import Project
from concat_assets.publish.builds import is_up_to_date
from concat_assets.store.lock import held
from concat_assets.store.tables.updates import LIBRARY_UPDATES
from concat_assets.updates.edits import Edit, content, differences, rewritten
from concat_assets.updates.formats import in_utf8
from concat_assets.updates.journal import Journal, Task, Write
from concat_assets.updates.koha import KohaAuthorities, RecordFailedError, connected
from concat_assets.updates.taken_home import has_arrived

log = logging.getLogger(__name__)

READ_RECORDS, SEND_RECORDS = 5_000, 200
MOST_FAILURES_IN_A_ROW = 10

# Koha sets these when it saves a record, so they may differ from what it was sent.
_SET_BY_KOHA = {"unimarc": ("001", "005", "100", "152"), "marc21": ("001", "003", "005", "008", "040", "942")}


class Outcome(NamedTuple):
    record_id: str
    result: Literal["changed", "skipped", "failed"]
    changes: Sequence[Edit] = ()
    reason: str = ""


def push(
    project: Project, library_id: str, apply: bool = False, undo: bool = False, limit: int | None = None
) -> Generator[Outcome, None, None]:
    """Without `apply`, nothing is written to Koha. `limit` counts changed records."""
    library, source = _checked(project, library_id, apply, undo)
    journal = Journal(project.store, library_id, undo)
    with connected(source) as koha, held(project.store.locks / f"push to {library_id}.lock"):
        pusher = _Pusher(koha, journal, library.format, limit)
        yield from pusher.apply() if apply else pusher.rehearse()


def _checked(project: Project, library_id: str, apply: bool, undo: bool) -> tuple[Library, KohaSource]:
    libraries = project.settings.libraries
    if library_id not in libraries:
        raise UsageError(f"{project.config_path} has no library {library_id}. It has {', '.join(libraries)}.")
    library = libraries[library_id]
    if not isinstance(library.authorities, KohaSource) or library.format == "irbis":
        raise UsageError(
            f"The authorities of {library_id} do not come from Koha's REST API, so there is nowhere to push. "
            f"Its improved records are in {project.store.export / 'updates' / library_id}."
        )
    if apply and not library.allow_push:
        raise UsageError(
            f"Nothing was written: [libraries.{library_id}] in {project.config_path} lacks allow_push = true."
        )
    if not undo:
        with project.store.open() as db:
            if not db.count(LIBRARY_UPDATES, library_id):
                raise ConcatError(f"No record of {library_id} has been built yet. Run `concat run` first.")
        if project.store.snapshot_path.exists() and not is_up_to_date(project):
            log.warning("The last build lacks later decisions, records or settings: see `concat rebuild`.")
    return library, library.authorities


@dataclass
class _Pusher:
    koha: KohaAuthorities
    journal: Journal
    format: Format
    left: int | None
    failures: int = 0
    """In a row."""

    def rehearse(self) -> Iterator[Outcome]:
        self._settle()
        for tasks in self._batches():
            for task in self._while_wanted(tasks):
                try:
                    outcome = self._judged(task, self.koha.look(task.koha_id))[0]
                except RecordFailedError as error:
                    outcome = Outcome(task.record_id, "failed", reason=str(error))
                yield self._counted(outcome)

    def apply(self) -> Iterator[Outcome]:
        self._settle()
        number = self.journal.push_number()
        for tasks in self._batches():
            yield from self._send(number, tasks)
        self.journal.finish()

    def _batches(self) -> Iterator[list[Task]]:
        waiting = self.journal.waiting()
        for start in range(0, len(waiting), READ_RECORDS):
            tasks = list(
                filter(_changes_something, self.journal.tasks(waiting[start : start + READ_RECORDS]))
            )
            for place in range(0, len(tasks), SEND_RECORDS):
                yield tasks[place : place + SEND_RECORDS]
                if self.left == 0:
                    return

    def _while_wanted(self, tasks: Sequence[Task]) -> Iterator[Task]:
        return (task for task in tasks if self.left != 0)

    def _settle(self) -> None:
        """Asks Koha what became of the writes that a broken run left in doubt."""
        arrived: list[int] = []
        lost: list[int] = []
        for row in self.journal.unconfirmed():
            try:
                current = self.koha.get(row.koha_id)
            except RecordFailedError:
                continue
            there = current and has_arrived(current, row.earlier_edits, row.edits)
            (arrived if there else lost).append(row.number)
        self.journal.settle(arrived, lost)

    def _send(self, push: int, tasks: Sequence[Task]) -> Iterator[Outcome]:
        """The journal is written first, so that no wait for it comes between a check and a write."""
        first = self.journal.announce(push, [self._write(task, task.expected) for task in tasks])
        unsent, sent = set(range(first, first + len(tasks))), {}
        try:
            for number, task in enumerate(self._while_wanted(tasks), first):
                try:
                    outcome, write = self._judged(task, self.koha.get(task.koha_id))
                    if write:
                        unsent.remove(number)
                        if outcome.changes:
                            self.koha.put(task.koha_id, write.record)
                        sent[number] = write
                except RecordFailedError as error:
                    outcome = Outcome(task.record_id, "failed", reason=str(error))
                yield self._counted(outcome)
        finally:
            self.journal.confirm(push, sent, list(unsent))

    def _judged(self, task: Task, current: Record | None) -> tuple[Outcome, Write | None]:
        ignored = ("005",) if task.from_harvest else _SET_BY_KOHA[self.format]
        if task.is_stale:
            reason = "it was harvested again after the last build"
        elif not current:
            reason = "Koha does not have it"
        elif content(current, ignored) != content(task.expected, ignored):
            reason = "it was edited in Koha since the harvest"
        else:
            write = self._write(task, current)
            return Outcome(task.record_id, "changed", _shown(current, write.record)), write
        return Outcome(task.record_id, "skipped", reason=reason), None

    def _write(self, task: Task, current: Record) -> Write:
        record, edits = rewritten(current, task.held, task.wanted)
        if task.undone and content(current) == content(task.undone[1]):
            return Write(task, current, task.undone[0], edits)
        return Write(task, current, in_utf8(record, self.format), edits)

    def _counted(self, outcome: Outcome) -> Outcome:
        self.failures = self.failures + 1 if outcome.result == "failed" else 0
        if self.failures == MOST_FAILURES_IN_A_ROW:
            raise ConcatError(f"{self.failures} records in a row failed, the last as {outcome.reason}.")
        if self.left and outcome.result == "changed":
            self.left -= 1
        return outcome


def _changes_something(task: Task) -> bool:
    """An undo is noted even where a cataloguer has already done it by hand."""
    return bool(task.undone) or rewritten(task.expected, task.held, task.wanted)[0] != task.expected


def _shown(old: Record, new: Record) -> list[Edit]:
    return [edit for edit in differences(old, new) if all(not field or field.tag != "005" for field in edit)]

"""Cataloguers' decisions: append-only, in SQLite, so that they can be made while a build runs."""

from collections import defaultdict, deque
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, NamedTuple

from concat_assets.errors import UsageError
from concat_assets.store.sqlite_file import SqliteFile

Topic = Literal["authorities", "bibs", "link", "identifier", "heading"]
"""What `left` and `right` are. A record is written LIBRARY:RECORD_ID.

authorities, bibs  two records
link               a book's name field, LIBRARY:RECORD_ID#TAG/NAME/NUMBER, and an authority record
identifier         an authority record and SCHEME:VALUE
heading            the authority record whose heading is pinned, twice
"""
Verdict = Literal["same", "different", "undo"]

_BETWEEN_RECORDS = ("authorities", "bibs")
_VERSIONS = [
    [
        """CREATE TABLE decisions (
               number INTEGER PRIMARY KEY, topic TEXT NOT NULL, verdict TEXT NOT NULL,
               "left" TEXT NOT NULL, "right" TEXT NOT NULL, author TEXT NOT NULL, made_at TEXT NOT NULL)"""
    ],
]
_STANDING = """SELECT * FROM decisions WHERE verdict != 'undo' AND number IN (
    SELECT max(number) FROM decisions WHERE topic = ? GROUP BY "left", "right") ORDER BY number"""


class Decision(NamedTuple):
    number: int
    topic: Topic
    verdict: Verdict
    left: str
    right: str
    author: str
    made_at: str

    def __str__(self) -> str:
        return f"{self.verdict} {self.left} {self.right} (by {self.author}, {self.made_at})"


class DecisionError(UsageError):
    """The decision contradicts earlier ones, or there is none to undo."""


@dataclass(frozen=True)
class Decisions:
    path: Path

    def add(self, topic: Topic, verdict: Verdict, left: str, right: str, author: str) -> Decision:
        """Stores a decision. Repeating one that stands gives that one back."""
        if topic in _BETWEEN_RECORDS:
            if left == right:
                raise DecisionError(f"{left} is named twice. A decision is about two records.")
            left, right = sorted((left, right))
        # One transaction, so that two reviewers cannot each pass the check against the other.
        with self._file.transaction() as connection:
            standing = [Decision(*row) for row in connection.execute(_STANDING, [topic])]
            earlier = next((d for d in standing if (d.left, d.right) == (left, right)), None)
            if earlier and earlier.verdict == verdict:
                return earlier
            if verdict == "undo" and not earlier:
                raise DecisionError(f"There is no decision on {left} and {right} to undo.")
            if verdict != "undo":
                _refuse_contradiction([earlier] if earlier else _contradicted(standing, verdict, left, right))
            row = (topic, verdict, left, right, author, datetime.now(UTC).isoformat(timespec="seconds"))
            number = connection.execute(
                "INSERT INTO decisions VALUES (NULL, ?, ?, ?, ?, ?, ?)", row
            ).lastrowid
        return Decision(number or 0, *row)

    def standing(self, topic: Topic) -> list[Decision]:
        """The decisions that have not been undone, oldest first."""
        return [Decision(*row) for row in self._file.rows(_STANDING, topic)]

    def history(self) -> list[Decision]:
        """Every decision and every undoing, oldest first."""
        return [Decision(*row) for row in self._file.rows("SELECT * FROM decisions ORDER BY number")]

    def latest_number(self) -> int:
        latest = self._file.rows("SELECT number FROM decisions ORDER BY number DESC LIMIT 1")
        return latest[0][0] if latest else 0

    @property
    def _file(self) -> SqliteFile:
        return SqliteFile(self.path, _VERSIONS)


def _refuse_contradiction(earlier: list[Decision]) -> None:
    if earlier:
        listed = "".join(f"\n  {decision}" for decision in earlier)
        raise DecisionError(f"That contradicts earlier decisions. Undo one of them first:{listed}")


def _contradicted(standing: list[Decision], verdict: Verdict, left: str, right: str) -> list[Decision]:
    """The earlier decisions that together rule the new one out."""
    if not standing:
        return []
    if standing[0].topic == "link":
        # A name field names one person.
        return [d for d in standing if d.left == left and d.verdict == verdict == "same"]
    if standing[0].topic not in _BETWEEN_RECORDS:
        return []
    from_left = _chains(standing, left)
    if verdict == "different":
        return from_left.get(right, [])
    from_right = _chains(standing, right)
    for decision in standing:
        for near, far in ((decision.left, decision.right), (decision.right, decision.left)):
            if decision.verdict == "different" and near in from_left and far in from_right:
                return [*from_left[near], decision, *from_right[far]]
    return []


def _chains(standing: list[Decision], start: str) -> dict[str, list[Decision]]:
    """Each record decided to be the same as `start`, with the shortest chain of decisions that says so."""
    neighbours = defaultdict(list)
    for decision in standing:
        if decision.verdict == "same":
            neighbours[decision.left].append((decision.right, decision))
            neighbours[decision.right].append((decision.left, decision))
    chains: dict[str, list[Decision]] = {start: []}
    queue = deque([start])
    while queue:
        record = queue.popleft()
        for other, decision in neighbours[record]:
            if other not in chains:
                chains[other] = [*chains[record], decision]
                queue.append(other)
    return chains

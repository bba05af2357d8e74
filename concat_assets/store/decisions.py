"""Cataloguers' decisions: append-only, in SQLite, so that they can be made while a build runs."""

import sqlite3
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, NamedTuple

from concat_assets.errors import ConcatError, UsageError

FORMAT_VERSION = 1

Topic = Literal["authorities", "bibs", "link", "identifier", "heading"]
"""What `left` and `right` are. A record is written LIBRARY:RECORD_ID.

authorities, bibs  two records
link               a book's name field, LIBRARY:RECORD_ID#TAG/OCCURRENCE, and an authority record
identifier         an authority record and SCHEME:VALUE
heading            the authority record whose heading is pinned, twice
"""
Verdict = Literal["same", "different", "undo"]

_BETWEEN_RECORDS = ("authorities", "bibs")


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
        with self._connect() as connection:
            # Taken before reading, so that two reviewers cannot each pass the check against the other.
            connection.execute("BEGIN IMMEDIATE")
            standing = _standing(connection, topic)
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
            connection.execute("COMMIT")
        return Decision(number or 0, *row)

    def standing(self, topic: Topic) -> list[Decision]:
        """The decisions that have not been undone, oldest first."""
        if not self.path.exists():
            return []
        with self._connect() as connection:
            return _standing(connection, topic)

    def history(self) -> list[Decision]:
        """Every decision and every undoing, oldest first."""
        if not self.path.exists():
            return []
        with self._connect() as connection:
            return [Decision(*row) for row in connection.execute("SELECT * FROM decisions ORDER BY number")]

    def latest_number(self) -> int:
        if not self.path.exists():
            return 0
        with self._connect() as connection:
            return int(connection.execute("SELECT coalesce(max(number), 0) FROM decisions").fetchone()[0])

    @contextmanager
    def _connect(self) -> Iterator[sqlite3.Connection]:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(self.path, timeout=60, isolation_level=None)) as connection:
            (version,) = connection.execute("PRAGMA user_version").fetchone()
            if version > FORMAT_VERSION:
                raise ConcatError(
                    f"{self.path} has format version {version}, and this Concat reads up to "
                    f"{FORMAT_VERSION}. Upgrade Concat; nothing was changed."
                )
            if version == 0:
                connection.executescript(
                    f"""BEGIN IMMEDIATE;
                    CREATE TABLE IF NOT EXISTS decisions (
                        number INTEGER PRIMARY KEY, topic TEXT NOT NULL, verdict TEXT NOT NULL,
                        "left" TEXT NOT NULL, "right" TEXT NOT NULL,
                        author TEXT NOT NULL, made_at TEXT NOT NULL);
                    PRAGMA user_version = {FORMAT_VERSION};
                    COMMIT;"""
                )
            yield connection


def _standing(connection: sqlite3.Connection, topic: Topic) -> list[Decision]:
    rows = connection.execute(
        """SELECT * FROM decisions WHERE verdict != 'undo' AND number IN (
               SELECT max(number) FROM decisions WHERE topic = ? GROUP BY "left", "right")
           ORDER BY number""",
        [topic],
    )
    return [Decision(*row) for row in rows]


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

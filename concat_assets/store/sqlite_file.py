"""A small kept store that people write to while a build holds the database."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from concat_assets.errors import ConcatError, refuse_newer_format

WAIT_SECONDS = 60


@dataclass(frozen=True)
class SqliteFile:
    path: Path
    versions: Sequence[Sequence[str]]
    """The statements that make format version 1, then those that turn 1 into 2, and so on."""
    mode: int = 0o666

    def rows(self, sql: str, *parameters: object) -> list[Any]:
        """While there is no file there are no rows, and asking makes no file."""
        if not self.path.exists():
            return []
        with self._connect() as connection:
            return connection.execute(sql, parameters).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """No one else writes from its start, so what it has read still holds when it writes."""
        if not self.path.exists():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self.path.touch(self.mode)
        with self._connect() as connection, connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def _connect(self) -> Iterator[sqlite3.Connection]:
        with connect_sqlite(self.path) as connection:
            if self._version(connection) < len(self.versions):
                self._migrate(connection)
            yield connection

    def _migrate(self, connection: sqlite3.Connection) -> None:
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            # Read again: another process may have done it while this one waited.
            for statements in self.versions[self._version(connection) :]:
                for statement in statements:
                    connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {len(self.versions)}")

    def _version(self, connection: sqlite3.Connection) -> int:
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        refuse_newer_format(self.path, version, len(self.versions))
        return int(version)


@contextmanager
def connect_sqlite(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(path, timeout=WAIT_SECONDS, isolation_level=None)) as connection:
            yield connection
    except sqlite3.DatabaseError as error:
        raise ConcatError(f"Cannot use {path}: {error}.") from error

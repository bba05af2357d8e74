"""Spares a command the waits for the disk that Dagster's SQLite storage makes at every event."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import event
from sqlalchemy.pool import Pool


@contextmanager
def unhurried_event_log() -> Iterator[None]:
    """Dagster opens a database for each event, and both the commit and the closing wait for the disk.

    With a write-ahead log neither has to. A kill still loses nothing, and a power cut only the last events.
    """
    kept: dict[str, sqlite3.Connection] = {}

    def connected(connection: Any, _: object) -> None:
        if not isinstance(connection, sqlite3.Connection):
            return
        if connection.execute("PRAGMA journal_mode").fetchone() == ("wal",):
            connection.execute("PRAGMA synchronous = NORMAL")
            path = connection.execute("PRAGMA database_list").fetchone()[2]
            if path not in kept:
                # SQLite writes its log back when the last connection that has read from the file closes.
                kept[path] = sqlite3.connect(path, check_same_thread=False)
                kept[path].execute("PRAGMA schema_version").fetchall()

    event.listen(Pool, "connect", connected)
    try:
        yield
    finally:
        event.remove(Pool, "connect", connected)
        for connection in kept.values():
            connection.close()

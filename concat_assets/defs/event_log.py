"""Spares a command the work that Dagster's SQLite storage repeats at each of a run's 300 events."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Engine, create_engine, event
from sqlalchemy.pool import Pool

_STORAGE_MODULES = (
    "dagster._core.storage.event_log.sqlite.sqlite_event_log",
    "dagster._core.storage.runs.sqlite.sqlite_run_storage",
)


@contextmanager
def unhurried_event_log() -> Iterator[None]:
    with _without_waits_for_the_disk(), _with_engines_kept():
        yield


@contextmanager
def _with_engines_kept() -> Iterator[None]:
    """Dagster makes an engine for each event, and so compiles each statement anew.

    It has no setting for this. If a later Dagster is laid out otherwise, commands only take longer.
    """
    engines: dict[str, Engine] = {}

    def kept_engine(*arguments: Any, **options: Any) -> Engine:
        if (key := repr((arguments, options))) not in engines:
            engines[key] = create_engine(*arguments, **options)
        return engines[key]

    namespaces = [vars(sys.modules[name]) for name in _STORAGE_MODULES if name in sys.modules]
    namespaces = [names for names in namespaces if names.get("create_engine") is create_engine]
    for names in namespaces:
        names["create_engine"] = kept_engine
    try:
        yield
    finally:
        for names in namespaces:
            names["create_engine"] = create_engine


@contextmanager
def _without_waits_for_the_disk() -> Iterator[None]:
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

"""One read-only connection to the published build, shared by all requests and replaced with the build."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TypeVar

from concat_assets.errors import ConcatError
from concat_assets.store.database import Database
from concat_assets.store.store import Store

T = TypeVar("T")


class NotPublishedError(ConcatError):
    """There is no build to serve yet."""


class Build:
    """An open snapshot. It closes when it has been replaced and its last request has ended."""

    def __init__(self, store: Store, path: Path) -> None:
        self.path = path
        self.users = 0
        self.closer = ExitStack()
        self._db = self.closer.enter_context(store.snapshot(path))
        self._remembered: dict[Callable[..., Any], Any] = {}
        self._lock = threading.RLock()

    @contextmanager
    def database(self) -> Iterator[Database]:
        """A cursor of its own, since requests run in several threads."""
        with self._db.connection.cursor() as cursor:
            yield Database(cursor)

    def once(self, compute: Callable[[Database], T]) -> T:
        """What a module-level function gives for this build, computed when first asked for."""
        if compute not in self._remembered:
            with self._lock, self.database() as db:
                if compute not in self._remembered:
                    self._remembered[compute] = compute(db)
        value: T = self._remembered[compute]
        return value


class Builds:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._latest: Build | None = None
        self._lock = threading.Lock()

    @contextmanager
    def latest(self) -> Iterator[Build]:
        """A request keeps the build that it began with, even if another is published meanwhile."""
        with self._lock:
            build = self._open_latest()
            build.users += 1
        try:
            yield build
        finally:
            with self._lock:
                build.users -= 1
                self._close_if_done(build)

    def close(self) -> None:
        with self._lock:
            self._replace(None)

    def _open_latest(self) -> Build:
        path = self._store.snapshot_path.resolve()
        if (self._latest is None or self._latest.path != path) and path.exists():
            self._replace(Build(self._store, path))
        if self._latest is None:
            raise NotPublishedError("Nothing has been published yet. Run `concat run` first.")
        return self._latest

    def _replace(self, build: Build | None) -> None:
        old, self._latest = self._latest, build
        if old:
            self._close_if_done(old)

    def _close_if_done(self, build: Build) -> None:
        if build is not self._latest and not build.users:
            build.closer.close()

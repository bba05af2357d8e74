"""The data folder: where everything lives, and the one way to open the database."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

import duckdb

from concat_assets.errors import ConcatError
from concat_assets.store.database import Database
from concat_assets.store.decisions import Decisions
from concat_assets.store.files import put_in_place
from concat_assets.store.lock import held
from concat_assets.store.memory import limit_memory
from concat_assets.store.schema import ensure_schema, reading_published

# DuckDB would otherwise download an extension that a query happens to need.
_OFFLINE: dict[str, str | bool | int | float | list[str]] = {"autoinstall_known_extensions": False}
_LEAST_MEMORY = 3 << 29
_KEPT_OPEN: ContextVar[tuple["Store", duckdb.DuckDBPyConnection] | None] = ContextVar("kept", default=None)


@dataclass(frozen=True)
class Store:
    folder: Path

    @property
    def database_path(self) -> Path:
        return self.folder / "concat.duckdb"

    @property
    def current(self) -> Path:
        """A link to the published build's folder. Publishing replaces it in one step."""
        return self.folder / "current"

    @property
    def snapshot_path(self) -> Path:
        return self.current / "snapshot.duckdb"

    @property
    def export(self) -> Path:
        return self.folder / "export"

    @property
    def locks(self) -> Path:
        return self.folder / "locks"

    @property
    def decisions(self) -> Decisions:
        return Decisions(self.folder / "decisions.sqlite")

    @contextmanager
    def open(self) -> Iterator[Database]:
        """One transaction, alone on the database. Never nest it, or hold it while waiting on a server."""
        with self.kept_open() as shared, shared.cursor() as connection:
            limit_memory(connection, _memory_for(self.database_path))
            db = Database(connection)
            connection.begin()
            ensure_schema(db)
            yield db
            connection.commit()

    @contextmanager
    def kept_open(self) -> Iterator[duckdb.DuckDBPyConnection]:
        """For several transactions in a row. Each closing would write the tables out and empty the cache."""
        if (kept := _KEPT_OPEN.get()) and kept[0] == self:
            yield kept[1]
            return
        with held(self.locks / "database.lock"), self._connect(self._database()) as connection:
            token = _KEPT_OPEN.set((self, connection))
            try:
                yield connection
            finally:
                _KEPT_OPEN.reset(token)

    def copy_database(self, target: Path) -> None:
        with held(self.locks / "database.lock"):
            with self._connect(self.database_path) as connection:
                connection.execute("CHECKPOINT")
            shutil.copyfile(self.database_path, target)

    @contextmanager
    def snapshot(self, path: Path | None = None) -> Iterator[Database]:
        """A copy of the database, read-only: the last published one unless told. It waits for nothing."""
        path = path or self.snapshot_path
        if not path.exists():
            raise ConcatError(f"Nothing has been published in {self.folder} yet. Run `concat run` first.")
        # DuckDB shares connections by path, so the link itself would keep giving an old build.
        with (
            self._connect(path.resolve(), read_only=True) as connection,
            reading_published(Database(connection)) as db,
        ):
            limit_memory(connection, _memory_for(path))
            yield db

    def _database(self) -> Path:
        """A new one is made aside, since DuckDB can never open a file whose making broke off."""
        if not self.database_path.exists():
            if self.snapshot_path.exists():
                raise ConcatError(
                    f"{self.database_path} is gone, and starting again here would give the published "
                    "union ids to other records. Restore a backup into a new folder."
                )
            draft = self.folder / "new.duckdb"
            draft.unlink(missing_ok=True)
            self._connect(draft).close()
            put_in_place(draft, self.database_path)
        return self.database_path

    def _connect(self, path: Path, read_only: bool = False) -> duckdb.DuckDBPyConnection:
        try:
            return duckdb.connect(path, read_only=read_only, config=_OFFLINE)
        except duckdb.IOException as error:
            raise ConcatError(f"Cannot open {path}: {error}") from error


def _memory_for(database: Path) -> int:
    return max(_LEAST_MEMORY, database.stat().st_size // 2)

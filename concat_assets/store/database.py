"""An open DuckDB connection that speaks Polars frames and declared tables."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import duckdb
import polars as pl

from concat_assets.store.table import Table, View

Parameters = Sequence[Any] | Mapping[str, Any]


class Database:
    """Values always go in as parameters or frames, never as SQL text."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection

    def execute(self, sql: str, parameters: Parameters = (), /, **frames: pl.DataFrame) -> None:
        """Runs SQL in which each keyword names a frame."""
        with self._registered(frames):
            self.connection.execute(sql, parameters)

    def query(self, sql: str, parameters: Parameters = (), /, **frames: pl.DataFrame) -> pl.DataFrame:
        with self._registered(frames):
            return pl.DataFrame(self.connection.sql(sql, params=parameters).to_arrow_table())

    def value(self, sql: str, parameters: Parameters = ()) -> Any:
        """The first column of the first row, or None."""
        rows = self.connection.execute(sql, parameters).fetchall()
        return rows[0][0] if rows else None

    def batches(self, sql: str, parameters: Parameters = (), rows: int = 20_000) -> Iterator[pl.DataFrame]:
        """A large result piece by piece. No other statement may run until it has been read."""
        for batch in self.connection.sql(sql, params=parameters).to_arrow_reader(rows):
            yield pl.DataFrame(batch)

    def read(self, table: Table | View, library: str | None = None) -> pl.DataFrame:
        return self.query(*_scoped(f"FROM {table.name}", library))

    def count(self, table: Table | View, library: str | None = None) -> int:
        return int(self.value(*_scoped(f"SELECT count(*) FROM {table.name}", library)))

    def append(self, table: Table, frame: pl.DataFrame) -> None:
        """Columns are matched by name. One that the frame lacks is null."""
        if frame.height:
            self.execute(f"INSERT INTO {table.name} BY NAME FROM incoming", incoming=frame)

    def replace(self, table: Table, frame: pl.DataFrame, library: str | None = None) -> None:
        """Replaces one library's rows, or all of them."""
        self.execute(*_scoped(f"DELETE FROM {table.name}", library))
        self.append(table, frame)

    @contextmanager
    def _registered(self, frames: Mapping[str, pl.DataFrame]) -> Iterator[None]:
        for name, frame in frames.items():
            self.connection.register(name, frame.to_arrow())
        yield
        # Not reached after an error: the transaction is then aborted, and this would hide the cause.
        for name in frames:
            self.connection.unregister(name)


def _scoped(sql: str, library: str | None) -> tuple[str, Parameters]:
    return (sql, ()) if library is None else (f"{sql} WHERE library = ?", [library])

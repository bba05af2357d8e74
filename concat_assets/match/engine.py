"""Runs SQL and Splink's scoring on frames, apart from the store."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import duckdb
import polars as pl
import pyarrow as pa

from concat_assets.match.model import Comparison, Weights
from concat_assets.match.spark import spark_api
from concat_assets.match.splink_sql import compared_columns, scoring_sql
from concat_assets.store.files import scratch_folder
from concat_assets.store.memory import limit_memory

# The back end holds the rows of all the pairs that are scored at once.
_PAIRS_AT_ONCE = 500_000
_BATCH_ROWS = 30_000
# Beyond this DuckDB spills to disk.
_BYTES_PER_THREAD = 600_000_000


class Engine:
    """All that it asks of the back end goes through Splink's database API."""

    def __init__(self, api: Any) -> None:
        self.api = api

    def query(self, sql: str, /, **frames: pl.DataFrame) -> pl.DataFrame:
        """Runs SQL in which each keyword, in braces, names a frame."""
        tables = {name: self.api.register(_batched(frame)).physical_name for name, frame in frames.items()}
        result = self.api.query_sql(re.sub(r"\{(\w+)\}", lambda name: tables.get(name[1], name[0]), sql))
        found = pl.DataFrame(result.as_pyarrow_table())
        for table in (result.physical_name, *tables.values()):
            self.api.delete_table_from_database(table)
        return found

    def score(
        self, comparisons: Sequence[Comparison], weights: Weights, rows: pl.DataFrame, pairs: pl.DataFrame
    ) -> pl.DataFrame:
        """Scores `pairs`, two columns of ids from the first column of `rows`.

        Gives id_l, id_r and weight, and for each comparison its level (from 0; null if silent) and weight.
        """
        columns = compared_columns(comparisons, rows.columns)
        sql = scoring_sql(comparisons, weights, columns, self.api.sql_dialect.sql_dialect_str)
        rows, pairs = rows.select(*columns, id=pl.nth(0)), pairs.select(id_l=pl.nth(0), id_r=pl.nth(1))
        scored = []
        for start in range(0, max(pairs.height, 1), _PAIRS_AT_ONCE):
            piece = pairs.slice(start, _PAIRS_AT_ONCE)
            sides = rows.filter(pl.col("id").is_in(pl.concat(piece.get_columns()).implode()))
            scored.append(self.query(sql, pairs=piece, sides=sides))
        # Rounded, so that no tie is broken by the order in which a back end adds.
        return pl.concat(scored).with_columns(pl.col("weight").round(4))


def _batched(frame: pl.DataFrame) -> pa.Table:
    """A back end gives each batch to one thread."""
    table = frame.to_arrow()
    return pa.Table.from_batches(table.to_batches(_BATCH_ROWS), table.schema) if frame.height else table


@contextmanager
def open_engine(spark: str | None = None) -> Iterator[Engine]:
    """On DuckDB, or on the Spark master at this address."""
    if spark:
        with spark_api(spark) as api:
            yield Engine(api)
        return
    from splink import DuckDBAPI

    with (
        scratch_folder() as spill,
        duckdb.connect(
            config={"autoinstall_known_extensions": False, "temp_directory": str(spill)}
        ) as connection,
    ):
        threads = connection.sql("SELECT current_setting('threads')").fetchall()[0][0]
        limit_memory(connection, _BYTES_PER_THREAD * max(threads, 2))
        connection.execute("SET preserve_insertion_order = false")
        # Spark's name for it, which sqlglot does not translate.
        connection.execute("CREATE MACRO arrays_overlap(one, other) AS list_has_any(one, other)")
        yield Engine(DuckDBAPI(connection))

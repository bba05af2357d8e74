"""Runs SQL and Splink's scoring on frames, apart from the store."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import duckdb
import polars as pl
from splink import DuckDBAPI, Linker

from concat_assets.match.model import SHARE_TO_SPLINK, Comparison, Weights, splink_settings
from concat_assets.match.spark import spark_api

# Splink keeps both sides' columns with each pair, so memory follows the number of pairs scored at once.
_PAIRS_AT_ONCE = 500_000


class Engine:
    """All that it asks of the back end goes through Splink's database API."""

    def __init__(self, api: Any) -> None:
        self.api = api

    def query(self, sql: str, /, **frames: pl.DataFrame) -> pl.DataFrame:
        """Runs SQL in which each keyword, in braces, names a frame."""
        tables = {name: self.api.register(frame.to_arrow()).physical_name for name, frame in frames.items()}
        result = self._fetch(self.api.query_sql(sql.format(**tables)))
        for table in tables.values():
            self.api.delete_table_from_database(table)
        return result

    def score(
        self, comparisons: Sequence[Comparison], weights: Weights, rows: pl.DataFrame, pairs: pl.DataFrame
    ) -> pl.DataFrame:
        """Scores `pairs`, two columns of ids from the first column of `rows`.

        Gives left, right and weight, and for each comparison its level (from 0; null if silent) and weight.
        """
        row_id = rows.columns[0]
        linker = Linker(
            self.api.register(rows.to_arrow()),
            splink_settings(comparisons, weights, row_id),
            log_level=None,
            validate_settings=False,
        )
        for share in {each.share for each in comparisons if each.share}:
            lookup = rows.select(pl.col(share).unique()).with_columns(
                (pl.col(share) * SHARE_TO_SPLINK).alias(f"tf_{share}")
            )
            linker.table_management.register_term_frequency_lookup(
                self.api.register(lookup.to_arrow()), share
            )
        columns = ", ".join(column for each in comparisons for column in _result_columns(each))
        blocked = pairs.select(match_key=pl.lit("0"), join_key_l=pl.nth(0), join_key_r=pl.nth(1))
        scored = []
        for start in range(0, max(blocked.height, 1), _PAIRS_AT_ONCE):
            piece = self.api.register(blocked.slice(start, _PAIRS_AT_ONCE).to_arrow())
            linker.table_management.register_blocked_pairs_for_predict(piece)
            predicted = linker.inference.predict(warning_mode="never")
            sql = f"""SELECT {row_id}_l AS id_l, {row_id}_r AS id_r, match_weight AS weight, {columns}
                      FROM {predicted.physical_name}"""
            scored.append(self._fetch(self.api.query_sql(sql)))
            predicted.drop_table_from_database_and_remove_from_cache()
        # Rounded, so that no tie is broken by the order in which a back end adds.
        return pl.concat(scored).with_columns(pl.col("weight").round(4))

    def _fetch(self, table: Any) -> pl.DataFrame:
        frame = pl.DataFrame(table.as_pyarrow_table())
        table.drop_table_from_database_and_remove_from_cache()
        return frame


@contextmanager
def open_engine(spark: str | None = None) -> Iterator[Engine]:
    """On DuckDB, or on the Spark master at this address."""
    if spark:
        with spark_api(spark) as api:
            yield Engine(api)
        return
    with (
        tempfile.TemporaryDirectory(prefix="concat-") as spill,
        duckdb.connect(config={"autoinstall_known_extensions": False, "temp_directory": spill}) as connection,
    ):
        # Spark's name for it, which sqlglot does not translate.
        connection.execute("CREATE MACRO arrays_overlap(one, other) AS list_has_any(one, other)")
        yield Engine(DuckDBAPI(connection))


def _result_columns(comparison: Comparison) -> list[str]:
    name = comparison.column
    # Splink numbers levels from the last one up, and gives -1 to a silent one.
    level = f"{len(comparison.levels) - 1} - nullif(gamma_{name}, -1)"
    weight = f"mw_{name} + mw_tf_adj_{name}" if comparison.share else f"mw_{name}"
    return [f"cast({level} AS TINYINT) AS {name}_level", f"cast({weight} AS FLOAT) AS {name}_weight"]

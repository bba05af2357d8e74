"""How much memory DuckDB may take. Left alone, it fills most of the machine before it turns to the disk."""

import logging
from collections.abc import Callable
from contextvars import ContextVar
from functools import cache
from typing import TypeVar

import duckdb

log = logging.getLogger(__name__)

Result = TypeVar("Result")
_LIFTED = ContextVar("lifted", default=False)


def limit_memory(connection: duckdb.DuckDBPyConnection, size: int) -> None:
    """In bytes, for the whole database that the connection belongs to."""
    allowed = _machine_allows() if _LIFTED.get() else min(size, _machine_allows())
    connection.execute(f"SET memory_limit = '{allowed} bytes'")


def with_enough_memory(stage: Callable[[], Result]) -> Result:
    """A few operations cannot turn to the disk. A stage that meets one runs again without the limit."""
    try:
        return stage()
    except duckdb.OutOfMemoryException:
        log.warning("This stage needs more memory than usual, and starts again with all that there is.")
    token = _LIFTED.set(True)
    try:
        return stage()
    finally:
        _LIFTED.reset(token)


@cache
def _machine_allows() -> int:
    with duckdb.connect() as fresh:
        return int(
            fresh.sql("SELECT parse_formatted_bytes(current_setting('memory_limit'))").fetchall()[0][0]
        )

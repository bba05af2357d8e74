"""Runs heavy Polars queries on a GPU through cuDF, if the gpu extra is installed and a GPU answers."""

import logging
from functools import cache
from importlib.util import find_spec

import polars as pl

log = logging.getLogger(__name__)


def collect(query: pl.LazyFrame) -> pl.DataFrame:
    """Polars itself runs a query on the CPU if cuDF lacks one of its operations."""
    return query.collect(engine="gpu" if _has_gpu() else "auto")


@cache
def _has_gpu() -> bool:
    if not find_spec("cudf_polars"):
        return False
    try:
        trial = pl.LazyFrame({"number": [1, 2]}).select(pl.col("number").sum())
        trial.collect(engine=pl.GPUEngine(raise_on_fail=True))
    # CUDA, its driver and cuDF each fail with errors of their own.
    except Exception as error:
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        log.warning("The gpu extra is installed, but no GPU can be used, so the CPU is used: %s", cause)
        return False
    log.info("Heavy queries run on the GPU.")
    return True

"""Splink's Spark back end, which needs the spark extra and Java."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from concat_assets.errors import ConcatError, UsageError
from concat_assets.store.files import scratch_folder


@contextmanager
def spark_api(master: str) -> Iterator[Any]:
    try:
        from py4j.protocol import Py4JError
        from pyspark.errors import PySparkException
        from pyspark.sql import SparkSession
        from splink import SparkAPI
    except ImportError as error:
        raise UsageError(
            "matching.spark needs the spark extra: pip install 'concat-assets[spark]'"
        ) from error
    with scratch_folder() as warehouse:
        builder = SparkSession.builder.master(master).appName("concat")
        for name, value in _options(master, str(warehouse)).items():
            builder = builder.config(name, value)
        try:
            with builder.getOrCreate() as session:
                session.sparkContext.setLogLevel("ERROR")
                # The comparisons use none of the functions in Splink's jar.
                yield SparkAPI(
                    spark_session=session, break_lineage_method="persist", register_udfs_automatically=False
                )
        except (PySparkException, Py4JError) as error:
            raise ConcatError(f"Spark at {master} failed: {str(error).strip().splitlines()[0]}") from error


def _options(master: str, warehouse: str) -> dict[str, str]:
    """A cluster is otherwise tuned in its own spark-defaults.conf."""
    options = {
        "spark.sql.warehouse.dir": warehouse,
        "spark.ui.showConsoleProgress": "false",
        # Frames stay in Arrow batches. As local relations, each row would be copied into every query plan.
        "spark.sql.execution.arrow.localRelationThreshold": "0",
        # Over comparisons this long, the optimiser and the compiler cost more than they save.
        "spark.sql.constraintPropagation.enabled": "false",
        "spark.sql.codegen.wholeStage": "false",
    }
    if not master.startswith("local"):
        return options
    return options | {
        "spark.ui.enabled": "false",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.memory": "4g",
        "spark.sql.shuffle.partitions": "4",
    }

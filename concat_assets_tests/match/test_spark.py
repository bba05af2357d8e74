import os
from dataclasses import replace

import pytest

from concat_assets.config.matching import Matching
from concat_assets.project import open_project
from concat_assets_tests.builders import program, shared
from concat_assets_tests.match.files import clustered, prepare_libraries


def test_spark_gives_the_same_clusters_and_review_as_duckdb(tmp_path, monkeypatch):
    if not os.environ.get("CI"):
        pytest.importorskip("pyspark", reason="the spark extra is not installed")
    program("java")
    # In so short a run, Java's second compiler costs more than it saves.
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")
    project = open_project(shared("corpora/swiss/concat.toml"), tmp_path)
    prepare_libraries(project)
    results = []
    for spark in (None, "local[2]"):
        settings = project.settings.model_copy(update={"matching": Matching(spark=spark)})
        ids = clustered(replace(project, settings=settings))
        with project.store.open() as db:
            results.append((ids, db.query("FROM review_pairs ORDER BY rank").rows()))
            db.execute("DELETE FROM name_forms")  # Or Spark would be spared the search for candidates.
    assert len(ids) - len(set(ids.values())) > 400
    assert results[0] == results[1]

"""No GPU is needed. That the queries give the same on one is not tested."""

import sys
from importlib.util import find_spec

import polars as pl
import pytest

from concat_assets import gpu

QUERY = pl.LazyFrame({"word": ["а", "б", "а"]}).group_by("word").len().sort("word")


@pytest.fixture(autouse=True)
def undecided():
    gpu._has_gpu.cache_clear()
    yield
    gpu._has_gpu.cache_clear()


@pytest.mark.skipif(find_spec("cudf_polars") is not None, reason="the gpu extra is installed")
def test_without_the_extra_nothing_is_said(caplog):
    assert gpu.collect(QUERY).rows() == [("а", 2), ("б", 1)]
    assert not caplog.records


def test_an_extra_that_finds_no_gpu_says_so_once_and_the_cpu_answers(tmp_path, monkeypatch, caplog):
    (tmp_path / "cudf_polars.py").write_text("raise RuntimeError('no CUDA driver')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "cudf_polars", raising=False)
    assert [gpu.collect(QUERY).rows() for _ in range(2)] == [[("а", 2), ("б", 1)]] * 2
    assert caplog.messages == [
        "The gpu extra is installed, but no GPU can be used, so the CPU is used: no CUDA driver"
    ]

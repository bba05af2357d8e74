import csv

import polars as pl
import pytest

from concat_assets.publish.builds import is_up_to_date
from concat_assets.publish.csv import write_csv
from concat_assets.publish.stage import publish


def test_a_cell_that_a_spreadsheet_would_run_is_marked_as_text(tmp_path):
    write_csv(
        pl.DataFrame({"text": ["=1+1", " @x", "-cmd", "-5", "Стус"], "n": [-1] * 5}), tmp_path / "a.csv"
    )
    rows = list(csv.reader((tmp_path / "a.csv").read_text("utf-8").splitlines()))
    assert rows[1:] == [[text, "-1"] for text in ("'=1+1", "' @x", "'-cmd", "-5", "Стус")]


def test_a_failed_export_leaves_the_published_build_whole(demo_copy):
    store = demo_copy.store
    before = {path.name: path.read_bytes() for path in store.export.glob("*.*")}
    with store.open() as db:
        db.execute("DROP TABLE review_pairs")
    with pytest.raises(Exception, match="review_pairs"):
        publish(demo_copy)
    assert {path.name: path.read_bytes() for path in store.export.glob("*.*")} == before
    assert [build.resolve() for build in (store.folder / "builds").iterdir()] == [store.current.resolve()]


def test_a_reader_keeps_its_build_while_newer_ones_replace_it(demo_copy):
    store = demo_copy.store
    with store.snapshot() as reading:
        with store.open() as db:
            db.execute("DELETE FROM review_pairs")
        publish(demo_copy)
        publish(demo_copy)
        with store.snapshot() as newer:
            assert newer.value("SELECT count(*) FROM review_pairs") == 0
        assert reading.value("SELECT count(*) FROM review_pairs") > 0
    assert len(list((store.folder / "builds").iterdir())) == 2


def test_a_decision_makes_the_build_out_of_date(demo_copy):
    assert is_up_to_date(demo_copy)
    demo_copy.store.decisions.add("authorities", "different", "kyiv:k-franko", "lviv:l-franko", "tester")
    assert not is_up_to_date(demo_copy)

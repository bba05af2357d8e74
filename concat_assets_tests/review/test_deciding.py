import shutil

import openpyxl
import polars as pl
import pytest

from concat_assets.errors import UsageError
from concat_assets.review.deciding import decide_pair, decide_sheet
from concat_assets.store.store import Store
from concat_assets.store.tables.bibs import BIB_CLUSTERS
from concat_assets.store.tables.cleaned import CLEANED_RECORDS
from concat_assets.store.tables.matched import CLUSTERS

RECORDS = {
    "007": "Стус, В.",
    "12": "Стус, Василь",
    "012": "Стус, Дмитро",
    "1234567890123": "Стус",
    "h": "Твори",
}
HEADER = ["library_a", "record_id_a", "library_b", "record_id_b", "heading_a", "heading_b", "decision"]
ROWS = [
    ["kyiv", "007", "kyiv", "12", "Стус, В.", "Стус, Василь", "Так"],
    ["kyiv", "007", "kyiv", "012", "Стус, В.", "Стус, Дмитро", ""],
    ["kyiv", "012", "kyiv", "1234567890123", "Стус, Дмитро", "Стус", "different"],
]
AS_NUMBERS = {"007": "7", "012": "12", "1234567890123": "1,23457E+12"}
DECIDED = [("same", "kyiv:007", "kyiv:12"), ("different", "kyiv:012", "kyiv:1234567890123")]


@pytest.fixture(scope="module")
def snapshot(tmp_path_factory):
    store = Store(tmp_path_factory.mktemp("built"))
    frame = pl.DataFrame({"library": "kyiv", "record_id": list(RECORDS)})
    with store.open() as db:
        db.append(BIB_CLUSTERS, frame.head(2).with_columns(union_id="record_id"))
        db.append(CLUSTERS, frame.with_columns(union_id="record_id"))
        db.append(
            CLEANED_RECORDS,
            frame.with_columns(heading=pl.Series(RECORDS.values()), entity_type=pl.Series(list("aaaah"))),
        )
    return store.database_path


@pytest.fixture
def published(store, snapshot):
    store.current.mkdir(parents=True)
    shutil.copyfile(snapshot, store.snapshot_path)
    return store


def sheet(rows, delimiter=",", above=""):
    return above + "".join(delimiter.join(f'"{cell}"' for cell in row) + "\r\n" for row in [HEADER, *rows])


def decided(store, path):
    decide_sheet(store, path, "tester", books=False)
    return [(d.verdict, d.left, d.right) for d in store.decisions.standing("authorities")]


@pytest.mark.parametrize(
    "data",
    [
        sheet(ROWS).encode(),
        sheet(ROWS, ";", above="sep=;\r\n").encode("cp1251"),
        sheet(ROWS, "\t").encode("utf-16"),
        sheet([[AS_NUMBERS.get(cell, cell) for cell in row] for row in ROWS], ";").encode("utf-8-sig")
        + b";;;\r\n",
        sheet(ROWS, ";").replace("1234567890123", "1.234.567.890.123").encode(),
    ],
    ids=["plain", "ukrainian excel", "unicode text", "ids taken for numbers", "thousands points"],
)
def test_a_sheet_comes_back_however_it_was_saved(published, tmp_path, data):
    (tmp_path / "review.csv").write_bytes(data)
    assert decided(published, tmp_path / "review.csv") == DECIDED


def test_a_workbook_comes_back(published, tmp_path):
    book = openpyxl.Workbook()
    for row in [HEADER, *ROWS]:
        book.active.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(tmp_path / "review.xlsx")
    assert decided(published, tmp_path / "review.xlsx") == DECIDED


def test_a_sheet_of_books_decides_nothing_on_authorities_with_the_same_ids(published, tmp_path):
    (tmp_path / "bib_review.csv").write_text(sheet(ROWS[:1]).replace("heading_", "title_"))
    assert decided(published, tmp_path / "bib_review.csv") == []
    assert len(published.decisions.standing("bibs")) == 1


def test_one_bad_row_is_named_and_nothing_is_stored(published, tmp_path):
    (tmp_path / "review.csv").write_text(sheet([*ROWS, [*ROWS[1][:-1], "maybe"]]))
    with pytest.raises(UsageError, match=r'review.csv, row 5: "maybe" is no decision'):
        decided(published, tmp_path / "review.csv")
    assert published.decisions.history() == []


def test_a_misspelt_library_is_named_as_the_cause(published, tmp_path):
    (tmp_path / "review.csv").write_text(sheet([["kiev", *ROWS[0][1:]]]))
    with pytest.raises(UsageError, match='row 2: "kiev" is no library'):
        decided(published, tmp_path / "review.csv")


def test_a_contradicting_row_is_refused_and_the_rest_are_stored(published, tmp_path):
    decide_pair(published, "different", ["kyiv:12", "kyiv:007"], "first", books=False)
    (tmp_path / "review.csv").write_text(sheet(ROWS))
    with pytest.raises(UsageError, match=r"(?s)stored: 1.*row 2.*by first"):
        decided(published, tmp_path / "review.csv")


@pytest.mark.parametrize(
    ("other", "message"), [("kyiv:h", "kinds of entity"), ("kyiv:9", "no record kyiv:9")]
)
def test_a_decision_that_no_build_could_apply_is_refused(published, other, message):
    with pytest.raises(UsageError, match=message):
        decide_pair(published, "same", ["kyiv:12", other], "tester", books=False)


def test_a_workbook_with_a_stray_cell_far_away_is_refused(published, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(HEADER)
    book.active["XFD1048576"] = "x"
    book.save(tmp_path / "review.xlsx")
    with pytest.raises(UsageError, match="far outside the table"):
        decided(published, tmp_path / "review.xlsx")

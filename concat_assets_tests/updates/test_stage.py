import csv

import pytest

from concat_assets.marc.reading import read_bytes
from concat_assets.project import open_project
from concat_assets.publish.exports import updates
from concat_assets.updates.stage import prepare_updates
from concat_assets_tests.builders import record
from concat_assets_tests.harvest.libraries import BOOK_LEADER
from concat_assets_tests.updates.consortium import build, rows, write_file

ISNI = "010 ## $a0000009900001078"
FRANKO = "$aФранко$bІ. Я.$gІван Якович$f1856-1916"
KYIV = [
    record(
        "001 1", ISNI, "100 ## $a20240101aukry0189    ca0", "200 #1 $aФРАНКО ІВАН$91", "999 ## $aполиця 7"
    ),
    record("001 2", ISNI, f"200 #1 {FRANKO}", "400 #0 $aДжеджалик"),
    record("001 3", "210 02 $aПросвіта"),
]
BOOKS = [
    record(f"001 b{number}", f"200 1# $aТвори, {number}", name, "995 ## $fштрихкод", leader=BOOK_LEADER)
    for number, name in enumerate(
        [
            f"700 #1 {FRANKO}$92",
            f"700 #1 {FRANKO}$92",
            "700 #1 $aФРАНКО ІВАН$4070$91",
            f"700 #1 $3FRBNF11903641{FRANKO}",
        ]
    )
]
ODESA = "#1: 5\r\n#210: ^AФранко^BІ. Я.^F1856-1916\r\n#907: ^A20200101\r\n#920: ATHRA\r\n*****\r\n"
SETTINGS = """
[libraries.kyiv]
format = "unimarc"
authorities = { file = "kyiv.xml" }
bibs = { file = "books.xml" }
[libraries.odesa]
format = "irbis"
authorities = { file = "odesa.txt" }
[libraries.sumy]
format = "unimarc"
bibs = { file = "sumy.xml" }"""


def exported_project(folder):
    (folder / "concat.toml").write_text(SETTINGS)
    (folder / "odesa.txt").write_text(ODESA, "utf-8")
    write_file(folder / "kyiv.xml", KYIV)
    write_file(folder / "books.xml", BOOKS)
    write_file(
        folder / "sumy.xml", [record("001 s", "200 1# $aВірші", f"700 #1 {FRANKO}", leader=BOOK_LEADER)]
    )
    project = open_project(folder / "concat.toml")
    build(project)
    with project.store.open() as db:
        updates.write(project, db, folder)
    return project


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return exported_project(tmp_path_factory.mktemp("updates"))


def home(project, name):
    return project.config_path.parent / "updates" / name


def lines(path):
    records = [each.record for each in read_bytes(path.read_bytes(), path.name)]
    return {each.control("001"): list(map(str, each.fields[1:])) for each in records}


def test_a_record_is_improved_under_its_own_id_with_its_local_fields(project):
    improved = lines(home(project, "kyiv/authorities.xml"))
    assert improved == lines(home(project, "kyiv/authorities.mrc"))
    assert list(improved) == ["1", "2"]
    assert improved["1"] == [
        ISNI,
        "035 ## $a(Concat)A000000001",
        "100 ## $a20240101aukry50      ca0",
        f"200 #1 {FRANKO}$91",
        "400 #1 $7ca0yca0y$8ukrukr$aФранко$bІ. Я.$f1856-1916",
        "400 #0 $7ca0yca0y$8ukrukr$aДжеджалик",
        "999 ## $aполиця 7",
    ]


def test_books_move_to_the_most_used_record_and_keep_their_other_links(project):
    assert {name: fields[1:] for name, fields in lines(home(project, "kyiv/bibs.xml")).items()} == {
        "b2": [f"700 #1 {FRANKO}$4070$92", "995 ## $fштрихкод"],
        "b3": [f"700 #1 $3FRBNF11903641{FRANKO}$92", "995 ## $fштрихкод"],
    }


def test_a_library_without_authorities_gets_union_numbers(project):
    assert lines(home(project, "sumy/bibs.mrc"))["s"][1] == f"700 #1 {FRANKO}$3(Concat)A000000001-ukr"


def test_duplicates_are_merge_links_with_the_most_used_record_first(project):
    (row,) = csv.DictReader(home(project, "kyiv/duplicates.csv").read_text("utf-8").splitlines())
    assert (row["keep_books"], row["duplicate_books"]) == ("2", "1")
    assert row["merge_link"] == "/cgi-bin/koha/authorities/merge.pl?authid=2&authid=1"


def test_irbis_gets_its_own_text_format(project):
    assert home(project, "odesa/authorities.txt").read_text("utf-8").splitlines() == [
        "#1: 5",
        "#10: ^A0000009900001078",
        "#35: ^A(Concat)A000000001",
        "#210: ^AФранко^BІ. Я.^GІван Якович^F1856-1916",
        "#410: ^AФранко^BІ. Я.^F1856-1916",
        "#410: ^AДжеджалик^90",
        "#907: ^A20200101",
        "#920: ATHRA",
        "*****",
    ]


def test_an_unchanged_library_is_not_worked_on_again(project):
    counts = prepare_updates(project, "kyiv")
    assert counts == {"records to update": 2, "books to update": 2, "duplicates": 1, "recomputed": 0}


def test_exports_that_a_library_has_loaded_are_no_evidence(tmp_path):
    project = exported_project(tmp_path)
    evidence = (
        "SELECT library, record_id, fields FROM unimarc_authorities WHERE entity_type = 'a' ORDER BY ALL"
    )
    before = rows(project, evidence)
    (tmp_path / "odesa.txt").write_bytes(home(project, "odesa/authorities.txt").read_bytes())
    loaded = [
        each.record for each in read_bytes(home(project, "kyiv/authorities.xml").read_bytes(), "export")
    ]
    write_file(tmp_path / "kyiv.xml", [*loaded, KYIV[2]])
    counts = build(project)
    assert rows(project, evidence) == before
    assert counts["kyiv"]["records to update"] == counts["odesa"]["records to update"] == 0

import re

import pytest
from lxml import html

from concat_assets.enrich.stages import enrich_from_isni, enrich_from_wikidata
from concat_assets.errors import ConcatError
from concat_assets.harvest.ingest import harvest
from concat_assets.marc.writing import to_marcxml
from concat_assets.match.stage import cluster_authorities
from concat_assets.names.personal import NAME_RULES
from concat_assets.prepare.clean import clean_authorities
from concat_assets.prepare.convert import convert_authorities
from concat_assets.project import open_project
from concat_assets.publish.exports import defects
from concat_assets.report.findings import findings_of
from concat_assets.report.labels import MENDED, RULES
from concat_assets.report.page import report_page
from concat_assets_tests.builders import ROOT, record

SETTINGS = """
[libraries.east]
name = "<script>East</script>"
format = "unimarc"
authorities = { file = "east.xml" }
[libraries.west]
format = "unimarc"
authorities = { file = "west.xml" }
[libraries.lost]
format = "unimarc"
authorities = { file = "lost.xml" }
"""
STUS = "200 #1 $aСтус$bВ.С.$gВасиль Семенович$f1938-1985"
RECORDS = {
    "east": [
        record("001 e1", "010 ## $a0000009900000151", "035 ## $a(wikidata)P31", STUS),
        record("001 e2", "200 #1 $a=1+1<img src=x>$bОлександра"),
        record("001 e3", "300 ## $aNo heading"),
        record("001 e4", "215 ## $aОдеса"),
    ],
    "west": [record("001 w1", "010 ## $a0000009900001000", STUS)],
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "concat.toml").write_text(SETTINGS)
    project = open_project(folder / "concat.toml")
    for library, records in RECORDS.items():
        (folder / f"{library}.xml").write_text(
            f"<collection>{''.join(map(to_marcxml, records))}</collection>"
        )
        harvest(project, library, "authorities", "run")
        convert_authorities(project, library)
        clean_authorities(project, library)
        enrich_from_isni(project, library, online=False)
        enrich_from_wikidata(project, library, online=False)
    with pytest.raises(ConcatError):
        harvest(project, "lost", "authorities", "run")
    cluster_authorities(project)
    return project


@pytest.fixture(scope="module")
def page(project):
    with project.store.open() as db:
        return html.fromstring(report_page(project.settings, db))


def row(page, title):
    cells = page.xpath("//tr[starts-with(th[@scope='row'], $title)]/td", title=title)
    return [" ".join(cell.text_content().split()) for cell in cells]


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Loaded", ["3 75%", "1 100%", "4 80%"]),
        ("Rejected", ["1 25%", "–", "1 20%"]),
        ("Place", ["1 33%", "–", "1 25%"]),
        ("ISNI", ["–", "1 100%", "1 33%"]),
        ("Initials spaced", ["1 33%", "1 100%", "2 50%"]),
        ("All its entities", ["3", "1"]),
    ],
)
def test_the_page_counts_each_library_and_all(page, title, cells):
    assert row(page, title) == cells


def test_the_page_says_what_was_merged(page):
    assert "4 records stand for 3 entities" in page.text_content()


def test_a_failed_harvest_is_announced(page):
    assert "lost.xml" in page.find_class("alert")[0].text_content()


def test_record_text_stays_text_and_the_page_loads_nothing(page):
    assert "<img src=x>" in page.text_content()
    assert page.xpath("//script | //img | //*[@src] | //link[@href != 'data:,']") == []


def test_a_page_can_be_made_before_anything_is_loaded(project, tmp_path):
    empty = open_project(project.config_path, tmp_path)
    with empty.store.open() as db:
        assert "defects/east.csv" in report_page(empty.settings, db)


def test_a_library_s_list_puts_open_defects_first_and_each_once(project):
    with project.store.open() as db:
        assert findings_of(db, "east").select("record_id", "status", "rule").rows() == [
            ("e1", "open", "invalid_identifier"),
            ("e1", "open", "invalid_isni"),
            ("e2", "open", "stray_characters"),
            ("e1", "mended", "isni_set_aside"),
            ("e1", "mended", "initials_spacing"),
        ]


def test_every_rule_is_explained_in_the_report_and_the_manual():
    documented = re.findall(r"^\| `(\w+)` \|", (ROOT / "docs" / "cleaning.md").read_text(), re.MULTILINE)
    assert NAME_RULES.keys() <= MENDED.keys()
    assert RULES.keys() <= set(documented)


def test_a_list_of_defects_is_safe_in_a_spreadsheet(project, tmp_path):
    with project.store.open() as db:
        defects.write(project, db, tmp_path)
    text = (tmp_path / "defects" / "east.csv").read_text()
    assert text.startswith("\ufeffrecord_id,heading,status,rule,tag,field,mended,message")
    assert "e2,\"'=1+1" in text
    assert (tmp_path / "defects" / "lost.csv").exists()


def test_one_isni_on_unlike_names_is_reported_with_the_other_record(demo):
    with demo.project.store.snapshot() as db:
        found = findings_of(db, "kyiv").filter(rule="shared_identifier")
    assert found["record_id"].to_list() == ["k-zabuzhko", "k-zhadan"]
    assert "kyiv:k-zhadan" in found["message"][0]

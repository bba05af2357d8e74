import pytest

from concat_assets.harvest.ingest import harvest
from concat_assets.marc.columns import records_of
from concat_assets.marc.writing import write_marcxml
from concat_assets.match.stage import cluster_authorities
from concat_assets.merge.stage import merge_authorities
from concat_assets.prepare.clean import clean_authorities
from concat_assets.prepare.convert import convert_authorities
from concat_assets.project import open_project
from concat_assets.store.tables.merged import MERGED_UNION_FILE
from concat_assets_tests.builders import record

RECORDS = [
    record("001 RU\\NLR\\AUTH\\1", "200 #1 $aВентцель$gОлена", "500 #1 $3RU NLR auth 2$5e$aГрекова$bІ."),
    record("001 RU\\NLR\\AUTH\\2", "200 #1 $aГрекова$gІрина"),
    record("001 3", "200 #1 $aВишня$gОстап", "500 #1 $aГубенко$gПавло", "500 #1 $399$aНевідомий$gІван"),
    record("001 4", "200 #1 $aГубенко$gПавло"),
    record("001 5", "200 #1 $aСтус$gВасиль"),
]


def build(project, records):
    with (project.config_path.parent / "kyiv.xml").open("wb") as file:
        write_marcxml(records, file)
    harvest(project, "kyiv", "authorities", "run")
    convert_authorities(project, "kyiv")
    clean_authorities(project, "kyiv")
    cluster_authorities(project)
    counts = merge_authorities(project)
    with project.store.open() as db:
        return counts, {each.first("200", "a"): each for each in records_of(db.read(MERGED_UNION_FILE))}


@pytest.fixture
def project(tmp_path):
    (tmp_path / "concat.toml").write_text('[libraries.kyiv]\nformat="unimarc"\nauthorities={file="kyiv.xml"}')
    return open_project(tmp_path / "concat.toml")


def test_related_identities_point_to_each_other_by_link_or_by_name(project):
    _, merged = build(project, RECORDS)
    for one, other in (("Вентцель", "Грекова"), ("Вишня", "Губенко")):
        assert merged[one].first("500", "3") == merged[other].control("001")
        assert merged[other].first("500", "3") == merged[one].control("001")
    assert (merged["Вентцель"].first("500", "5"), merged["Грекова"].first("500", "5")) == ("e", "f")
    dangling = merged["Вишня"].tagged("500")[1]
    assert (dangling.first("a"), dangling.first("3")) == ("Невідомий", "")


def test_a_changed_heading_is_merged_again_with_the_records_that_point_to_it(project):
    build(project, RECORDS)
    renamed = record("001 RU\\NLR\\AUTH\\2", "200 #1 $aГрекова$gІрина$f1907-2002")
    counts, merged = build(project, [RECORDS[0], renamed, *RECORDS[2:]])
    assert counts == {"records": 5, "clusters_merged_again": 2}
    assert merged["Вентцель"].first("500", "f") == "1907-2002"

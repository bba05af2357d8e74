"""The main job, through the real command."""

import subprocess
from collections import defaultdict

import dagster as dg
import pymarc
import pytest

from concat_assets.defs.instance import dagster_home
from concat_assets.project import open_project
from concat_assets.publish.builds import is_up_to_date
from concat_assets_tests.builders import concat, exported, options, program

COLUMNS = {
    "crosswalk.csv": "library,record_id,union_id",
    "review.csv": "library_a,record_id_a,library_b,record_id_b,probability",
    "rejects.csv": "library,position,record_id,reason",
    "redirects.csv": "old_union_id,union_id",
}


def union_ids(project):
    return {
        f"{row['library']}:{row['record_id']}": row["union_id"] for row in exported(project, "crosswalk.csv")
    }


def test_the_demo_says_where_the_union_file_is_and_how_to_open_the_ui(demo):
    assert "authorities.xml" in demo.output
    assert "concat ui" in demo.output


@pytest.mark.parametrize(("name", "header"), COLUMNS.items())
def test_exports_start_with_their_promised_columns(demo, name, header):
    assert (demo.project.store.export / name).read_text("utf-8").startswith(header)


def test_every_cluster_has_records_whose_links_resolve(demo):
    records = pymarc.parse_xml_to_array(str(demo.project.store.export / "authorities.xml"))
    numbers = {record["001"].data for record in records}
    assert len(numbers) == len(records)
    assert {number.partition("-")[0] for number in numbers} >= set(union_ids(demo.project).values())
    links = {
        link
        for record in records
        for field in record.get_fields("500", "700")
        for link in field.get_subfields("3")
    }
    assert links
    assert links <= numbers


def test_no_cluster_of_the_sample_mixes_people(demo):
    people = defaultdict(set)
    for name, union_id in union_ids(demo.project).items():
        people[union_id].add(name.partition(":")[2].split("-")[1])
    assert [names for names in people.values() if len(names) > 1] == []


@pytest.mark.parametrize(("name", "syntax"), [("authorities.mrc", "marc"), ("authorities.xml", "marcxml")])
def test_yaz_reads_the_union_file(demo, name, syntax):
    command = [program("yaz-marcdump"), "-i", syntax, demo.project.store.export / name]
    dump = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "$a Шевченко $b Т. Г. $g Тарас Григорович $f 1814-1861" in dump.stdout
    assert "<!--" not in dump.stdout


def test_the_runs_and_their_checks_show_in_dagster(demo):
    with dg.DagsterInstance.from_config(str(dagster_home(demo.project))) as instance:
        assert not instance.telemetry_enabled
        assert {run.status for run in instance.get_runs()} == {dg.DagsterRunStatus.SUCCESS}
        assert instance.get_materialized_partitions(dg.AssetKey("cleaned")) == {"kyiv", "lviv", "odesa"}
        metadata = instance.get_latest_materialization_event(
            dg.AssetKey("clusters")
        ).asset_materialization.metadata
    assert metadata["dagster/row_count"].value == len(union_ids(demo.project))
    assert "/lineage)" in metadata["weakest clusters"].value
    assert is_up_to_date(demo.project)


def test_a_rebuild_needs_no_source_and_changes_only_what_was_decided(demo_copy):
    before = union_ids(demo_copy)
    for path in demo_copy.config_path.parent.glob("*-*.*"):
        path.unlink()
    assert concat("decide", "same", "kyiv:k-franko", "kyiv:k-ukrainka", *options(demo_copy)).returncode == 0
    assert concat("rebuild", *options(demo_copy)).returncode == 0
    kept, retired = sorted((before["kyiv:k-franko"], before["kyiv:k-ukrainka"]))
    assert union_ids(demo_copy) == {name: kept if id_ == retired else id_ for name, id_ in before.items()}
    assert {"old_union_id": retired, "union_id": kept} in exported(demo_copy, "redirects.csv")
    assert f"{retired} is now {kept}" in concat("explain", retired, *options(demo_copy)).stdout


def test_a_failed_harvest_a_broken_record_and_a_removed_library_in_one_run(demo_copy):
    folder = demo_copy.config_path.parent
    before = union_ids(demo_copy)
    (folder / "kyiv-authorities.xml").write_text("<html><body>Service unavailable</body></html>")
    with (folder / "odesa-authorities.iso").open("ab") as file:
        file.write(b"00040nx  a2200037   450 nonsense\x1e\x1d")
    demo_copy.config_path.write_text(demo_copy.config_path.read_text().partition("[libraries.lviv]")[0])
    result = concat("run", *options(demo_copy))
    assert result.returncode == 1
    assert "kyiv-authorities.xml" in result.stderr
    assert "Rejected records: 1." in result.stderr
    assert "Traceback" not in result.stderr
    assert union_ids(demo_copy).keys() == {name for name in before if not name.startswith("lviv:")}
    assert [(row["library"], row["position"]) for row in exported(demo_copy, "rejects.csv")] == [
        ("odesa", "48")
    ]


def test_init_writes_settings_that_load_and_never_overwrites(tmp_path):
    assert concat("init", cwd=tmp_path).returncode == 0
    assert list(open_project(tmp_path / "concat.toml").settings.libraries) == ["kyiv"]
    assert concat("init", cwd=tmp_path).returncode == 2


def test_nothing_is_published_before_any_harvest_has_succeeded(tmp_path):
    concat("init", cwd=tmp_path)
    result = concat("run", cwd=tmp_path)
    assert result.returncode == 1
    assert "kyiv-authorities.xml" in result.stderr
    assert not (tmp_path / "data" / "export").exists()


def test_wrong_settings_end_with_status_2_and_write_nothing(tmp_path):
    (tmp_path / "concat.toml").write_text('[libraries.kyiv]\nfromat = "unimarc"')
    result = concat("run", cwd=tmp_path)
    assert result.returncode == 2
    assert 'libraries.kyiv: unknown key "fromat"; the nearest known one is "format"' in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["concat.toml"]

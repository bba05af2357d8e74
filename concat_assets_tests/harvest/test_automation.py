import os
import time

import dagster as dg
import pytest

from concat_assets.definitions import defs
from concat_assets.defs import automation_runs
from concat_assets.defs.automation_schedules import harvest_schedules
from concat_assets.defs.automation_sensors import library_sources, recluster
from concat_assets.defs.resources import ProjectResource
from concat_assets.defs.running import open_runner
from concat_assets.harvest.ingest import lock_path
from concat_assets.project import open_project
from concat_assets.store.lock import held
from concat_assets_tests.harvest.libraries import collection, people


class Daemon:
    """Ticks the real sensors on a real instance, and leaves it to the test to launch what they ask for."""

    def __init__(self, folder, runner):
        self.folder, self.runner, self.cursors = folder, runner, {}
        self.project, self.instance = runner.project, runner.instance

    def tick(self, sensor):
        context = dg.build_sensor_context(
            instance_ref=self.instance.get_ref(),
            cursor=self.cursors.get(sensor.name),
            definitions=defs,
            resources={"project": ProjectResource()},
        )
        with context:
            result = sensor.evaluate_tick(context)
        self.cursors[sensor.name] = result.cursor
        return [request.partition_key or request.tags for request in result.run_requests]

    def harvest(self, *libraries):
        assert not [failure for name in libraries for failure in self.runner.harvest(name, False)]


def save(path, text, seconds_ago=60):
    path.write_text(text, "utf-8")
    os.utime(path, (time.time() - seconds_ago,) * 2)


def settle(folder, *libraries, more=""):
    table = '[libraries.{0}]\nformat = "unimarc"\nauthorities = {{ file = "{0}.xml" }}\n'
    save(folder / "concat.toml", "".join(map(table.format, libraries)) + more)
    for name in libraries:
        if not (folder / f"{name}.xml").exists():
            save(folder / f"{name}.xml", collection(people(2)))


@pytest.fixture
def daemon(tmp_path, monkeypatch):
    settle(tmp_path, "kyiv", "lviv")
    monkeypatch.setenv("CONCAT_CONFIG", str(tmp_path / "concat.toml"))
    monkeypatch.setattr(automation_runs, "QUIET_SECONDS", 0)
    with open_runner(open_project(), defs) as runner:
        yield Daemon(tmp_path, runner)


def test_new_libraries_and_changed_files_are_harvested_once(daemon, tmp_path):
    daemon.harvest("kyiv")
    assert daemon.tick(library_sources) == ["lviv"]
    assert daemon.tick(library_sources) == []
    save(tmp_path / "kyiv.xml", collection(people(2)), seconds_ago=30)
    assert daemon.tick(library_sources) == []
    save(tmp_path / "kyiv.xml", collection(people(3)), seconds_ago=-5)
    assert daemon.tick(library_sources) == []
    save(tmp_path / "kyiv.xml", collection(people(3)))
    assert daemon.tick(library_sources) == ["kyiv"]


def test_partitions_follow_the_settings(daemon, tmp_path):
    settle(tmp_path, "kyiv", "odesa")
    assert daemon.tick(library_sources) == ["kyiv", "odesa"]
    assert daemon.instance.get_dynamic_partitions("libraries") == ["kyiv", "odesa"]


def test_only_changes_start_a_build_and_only_one(daemon, tmp_path):
    assert daemon.tick(recluster) == []
    daemon.harvest("kyiv", "lviv")
    (tags,) = daemon.tick(recluster)
    assert tags["dagster/asset_partition_range_end"] == "lviv"
    assert daemon.tick(recluster) == []
    assert not daemon.runner.build(offline=True)
    daemon.harvest("kyiv")
    assert daemon.tick(recluster) == []
    daemon.project.store.decisions.add("authorities", "different", "kyiv:1", "lviv:1", "test")
    assert len(daemon.tick(recluster)) == 1


def test_a_build_waits_for_a_running_harvest_but_not_for_a_killed_one(daemon, monkeypatch):
    daemon.harvest("kyiv")
    tags = {"dagster/partition": "lviv"}
    daemon.instance.add_run(dg.DagsterRun("harvest", status=dg.DagsterRunStatus.STARTED, tags=tags))
    assert daemon.tick(recluster) == []
    monkeypatch.setattr(automation_runs, "STARTING_SECONDS", 0)
    with held(lock_path(daemon.project.store, "lviv")):
        assert daemon.tick(recluster) == []
    assert len(daemon.tick(recluster)) == 1


def test_each_library_has_its_schedule_and_one_added_later_is_covered(daemon, tmp_path):
    settle(tmp_path, "kyiv", "lviv-2", more='schedule = "30 */6 * * 1-5"\n')
    schedules = harvest_schedules()
    assert [schedule.cron_schedule for schedule in schedules] == ["0 2 * * *", "30 */6 * * 1-5", "0 2 * * *"]
    settle(tmp_path, "odesa", "lviv-2", "kyiv", more='schedule = "off"\n')
    context = dg.build_schedule_context(
        daemon.instance, resources={"project": ProjectResource()}, repository_def=defs.get_repository_def()
    )
    with context:
        asked = [
            [request.partition_key for request in s.evaluate_tick(context).run_requests] for s in schedules
        ]
    assert asked == [[], ["lviv-2"], ["odesa"]]


def test_all_automation_is_on_by_default_and_loads_without_settings(daemon, tmp_path):
    (tmp_path / "concat.toml").unlink()
    automation = [*defs.sensors, *defs.schedules]
    assert {"library_sources", "recluster", "new_libraries"} <= {each.name for each in automation}
    assert {each.default_status.name for each in automation} == {"RUNNING"}
    assert daemon.tick(library_sources) == daemon.tick(recluster) == []

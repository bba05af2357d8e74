import os

import dagster as dg
import pytest
from dagster._core.remote_origin import RegisteredCodeLocationOrigin, RemoteJobOrigin, RemoteRepositoryOrigin

from concat_assets.defs import dead_runs


@pytest.fixture(scope="module")
def instance(tmp_path_factory):
    with dg.DagsterInstance.local_temp(str(tmp_path_factory.mktemp("dagster"))) as instance:
        yield instance


@pytest.mark.parametrize(
    ("location", "patience", "failed"), [("concat", -1, True), ("concat", 600, False), ("other", -1, False)]
)
def test_a_run_of_ours_that_no_process_claims_is_failed(instance, monkeypatch, location, patience, failed):
    monkeypatch.setattr(dead_runs, "UNCLAIMED_SECONDS", patience)
    origin = RemoteJobOrigin(RemoteRepositoryOrigin(RegisteredCodeLocationOrigin(location), "all"), "build")
    run = instance.add_run(
        dg.DagsterRun("build", status=dg.DagsterRunStatus.STARTING, remote_job_origin=origin)
    )
    dead_runs.fail_dead_runs(instance)
    assert instance.get_run_by_id(run.run_id).is_finished == failed


def test_only_the_locks_of_ended_processes_are_removed(tmp_path):
    with dg.DagsterInstance.local_temp(str(tmp_path)) as instance:
        (own,) = dead_runs.process_tag(instance).values()
        for name in (own, "ended.lock"):
            (tmp_path / "processes" / name).touch()
            os.utime(tmp_path / "processes" / name, (0, 0))
        dead_runs.fail_dead_runs(instance)
    assert [path.name for path in (tmp_path / "processes").iterdir()] == [own]

"""What the schedules and sensors need to know of other runs."""

import time

import dagster as dg

from concat_assets.defs.jobs import build_job
from concat_assets.harvest.ingest import lock_path
from concat_assets.project import Project
from concat_assets.store.lock import is_held

STARTING_SECONDS = 120
"""A run that is older and holds no lock was killed, whatever Dagster still says of it."""
LONG_HARVEST_SECONDS = 3600
"""A harvest that has taken longer no longer keeps the other libraries' changes from being built."""
QUIET_SECONDS = 10
"""`concat run` starts its next run within this time."""

_Status = dg.DagsterRunStatus
_UNFINISHED = [_Status.QUEUED, _Status.NOT_STARTED, _Status.STARTING, _Status.STARTED, _Status.CANCELING]
_FINISHED = [_Status.SUCCESS, _Status.FAILURE, _Status.CANCELED]
_PARTITION_TAG = "dagster/partition"


def is_being_harvested(instance: dg.DagsterInstance, project: Project, library: str) -> bool:
    runs = instance.get_run_records(dg.RunsFilter(statuses=_UNFINISHED, tags={_PARTITION_TAG: library}))
    return is_held(lock_path(project.store, library)) or any(map(_is_about_to_work, runs))


def is_busy(instance: dg.DagsterInstance, project: Project) -> bool:
    """A build now would be one too many, or would have to be repeated."""
    if is_held(project.store.locks / "build.lock") or is_database_busy(project):
        return True
    for run in instance.get_run_records(dg.RunsFilter(statuses=_UNFINISHED)):
        library = run.dagster_run.tags.get(_PARTITION_TAG)
        if _is_about_to_work(run) or (
            library and _age(run) < LONG_HARVEST_SECONDS and is_held(lock_path(project.store, library))
        ):
            return True
    return any(_age(run) < QUIET_SECONDS for run in _last_finished(instance, 1))


def is_database_busy(project: Project) -> bool:
    """A sensor must not wait for it: Dagster gives a tick one minute."""
    return is_held(project.store.locks / "database.lock")


def last_run_but_builds(instance: dg.DagsterInstance) -> str:
    runs = (record.dagster_run for record in _last_finished(instance, 100))
    return next((run.run_id for run in runs if run.job_name != build_job.name), "")


def _last_finished(instance: dg.DagsterInstance, limit: int) -> list[dg.RunRecord]:
    return list(instance.get_run_records(dg.RunsFilter(statuses=_FINISHED), limit, "update_timestamp"))


def _is_about_to_work(run: dg.RunRecord) -> bool:
    return run.dagster_run.status == _Status.QUEUED or _age(run) < STARTING_SECONDS


def _age(run: dg.RunRecord) -> float:
    return time.time() - run.update_timestamp.timestamp()

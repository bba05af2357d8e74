"""Fails the runs whose process was killed. Dagster would count them as running, and queue others for ever."""

import time
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

import dagster as dg
from filelock import BaseFileLock, FileLock

from concat_assets.store.lock import is_held

UNCLAIMED_SECONDS = 600
"""A run's process takes its lock and tags the run once it has loaded the code, well within this time."""

_TAG = "concat/process"
_CODE_LOCATION = "concat"
_UNFINISHED = [
    dg.DagsterRunStatus.NOT_STARTED,
    dg.DagsterRunStatus.STARTING,
    dg.DagsterRunStatus.STARTED,
    dg.DagsterRunStatus.CANCELING,
]


def process_tag(instance: dg.DagsterInstance) -> dict[str, str]:
    """Names a lock that this process holds until it ends. A process id could be given out again."""
    return {_TAG: Path(_own_lock(_folder(instance)).lock_file).name}


def fail_dead_runs(instance: dg.DagsterInstance) -> None:
    for record in instance.get_run_records(dg.RunsFilter(statuses=_UNFINISHED)):
        if _is_dead(instance, record):
            current = instance.get_run_by_id(record.dagster_run.run_id)
            if current and not current.is_finished:
                instance.report_run_failed(current, "Its process ended before the run did.")
    _remove_free_locks(_folder(instance))


@dg.sensor(minimum_interval_seconds=30, default_status=dg.DefaultSensorStatus.RUNNING)
def dead_runs(context: dg.SensorEvaluationContext) -> None:
    """Marks a run as failed when its process was killed, so that the queue moves on."""
    fail_dead_runs(context.instance)


def _is_dead(instance: dg.DagsterInstance, record: dg.RunRecord) -> bool:
    run = record.dagster_run
    # A run that is about to repeat another has copied its tags, and sets its own when it starts.
    inherited = run.parent_run_id and run.tags.get(_TAG) == _tag_of(instance, run.parent_run_id)
    if _TAG in run.tags and not inherited:
        return not is_held(_folder(instance) / Path(run.tags[_TAG]).name)
    # The instance may be shared with other projects, whose runs never get the tag.
    is_ours = run.remote_job_origin and run.remote_job_origin.location_name == _CODE_LOCATION
    return bool(is_ours) and time.time() - record.update_timestamp.timestamp() > UNCLAIMED_SECONDS


def _remove_free_locks(folder: Path) -> None:
    for path in folder.glob("*.lock"):
        with suppress(FileNotFoundError):
            # A new one may be about to be taken.
            if time.time() - path.stat().st_mtime > UNCLAIMED_SECONDS and not is_held(path):
                path.unlink()


def _tag_of(instance: dg.DagsterInstance, run_id: str) -> str | None:
    run = instance.get_run_by_id(run_id)
    return run.tags.get(_TAG) if run else None


def _folder(instance: dg.DagsterInstance) -> Path:
    return Path(instance.root_directory) / "processes"


@cache
def _own_lock(folder: Path) -> BaseFileLock:
    lock = FileLock(folder / f"{uuid.uuid4().hex}.lock", thread_local=False)
    lock.acquire()
    return lock

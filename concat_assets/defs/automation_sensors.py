"""One sensor harvests when files or settings change, and one builds when anything stored has changed."""

import hashlib
import json
import time

import dagster as dg

from concat_assets.defs import automation_runs as runs
from concat_assets.defs.jobs import build_job, harvest_job
from concat_assets.defs.partitions import all_libraries_tags, sync_partitions
from concat_assets.defs.resources import ProjectResource
from concat_assets.errors import ConcatError
from concat_assets.harvest.watching import fingerprint, has_harvested, needs_harvest
from concat_assets.publish.builds import is_up_to_date

TICK_SECONDS = 10
NEW_SETTINGS_SECONDS = 30
"""Time for the harvests that new settings call for to be queued, so that one build serves them too."""


@dg.sensor(
    job=harvest_job, minimum_interval_seconds=TICK_SECONDS, default_status=dg.DefaultSensorStatus.RUNNING
)
def library_sources(context: dg.SensorEvaluationContext, project: ProjectResource) -> dg.SensorResult:
    """Keeps the partitions equal to the libraries, and harvests one that is new or whose files changed."""
    try:
        opened = project.open()
    except ConcatError as error:
        return dg.SensorResult(skip_reason=str(error))
    sync_partitions(context.instance, opened)
    libraries, requests = opened.settings.libraries, []
    handled = {name: mark for name, mark in json.loads(context.cursor or "{}").items() if name in libraries}
    for name, library in libraries.items():
        mark = fingerprint(library)
        if mark in (None, handled.get(name)):
            continue
        if runs.is_database_busy(opened) or runs.is_being_harvested(context.instance, opened, name):
            continue
        handled[name] = mark
        if needs_harvest(opened, name):
            requests.append(dg.RunRequest(partition_key=name))
    reason = None if requests else "No library has new files or settings that are ready."
    return dg.SensorResult(requests, skip_reason=reason, cursor=json.dumps(handled))


@dg.sensor(
    job=build_job, minimum_interval_seconds=TICK_SECONDS, default_status=dg.DefaultSensorStatus.RUNNING
)
def recluster(context: dg.SensorEvaluationContext, project: ProjectResource) -> dg.RunRequest | dg.SkipReason:
    """Builds once after raw records, decisions or settings have changed and the harvests have finished."""
    try:
        opened = project.open()
    except ConcatError as error:
        return dg.SkipReason(str(error))
    # Each state of these is looked at once, so a build that fails waits for the next harvest or change.
    events = (
        runs.last_run_but_builds(context.instance),
        opened.store.decisions.latest_number(),
        opened.settings.model_dump_json(),
    )
    mark = hashlib.sha256(repr(events).encode()).hexdigest()
    if mark == context.cursor:
        return dg.SkipReason("There is no new harvest, decision or setting.")
    has_new_settings = abs(time.time() - opened.config_path.stat().st_mtime) < NEW_SETTINGS_SECONDS
    if has_new_settings or runs.is_busy(context.instance, opened):
        return dg.SkipReason("Waiting for harvests or a build to finish.")
    is_due = has_harvested(opened) and not is_up_to_date(opened)
    context.update_cursor(mark)
    if not is_due:
        return dg.SkipReason("Nothing has changed since the published build.")
    return dg.RunRequest(tags=all_libraries_tags(sync_partitions(context.instance, opened)))

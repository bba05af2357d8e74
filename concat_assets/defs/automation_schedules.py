"""A harvest schedule per library."""

from collections.abc import Callable

import dagster as dg

from concat_assets.config.libraries import NIGHTLY
from concat_assets.defs.automation_runs import is_being_harvested
from concat_assets.defs.jobs import harvest_job
from concat_assets.defs.partitions import sync_partitions
from concat_assets.defs.resources import ProjectResource
from concat_assets.errors import ConcatError
from concat_assets.project import open_project


def harvest_schedules() -> list[dg.ScheduleDefinition]:
    """Dagster makes schedules only when it loads the code, so one more serves libraries added after that."""
    try:
        libraries = open_project().settings.libraries
    except ConcatError:
        libraries = {}  # The graph can be looked at without settings, and the sensors say what is wrong.
    timed = {name: library.schedule for name, library in libraries.items() if library.schedule != "off"}
    return [
        # Dagster's names have no hyphens, and library ids no capitals.
        *(_schedule(f"harvest_{name.replace('-', 'H')}", timed[name], name.__eq__, name) for name in timed),
        _schedule("new_libraries", NIGHTLY, lambda name: name not in timed, "libraries added since loading"),
    ]


def _schedule(name: str, cron: str, covers: Callable[[str], bool], whom: str) -> dg.ScheduleDefinition:
    @dg.schedule(
        cron,
        name=name,
        job=harvest_job,
        description=f"Harvests {whom}.",
        execution_timezone="UTC",
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )
    def schedule(
        context: dg.ScheduleEvaluationContext, project: ProjectResource
    ) -> list[dg.RunRequest] | dg.SkipReason:
        opened = project.open()
        sync_partitions(context.instance, opened)
        requests = [
            dg.RunRequest(run_key=name, partition_key=name)
            for name, library in opened.settings.libraries.items()
            if covers(name) and library.schedule != "off"
            if not is_being_harvested(context.instance, opened, name)
        ]
        return requests or dg.SkipReason("No such library is in the settings, or it is being harvested.")

    return schedule


schedules = harvest_schedules()

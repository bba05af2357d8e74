"""Carries on with what the outside services left unanswered."""

import dagster as dg

from concat_assets.defs.jobs import build_job
from concat_assets.defs.partitions import all_libraries_tags, sync_partitions
from concat_assets.defs.resources import ProjectResource
from concat_assets.enrich.stages import has_open_questions


# Budgets and blocks end at midnight UTC.
@dg.schedule(
    "30 0 * * *", job=build_job, execution_timezone="UTC", default_status=dg.DefaultScheduleStatus.RUNNING
)
def continue_enrichment(
    context: dg.ScheduleEvaluationContext, project: ProjectResource
) -> dg.RunRequest | dg.SkipReason:
    """Builds once a day while a question to an outside service is open or its answer is too old."""
    opened = project.open()
    if not has_open_questions(opened):
        return dg.SkipReason("There is nothing to ask the outside services.")
    return dg.RunRequest(tags=all_libraries_tags(sync_partitions(context.instance, opened)))

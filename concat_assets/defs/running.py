"""Runs the jobs in this process, on the Dagster instance that `concat ui` shows."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

import dagster as dg

from concat_assets.defs.dead_runs import fail_dead_runs, process_tag
from concat_assets.defs.event_log import unhurried_event_log
from concat_assets.defs.instance import open_instance
from concat_assets.defs.partitions import all_libraries_tags, sync_partitions
from concat_assets.errors import full_disk_message
from concat_assets.project import Project


class Runner(NamedTuple):
    """Each method returns the reasons why its run failed: none if it succeeded."""

    project: Project
    definitions: dg.Definitions
    instance: dg.DagsterInstance
    partitions: list[str]

    def harvest(self, library: str, allow_withdrawals: bool) -> list[str]:
        return self._run("harvest", {"dagster/partition": library}, {"allow_withdrawals": allow_withdrawals})

    def build(self, offline: bool) -> list[str]:
        return self._run("build", all_libraries_tags(self.partitions), {"offline": offline})

    def _run(self, job: str, tags: Mapping[str, str], options: Mapping[str, bool]) -> list[str]:
        paths = {
            "settings_file": str(self.project.config_path),
            "data_folder": str(self.project.store.folder),
        }
        result = self.definitions.resolve_job_def(job).execute_in_process(
            run_config={
                "resources": {"project": {"config": {**paths, **options}}},
                # The stages log their own progress; Dagster's events are in the UI.
                "loggers": {"console": {"config": {"log_level": "CRITICAL"}}},
            },
            instance=self.instance,
            tags={**tags, **process_tag(self.instance)},
            raise_on_error=False,
        )
        if result.success:
            return []
        return [_reason(event) for event in result.get_step_failure_events()] or ["the run was interrupted"]


@contextmanager
def open_runner(project: Project, definitions: dg.Definitions) -> Iterator[Runner]:
    with open_instance(project) as instance, unhurried_event_log():
        fail_dead_runs(instance)
        yield Runner(project, definitions, instance, sync_partitions(instance, project))


def _reason(event: dg.DagsterEvent) -> str:
    failure = event.step_failure_data
    if failure.user_failure_data and failure.user_failure_data.description:
        return failure.user_failure_data.description
    error = failure.error
    cause = error.cause or error if error else None
    text = cause.to_string().strip() if cause else event.message or ""
    return full_disk_message(text) or f"{event.step_key}: {text}"

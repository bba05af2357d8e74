"""Dagster's own storage, inside the data folder."""

import shutil
from pathlib import Path

import dagster as dg

from concat_assets.packaged import packaged
from concat_assets.project import Project
from concat_assets.store.files import write_whole
from concat_assets.store.lock import held

_DATABASE_FOLDERS = ("history", "schedules")


def dagster_home(project: Project) -> Path:
    """Its dagster.yaml is written once, and is then the operator's to change."""
    home = project.store.folder / "dagster"
    home.mkdir(parents=True, exist_ok=True)
    if not (home / "dagster.yaml").exists():
        # Half of this file would leave Dagster's telemetry on.
        write_whole(home / "dagster.yaml", packaged("dagster.yaml").read_bytes())
    return home


def open_instance(project: Project) -> dg.DagsterInstance:
    """Dagster makes its tables one by one and misjudges a half-made set, so such a set is begun again."""
    with held(project.store.locks / "run history.lock"):
        home = dagster_home(project)
        unfinished = home / "unfinished"
        for name in _DATABASE_FOLDERS:
            if (unfinished / name).exists() and (home / name).exists():
                shutil.rmtree(home / name)
            if not (home / name).exists():
                (unfinished / name).mkdir(parents=True, exist_ok=True)
        instance = dg.DagsterInstance.from_config(str(home))
        shutil.rmtree(unfinished, ignore_errors=True)
        return instance

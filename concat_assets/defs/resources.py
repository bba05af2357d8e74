"""The one resource: the project that a run works on."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Self

import dagster as dg
from pydantic import Field, PrivateAttr

from concat_assets.defs.dead_runs import process_tag
from concat_assets.project import Project, open_project
from concat_assets.publish.builds import Build, begin_build
from concat_assets.store.lock import held


class ProjectResource(dg.ConfigurableResource):  # type: ignore[type-arg]
    """The settings file and the data folder."""

    settings_file: str = Field(default="", description="Default: CONCAT_CONFIG, or concat.toml")
    data_folder: str = Field(default="", description="Default: CONCAT_DATA, or data beside the settings file")
    offline: bool = Field(
        default=False, description="Use stored replies of outside services and ask for no more"
    )
    allow_withdrawals: bool = Field(default=False, description="Let a harvest withdraw any number of records")

    _locks: ExitStack = PrivateAttr(default_factory=ExitStack)
    _build: Build | None = PrivateAttr(default=None)

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Self]:
        if context.instance and context.run:
            context.instance.add_run_tags(context.run.run_id, process_tag(context.instance))
        with self._locks:
            yield self
        self._build = None

    def open(self) -> Project:
        paths = (Path(text) if text else None for text in (self.settings_file, self.data_folder))
        return open_project(*paths)

    def build(self, run_id: str) -> Build:
        """From its first call to the end of the run, no other run builds. Harvests go on."""
        if self._build is None:
            project = self.open()
            self._locks.enter_context(held(project.store.locks / "build.lock", f"Dagster run {run_id}"))
            self._build = begin_build(project, run_id)
        return self._build

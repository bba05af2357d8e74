"""What a route may ask for by annotating a parameter. Routes that query are plain `def`s, run in threads."""

from collections.abc import Iterator
from typing import Annotated

from fastapi import Depends, Request

from concat_assets.project import Project
from concat_assets.store.database import Database
from concat_assets.web.builds import Build


async def _project(request: Request) -> Project:
    project: Project = request.app.state.project
    return project


def _build(request: Request) -> Iterator[Build]:
    with request.app.state.builds.latest() as build:
        yield build


CurrentProject = Annotated[Project, Depends(_project)]
CurrentBuild = Annotated[Build, Depends(_build)]


def _database(build: CurrentBuild) -> Iterator[Database]:
    with build.database() as db:
        yield db


Snapshot = Annotated[Database, Depends(_database)]

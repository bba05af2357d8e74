"""Assembles the server."""

import importlib
import pkgutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from concat_assets.project import Project
from concat_assets.web import pages, protocols
from concat_assets.web.access.attempts import Attempts
from concat_assets.web.access.exposure import Exposure
from concat_assets.web.access.guard import Guard
from concat_assets.web.builds import Builds
from concat_assets.web.failures import show_failures_as_pages
from concat_assets.web.templating import STATIC, environments


def create_app(project: Project, exposure: Exposure) -> FastAPI:
    # FastAPI's own documentation pages load scripts from other hosts.
    app = FastAPI(openapi_url=None, lifespan=_closing_builds)
    app.state.project, app.state.exposure, app.state.builds = project, exposure, Builds(project.store)
    app.state.templates, app.state.attempts = environments(project), Attempts()
    app.mount("/static", StaticFiles(directory=STATIC))
    show_failures_as_pages(app)
    app.add_middleware(Guard, exposure=exposure)
    for package in (pages, protocols):
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
            if router := getattr(importlib.import_module(module.name), "router", None):
                app.include_router(router)
    return app


@asynccontextmanager
async def _closing_builds(app: FastAPI) -> AsyncIterator[None]:
    yield
    app.state.builds.close()

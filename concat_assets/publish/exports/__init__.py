"""One module per export. Each has `write(project, db, folder)`, and reads the build's snapshot."""

import importlib
import pkgutil
from pathlib import Path

from concat_assets.project import Project
from concat_assets.store.database import Database


def write_exports(project: Project, db: Database, folder: Path) -> None:
    for module in pkgutil.iter_modules(__path__, f"{__name__}."):
        importlib.import_module(module.name).write(project, db, folder)

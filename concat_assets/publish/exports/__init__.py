"""One module per export. Each has `write(project, db, folder)`, and reads the build's snapshot."""

import importlib
import pkgutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from concat_assets.project import Project
from concat_assets.store.database import Database


def write_exports(project: Project, db: Database, folder: Path) -> None:
    """Two at a time, since each spends much of its time on one core or waiting for the disk."""

    def write(name: str) -> None:
        with db.connection.cursor() as connection:
            modules[name].write(project, Database(connection), folder)

    names = [module.name for module in pkgutil.iter_modules(__path__)]
    modules = {name: importlib.import_module(f"{__name__}.{name}") for name in names}
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(write, names))

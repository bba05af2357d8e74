from pathlib import Path
from typing import Annotated

import typer

from concat_assets.cli.options import ConfigOption, DataOption


def restore(
    file: Annotated[Path, typer.Argument(help="A file that `concat backup` wrote.")],
    config: ConfigOption = None,
    data: DataOption = None,
) -> None:
    """Fill a new data folder from a backup."""
    from concat_assets.project import open_project
    from concat_assets.store import backup

    store = open_project(config, data).store
    backup.restore(store, file)
    print(f"Restored into {store.folder}. `concat rebuild` builds and publishes from it.")

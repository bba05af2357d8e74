from pathlib import Path
from typing import Annotated

import typer

from concat_assets.cli.options import ConfigOption, DataOption


def backup(
    file: Annotated[Path, typer.Argument(help="The zip file to write.")],
    config: ConfigOption = None,
    data: DataOption = None,
) -> None:
    """Save what cannot be recomputed: raw records, stored replies, decisions and union ids."""
    from concat_assets.project import open_project
    from concat_assets.store.backup import back_up

    back_up(open_project(config, data).store, file)
    print(f"Wrote {file}. It does not hold the settings file: keep that with it.")

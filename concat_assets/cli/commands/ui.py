import os
import sys
from typing import Annotated

import typer

from concat_assets.cli.options import ConfigOption, DataOption
from concat_assets.packaged import packaged


def ui(
    config: ConfigOption = None,
    data: DataOption = None,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port on 127.0.0.1.")] = 3000,
) -> None:
    """Start Dagster's UI and daemon on these settings and data."""
    from concat_assets.project import open_project

    project = open_project(config, data)

    from concat_assets.definitions import defs
    from concat_assets.defs.instance import dagster_home
    from concat_assets.defs.running import open_runner

    # Opening the instance makes the libraries partitions before the first page is shown.
    with open_runner(project, defs):
        home = dagster_home(project)
    workspace = packaged("workspace.yaml")
    environment = {
        **os.environ,
        "DAGSTER_HOME": str(home),
        "CONCAT_CONFIG": str(project.config_path),
        "CONCAT_DATA": str(project.store.folder),
    }
    print(f"Dagster's UI starts at http://127.0.0.1:{port}. Ctrl+C stops it.", flush=True)
    command = [sys.executable, "-m", "dagster", "dev", "--workspace", str(workspace), "--port", str(port)]
    os.execve(sys.executable, command, environment)

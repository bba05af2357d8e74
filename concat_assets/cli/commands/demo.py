"""concat demo"""

import shlex
from pathlib import Path
from typing import Annotated

import typer

Folder = Annotated[Path, typer.Argument(metavar="[FOLDER]", help="Where the sample and its results go.")]


def demo(folder: Folder = Path("concat-demo")) -> None:
    """Build a union file from three small sample libraries."""
    from concat_assets.cli.build import build_and_report
    from concat_assets.project import open_project
    from concat_assets.sample import write_sample

    settings = write_sample(folder)
    # The data folder is named so that CONCAT_DATA cannot send the sample into a real project's store.
    project = open_project(settings, folder / "data")
    build_and_report(project, harvest=True)
    export, config = folder / "data" / "export", shlex.quote(str(settings))
    print(f"\nThe union file is {export / 'authorities.xml'}, and the report is {export / 'report.html'}.")
    print(f"To see why two records were joined: concat explain --config {config} kyiv:k-kafka lviv:l-kafka")
    print(f"To open the UI: concat ui --config {config}")

"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

ConfigOption = Annotated[
    Path | None,
    typer.Option(
        "--config", metavar="FILE", help="The settings file. Default: CONCAT_CONFIG, or concat.toml."
    ),
]
DataOption = Annotated[
    Path | None,
    typer.Option(
        "--data", metavar="DIR", help="The data folder. Default: CONCAT_DATA, or data beside the settings."
    ),
]
BooksOption = Annotated[
    bool,
    typer.Option("--books", help="The records are books. Needed only where authorities have the same ids."),
]

import getpass
from pathlib import Path
from typing import Annotated, Literal

import typer

from concat_assets.cli.options import BooksOption, ConfigOption, DataOption
from concat_assets.errors import UsageError


def decide(
    verdict: Annotated[Literal["same", "different", "undo"] | None, typer.Argument()] = None,
    records: Annotated[
        list[str] | None, typer.Argument(help="Two records, each as LIBRARY:RECORD_ID.")
    ] = None,
    file: Annotated[
        Path | None, typer.Option(help="A review sheet with its decision column filled in.")
    ] = None,
    author: Annotated[str | None, typer.Option(help="Who decided. Default: your login name.")] = None,
    books: BooksOption = False,
    config: ConfigOption = None,
    data: DataOption = None,
) -> None:
    """Record a cataloguer's decision on two records, or all those in a review sheet."""
    from concat_assets.project import open_project
    from concat_assets.review.deciding import decide_pair, decide_sheet

    author = author or getpass.getuser()
    if file and not verdict:
        count = decide_sheet(open_project(config, data).store, file, author, books)
        print(f"Decisions stored: {count:,}.")
        if not count:
            return
    elif verdict and records and len(records) == 2 and not file:
        print(f"Stored: {decide_pair(open_project(config, data).store, verdict, records, author, books)}.")
    else:
        raise UsageError(
            "Write `concat decide same|different|undo RECORD RECORD`, or `concat decide --file FILE`."
        )
    print("The next build applies it: `concat rebuild`, or the daemon by itself.")

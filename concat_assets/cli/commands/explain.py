from typing import Annotated

import typer

from concat_assets.cli.options import BooksOption, ConfigOption, DataOption


def explain(
    record_or_union_id: Annotated[str, typer.Argument(help="LIBRARY:RECORD_ID, or a union id.")],
    record: Annotated[str | None, typer.Argument(help="A second record, to compare with.")] = None,
    config: ConfigOption = None,
    data: DataOption = None,
    books: BooksOption = False,
) -> None:
    """Trace a record into its cluster, or show what joined or parted a pair."""
    from concat_assets.project import open_project
    from concat_assets.trace.explanation import explanation
    from concat_assets.trace.layout import printable

    store = open_project(config, data).store
    with store.snapshot() as db:
        for line in explanation(db, store, [record_or_union_id, *filter(None, [record])], books):
            print(printable(line))

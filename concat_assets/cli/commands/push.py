"""concat push"""

import re
from collections import Counter
from contextlib import closing
from typing import Annotated

import typer

from concat_assets.cli.options import ConfigOption, DataOption
from concat_assets.errors import ConcatError


def push(
    library: Annotated[str, typer.Argument(metavar="LIBRARY", help="The library's id in the settings.")],
    apply: Annotated[bool, typer.Option("--apply", help="Write to Koha. Without it, only show.")] = False,
    undo: Annotated[bool, typer.Option("--undo", help="Take back the last push that still stands.")] = False,
    limit: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Stop after N changed records.")
    ] = None,
    config: ConfigOption = None,
    data: DataOption = None,
) -> None:
    """Show field by field what would change in a library's Koha, and with --apply change it."""
    from concat_assets.project import open_project
    from concat_assets.updates import push as pushing

    counts: Counter[str] = Counter()
    with closing(pushing.push(open_project(config, data), library, apply, undo, limit)) as outcomes:
        for record_id, result, changes, reason in outcomes:
            counts[result] += 1
            _say(f"{library}:{record_id}" + (f" {result}: {reason}" if reason else ""))
            for before, after in changes:
                for sign, field in (("-", before), ("+", after)):
                    if field:
                        _say(f"  {sign} {field}")
    verb = "restored" if undo else "changed"
    print(
        f"Records {verb if apply else f'that would be {verb}'}: {counts['changed']:,}. "
        f"Skipped: {counts['skipped']:,}. Failed: {counts['failed']:,}."
    )
    if counts["skipped"]:
        print("After `concat run`, the same command takes up edited records and keeps the edits.")
    if not apply:
        print("This was a dry run: nothing was written. Add --apply to write.")
    if counts["failed"]:
        raise ConcatError("Koha failed on some records. The same command tries them again.")


def _say(line: str) -> None:
    """A record's text must not steer the terminal."""
    print(re.sub(r"[\x00-\x1f\x7f-\x9f]", "\N{REPLACEMENT CHARACTER}", line))

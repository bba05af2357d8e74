"""Failures that are shown to the user as a message and an exit status, never as a traceback."""

import re

# DuckDB, Polars, lxml, SQLite and Dagster each wrap the system's error, so only its words remain.
_WRITE_REFUSED = re.compile(
    "No space left on device|Disk quota exceeded|File too large|database or disk is full|disk I/O error"
    "|ENOSPC|EFBIG"
)


class ConcatError(Exception):
    """A source or a stage failed."""

    exit_status = 1


class UsageError(ConcatError):
    """The command or the settings are wrong."""

    exit_status = 2


def refuse_newer_format(what: object, version: int, known: int) -> None:
    if version > known:
        raise ConcatError(
            f"{what} has format version {version}, and this Concat reads up to {known}. "
            "It was left as it is. Upgrade Concat."
        )


def full_disk_message(failure: str) -> str | None:
    """What to say in place of a failure's text, if it tells of a write that the disk did not take."""
    found = _WRITE_REFUSED.search(failure)
    return found and (
        f"The disk is full or takes no more writes ({found[0]}). "
        "What was stored and published before is whole. Make room, and run the command again."
    )

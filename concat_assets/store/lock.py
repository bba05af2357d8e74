"""A lock between processes that says who holds it. The system frees it when its holder dies."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock, Timeout

log = logging.getLogger(__name__)

# Most holds of the database end within this time, and are not worth a message.
QUIET_SECONDS = 2


@contextmanager
def held(path: Path, holder: str = "") -> Iterator[None]:
    """Waits for the lock for as long as it takes, saying whom it waits for."""
    path.parent.mkdir(parents=True, exist_ok=True)
    lock, note = FileLock(path), path.with_suffix(".holder")
    try:
        lock.acquire(timeout=QUIET_SECONDS)
    except Timeout:
        log.warning("Waiting for the %s, held by %s", path.stem, _holder(note))
        lock.acquire()
    try:
        name = holder or Path(sys.argv[0]).name
        since = f"{datetime.now(UTC):%H:%M:%S} UTC"
        # A full disk must not keep a backup from reading.
        with suppress(OSError):
            note.write_text(f"{name} (process {os.getpid()}) since {since}", "utf-8", "replace")
        yield
    finally:
        lock.release()


def is_held(path: Path) -> bool:
    try:
        with FileLock(path, timeout=0):
            return False
    except Timeout:
        return True


def _holder(note: Path) -> str:
    return (note.exists() and note.read_text("utf-8", "replace")) or "another process"

"""Writing files so that a kill or a power cut leaves the old state or the new one, and no litter."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir

from filelock import FileLock

from concat_assets.store.lock import is_held

_SCRATCH = ".concat-scratch-"
_IN_USE = "in-use.lock"


def flush(path: Path) -> None:
    """Waits until a file's bytes, or a folder's entries, are on the disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def put_in_place(draft: Path, target: Path) -> None:
    flush(draft)
    draft.replace(target)
    flush(target.parent)


def write_whole(path: Path, data: bytes) -> None:
    with scratch_folder(path.parent) as scratch:
        (scratch / path.name).write_bytes(data)
        put_in_place(scratch / path.name, path)


@contextmanager
def scratch_folder(parent: Path | None = None) -> Iterator[Path]:
    """A private folder for the time being. Making one removes those that killed processes left beside it."""
    with TemporaryDirectory(dir=parent or gettempdir(), prefix=_SCRATCH) as name:
        folder = Path(name)
        # Named only once it is held, so that no other process can take this folder for abandoned.
        with FileLock(folder / "new.lock"):
            (folder / "new.lock").rename(folder / _IN_USE)
            _remove_abandoned(folder)
            yield folder


def _remove_abandoned(own: Path) -> None:
    for folder in own.parent.glob(f"{_SCRATCH}*"):
        # Its owner, or another process that tidies, may be removing it just now.
        with suppress(OSError):
            is_ours = folder.lstat().st_uid == own.stat().st_uid
            if is_ours and (folder / _IN_USE).exists() and not is_held(folder / _IN_USE):
                shutil.rmtree(folder)

"""Runs zebrasrv, and keeps its index at the published build."""

import logging
import os
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from concat_assets.errors import ConcatError
from concat_assets.store.store import Store
from concat_assets.zebra.index import ZebraIndex, program

log = logging.getLogger(__name__)

POLL_SECONDS = 1
RETRY_SECONDS = 300


def serve_z3950(store: Store, host: str, port: int, ready: Callable[[], None]) -> None:
    """Until it is interrupted. `ready` is called once clients are answered."""
    index = ZebraIndex(store.folder / "zebra")
    with _alone(store):
        index.prepare()
        build = _follow(store, index)
        with _zebrasrv(index.folder, host, port) as process:
            ready()
            while process.poll() is None:
                time.sleep(POLL_SECONDS)
                if store.snapshot_path.resolve() != build:
                    build = _follow_or_wait(store, index) or build
    raise _stopped(index.folder)


def _follow_or_wait(store: Store, index: ZebraIndex) -> Path | None:
    try:
        return _follow(store, index)
    except (ConcatError, OSError) as error:
        log.error("%s\nThe earlier records are served until the next try.", error)
        time.sleep(RETRY_SECONDS)
        return None


def _follow(store: Store, index: ZebraIndex) -> Path:
    build = store.snapshot_path.resolve()
    with store.snapshot(build) as db:
        counts = index.update(db)
    log.info("Zebra has the %s records of build %s", f"{counts['records']:,}", build.parent.name)
    return build


@contextmanager
def _alone(store: Store) -> Iterator[None]:
    lock = FileLock(store.locks / "zebra.lock", timeout=0)
    try:
        lock.acquire()
    except Timeout as error:
        raise ConcatError(f"`concat z3950` is already running on {store.folder}.") from error
    try:
        yield
    finally:
        lock.release()


@contextmanager
def _zebrasrv(folder: Path, host: str, port: int) -> Iterator[subprocess.Popen[bytes]]:
    listener = f"tcp:[{host}]:{port}" if ":" in host else f"tcp:{host}:{port}"
    command = [program("zebrasrv"), "-v", "none,fatal,warn", "-l", "server.log", "-f", "server.xml", listener]
    # It forks for each client, and a session of its own lets all of those be ended together.
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, start_new_session=True) as process:
        try:
            while not _answers(host, port):
                if process.poll() is not None:
                    raise _stopped(folder)
                time.sleep(0.05)
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def _answers(host: str, port: int) -> bool:
    try:
        socket.create_connection(({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port), 5).close()
    except OSError:
        return False
    return True


def _stopped(folder: Path) -> ConcatError:
    return ConcatError(f"Zebra's server stopped. {folder / 'server.log'} may say why.")

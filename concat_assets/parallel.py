"""Spreads batches of pure-Python work over the machine's cores."""

import atexit
import gc
import importlib
import multiprocessing
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import cache, partial
from itertools import chain, islice
from typing import TypeVar

from concat_assets.errors import ConcatError

Batch = TypeVar("Batch")
Result = TypeVar("Result")

# Starting the workers costs about as much as two batches.
_FEWEST_BATCHES = 3
# Each worker holds its own caches of names, and the one process that writes cannot keep up with more.
_MOST_WORKERS = 8


def map_batches(work: Callable[[Batch], Result], batches: Iterable[Batch]) -> Iterator[Result]:
    """In the order of the batches, with only a few in memory at a time. `work` must be picklable."""
    work = partial(_without_collector, work)
    batches = iter(batches)
    first = list(islice(batches, _FEWEST_BATCHES))
    if len(first) < _FEWEST_BATCHES or _workers() == 1:
        yield from map(work, chain(first, batches))
        return
    running: deque[Future[Result]] = deque()
    try:
        for batch in chain(first, batches):
            running.append(_pool().submit(work, batch))
            # Enough wait in line that no worker idles while this process stores a result.
            if len(running) > 2 * _workers() + 1:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    except BrokenProcessPool as error:
        _pool.cache_clear()
        raise ConcatError("A worker process was killed, perhaps for lack of memory.") from error


def start_workers(*modules: str) -> None:
    """Ahead of need, so that they import these while this process keeps only one core busy."""
    for _ in range(_workers() if _workers() > 1 else 0):
        _pool().submit(_import, modules)


def _import(modules: Iterable[str]) -> None:
    for module in modules:
        importlib.import_module(module)


def _workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_WORKERS)


@cache
def _pool() -> ProcessPoolExecutor:
    # Spawned, because Polars and DuckDB run threads that a fork would leave locked.
    return ProcessPoolExecutor(_workers(), multiprocessing.get_context("spawn"), _start_worker)


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes many small objects and no cycles, which Python would scan again and again."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def _without_collector(work: Callable[[Batch], Result], batch: Batch) -> Result:
    with collector_paused():
        return work(batch)


def _start_worker() -> None:
    # Read when Polars is first imported. The other cores have workers of their own.
    os.environ["POLARS_MAX_THREADS"] = "1"
    # The caches of names would otherwise be scanned after every batch.
    gc.set_threshold(200_000, 50, 100)
    # The parent waits for its workers to end, and freeing those caches takes a second.
    atexit.register(os._exit, 0)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)

"""Runs one target under atheris, and goes on after a finding."""

import hashlib
import logging
import os
import signal
import sys
import time
import traceback
from collections import Counter
from pathlib import Path
from random import Random
from typing import NoReturn

import atheris

from benchmarks.fuzz.mutation import Mutator
from benchmarks.fuzz.target import Target

MAX_BYTES = 8_000
STRETCHED_BYTES = 8_000
STRETCHING_SHARE = 0.3
HANG_SECONDS = 5
SLOW_SECONDS = 0.05


class HangError(BaseException):
    """No Exception, so that no parser's handler takes it for its own."""


class Trial:
    """All times are the processor's, so a busy machine gives the same findings."""

    def __init__(self, name: str, target: Target, seconds: float) -> None:
        self.name, self.target, self.seconds = name, target, seconds
        self.seeds = list(target.seeds())
        self.mutator, self.random = Mutator(target, self.seeds), Random()
        self.findings: Counter[str] = Counter()
        self.executions, self.stretching, self.started = 0, 0.0, 0.0

    def run(self) -> NoReturn:
        corpus = Path("corpus", self.name)
        corpus.mkdir(parents=True, exist_ok=True)
        for seed in self.seeds:
            (corpus / _digest(seed)).write_bytes(seed)
        logging.disable()
        signal.signal(signal.SIGVTALRM, _hang)
        self._timed(self.seeds[0])
        self.started = time.process_time()
        options = [f"-max_len={MAX_BYTES}", "-len_control=0", "-verbosity=0", "-rss_limit_mb=4000"]
        atheris.Setup([sys.argv[0], str(corpus), *options], self._execute, custom_mutator=self._mutated)
        atheris.Fuzz()

    def _mutated(self, data: bytes, most: int, seed: int) -> bytes:
        random = Random(seed)
        return atheris.Mutate(data, most) if seed % 3 == 0 else self.mutator.changed(data, random)[:most]

    def _execute(self, data: bytes) -> None:
        usual, now = self._timed(data), time.process_time()
        if now - self.started > self.seconds:
            print(f"{self.name}: {self.executions:,} executions, {len(self.findings)} findings", flush=True)
            os._exit(bool(self.findings))  # Atheris would report a SystemExit as a crash.
        if self.stretching < STRETCHING_SHARE * (now - self.started):
            self._stretch(data, usual)
            self.stretching += time.process_time() - now

    def _stretch(self, data: bytes, usual: float) -> None:
        """Four times the input must not take ten times as long."""
        before, piece, after = self.mutator.stretch(data, self.random)
        middle = piece * (STRETCHED_BYTES // len(piece))
        short = self._timed(before + middle + after)
        if usual + SLOW_SECONDS < short < HANG_SECONDS:
            longer = before + middle * 4 + after
            if 10 * short < (long := self._timed(longer)) < HANG_SECONDS:
                self._found(f"quadratic time on {piece!r}", longer, f"{short:.2f} s, then {long:.2f} s")

    def _timed(self, data: bytes) -> float:
        self.executions += 1
        started = time.process_time()
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, HANG_SECONDS * 1.1)
            self.target.check(data)
        except BaseException as error:  # A panic in Rust is no Exception either.
            if isinstance(error, KeyboardInterrupt):
                raise
            self._found(_kind(error), data, "".join(traceback.format_exception(error)))
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        return time.process_time() - started

    def _found(self, kind: str, data: bytes, details: str) -> None:
        self.findings[kind] += 1
        if self.findings[kind] == 1:
            path = Path("findings", f"{self.name}-{_digest(kind.encode())}").absolute()
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(data)
            path.with_suffix(".txt").write_text(f"{kind}\n{details}", "utf-8", "replace")
            print(f"{kind}: {path}", flush=True)


def _hang(*_: object) -> NoReturn:
    raise HangError


def _kind(error: BaseException) -> str:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename != __file__]
    own = [frame for frame in frames if "concat_assets" in Path(frame.filename).parts]
    last = (own or frames)[-1]
    return f"{type(error).__name__} at {Path(last.filename).name}:{last.lineno}"


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]

"""Times `concat run` on generated libraries, stage by stage, against a plain copy with pymarc.

    python -m benchmarks.scale 100000 [--books | --update] [--no-copy] [--keep FOLDER]

Run it on a quiet machine. Memory is that of the command and its workers together.
"""

import argparse
import csv
import gc
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import duckdb
import psutil
import pymarc

from benchmarks.generated.books import books
from benchmarks.generated.changes import with_changes
from benchmarks.generated.libraries import LIBRARIES, authorities, write_libraries


class Sample(NamedTuple):
    moment: float
    memory: int
    cpu: float
    """Seconds used so far."""


Samples = list[Sample]


def pymarc_copy(folder: Path) -> float:
    """Seconds to read every file and write each record as MARCXML."""
    started = time.time()
    with tempfile.TemporaryFile() as output:

        def write(record: pymarc.Record) -> None:
            output.write(pymarc.record_to_xml(record))

        for library, (_, suffix) in LIBRARIES.items():
            with (folder / f"{library}.{suffix}").open("rb") as file:
                if suffix == "xml":
                    pymarc.map_xml(write, file)
                else:
                    for record in pymarc.MARCReader(file, force_utf8=True):
                        write(record)
    return time.time() - started


def run_concat(config: Path) -> Samples:
    """Five times a second."""
    process = psutil.Popen(
        [sys.executable, "-m", "concat_assets", "run", "--config", config],
        stdout=subprocess.DEVNULL,
        stderr=(log := tempfile.TemporaryFile("w+")),  # noqa: SIM115
    )
    samples, family = [], []
    while process.poll() is None:
        try:
            # Looking for workers takes enough of a core to slow the run.
            if len(samples) % 10 == 0 or not all(member.is_running() for member in family):
                family = [process, *process.children(recursive=True)]
            memory = sum(member.memory_info().rss for member in family)
            samples.append(Sample(time.time(), memory, sum(sum(member.cpu_times()[:4]) for member in family)))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.2)
    with log:
        if process.returncode:
            log.seek(0)
            sys.exit(log.read())
    return [*samples, Sample(time.time(), 0, samples[-1].cpu)]


def print_stages(data: Path, samples: Samples) -> None:
    """A stage lasts from the end of the one before, so Dagster's own work is counted in."""
    with duckdb.connect(data / "concat.duckdb", read_only=True) as connection:
        ends = connection.sql(
            """SELECT 'start and harvest', epoch(max(finished_at)) FROM harvests
               UNION ALL SELECT asset, epoch(max(finished_at)) FROM stage_runs GROUP BY asset ORDER BY 2"""
        ).fetchall()
    start = samples[0].moment
    for stage, end in ends:
        during = [sample for sample in samples if start - 0.3 <= sample.moment <= end] or samples[:1]
        peak, cpu = max(sample.memory for sample in during), during[-1].cpu - during[0].cpu
        print(f"  {stage:22}{end - start:8.1f} s{cpu:8.1f} s of CPU{peak / 2**30:7.2f} GB")
        start = end


def print_accuracy(crosswalk: Path, identities: dict[str, int]) -> None:
    def pairs(labels: Iterable[object]) -> int:
        return sum(size * (size - 1) // 2 for size in Counter(labels).values())

    with crosswalk.open(encoding="utf-8", newline="") as file:
        found = [(row["union_id"], identities[row["record_id"]]) for row in csv.DictReader(file)]
    right, claimed = pairs(found), pairs(union_id for union_id, _ in found)
    print(f"  precision {right / max(claimed, 1):.4f}, recall {right / pairs(identities.values()):.4f}")


def measure(label: str, config: Path) -> float:
    samples = run_concat(config)
    seconds = samples[-1].moment - samples[0].moment
    print(f"{label}: {seconds:.1f} s, {max(sample.memory for sample in samples) / 2**30:.2f} GB at most")
    print_stages(config.parent / "data", samples)
    return seconds


def benchmark(folder: Path, options: argparse.Namespace) -> None:
    kind, generate = ("bibs", books) if options.books else ("authorities", authorities)
    held = generate(options.records, options.seed)
    config = write_libraries(folder, kind, held)
    identities = {each.record.control("001"): each.identity for each in held}
    # The collector would otherwise scan the generated records during the copy, and flatter the ratio.
    gc.freeze()
    copies = [pymarc_copy(folder)] if options.copy else []
    full = measure(f"{options.records:,} {kind}", config)
    print_accuracy(
        folder / "data/export" / ("bib_crosswalk.csv" if options.books else "crosswalk.csv"), identities
    )
    if copies:
        # A shared machine's speed drifts, so the copy is timed on both sides of the run.
        copy = (copies[0] + pymarc_copy(folder)) / 2
        print(f"  {full / copy:.1f} times the pymarc copy, which took {copy:.1f} s")
    if options.update:
        write_libraries(folder, kind, with_changes(held, 0.01, options.seed))
        print(f"  {measure('After 1% changed', config) / full:.0%} of the full run")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("records", type=int)
    kinds = parser.add_mutually_exclusive_group()
    kinds.add_argument("--books", action="store_true", help="books instead of authority records")
    kinds.add_argument("--update", action="store_true", help="then change 1%% of the records and run again")
    parser.add_argument("--no-copy", dest="copy", action="store_false", help="do not time pymarc")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="a new folder in which to leave the files"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        benchmark(options.keep or Path(temporary), options)


if __name__ == "__main__":
    main()

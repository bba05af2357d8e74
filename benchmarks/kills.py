"""Kills `concat run` at random moments, and checks that nothing is lost.

    python -m benchmarks.kills [--kills 20] [--records 600] [--seed 1]

The lines that a run logs divide it into parts. The kills are spread evenly over those, each at a random
moment of its part, so that short stages get their share; publishing always gets one. A fifth of the kills
hit a data folder that has never been built. Before each of the others, the libraries edit and add records,
so that the stages have rows to write and union ids to give.
"""

import argparse
import csv
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

import pymarc

from benchmarks.generated.libraries import Held, authorities, with_notes_added, write_libraries
from concat_assets.defs.instance import open_instance
from concat_assets.marc.record import Field, Record
from concat_assets.project import open_project
from concat_assets.publish.builds import is_up_to_date
from concat_assets.publish.records import PUBLISHED
from concat_assets.sample import write_sample
from concat_assets.store.store import Store

START = "the start"
COMPARED = ("crosswalk.csv", "bib_crosswalk.csv", "links.csv", "authorities.mrc", "bibs.mrc")
NEVER_ERASED = (
    "SELECT library, record_id, version, data FROM raw_authorities",
    "SELECT library, record_id, version, data FROM raw_bibs",
    "SELECT union_id, created_at FROM union_ids",
)


class Part(NamedTuple):
    """Time that passes after a run has first logged a line with this label."""

    after: str
    seconds: float


class Trial:
    """A data folder, and what it has been seen to hold."""

    def __init__(self, config: Path, name: str, joined: tuple[str, str]) -> None:
        self.config, self.store, self.joined = config, Store(config.parent / name), joined
        self.rows: set[tuple[object, ...]] = set()
        self.ids: dict[str, str] = {}

    def decide(self) -> None:
        self.store.decisions.add("authorities", "same", *self.joined, "tester")

    def concat(self, *arguments: object) -> None:
        result = subprocess.run(self._command(*arguments), capture_output=True, text=True)
        assert result.returncode == 0, f"concat {arguments[0]} failed:\n{result.stderr}"

    def run(self, kill: Part | None = None) -> list[Part]:
        """Gives the parts of a run that finished, and none if it was killed."""
        seen, lines = [(START, time.monotonic())], []
        streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(self._command("run"), start_new_session=True, **streams) as process:
            while not (kill and seen[-1][0] == kill.after) and (line := process.stderr.readline()):
                lines.append(line)
                seen += [(label(line), time.monotonic())] if label(line) else []
            try:
                process.wait(kill.seconds if kill and seen[-1][0] == kill.after else None)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                return []
            assert process.returncode == 0, f"a run failed:\n{''.join(lines)}{process.stderr.read()}"
        starts = [next(group) for _, group in groupby(seen, lambda each: each[0])]
        return [Part(name, end - at) for (name, at), (_, end) in pairwise([*starts, ("", time.monotonic())])]

    def kill(self, moment: Part) -> None:
        while parts := self.run(moment):
            assert moment.after in dict(parts), f"the run logged nothing of {moment.after}"
            moment = moment._replace(seconds=moment.seconds / 2)
        print(f"Killed {moment.seconds:.2f} s after {moment.after}", flush=True)
        self.check_nothing_is_lost()

    def check_nothing_is_lost(self) -> None:
        # On a copy: opening the database mends it, and that is for the next run to do.
        with tempfile.TemporaryDirectory() as folder:
            for path in filter(Path.is_file, self.store.folder.glob("concat.duckdb*")):
                shutil.copy(path, folder)
            with Store(Path(folder)).open() as db:
                rows = {row for sql in NEVER_ERASED for row in db.query(sql).rows()}
        assert self.rows <= rows, "raw records or union ids were lost"
        self.rows = rows
        assert len(self.store.decisions.standing("authorities")) == 1, "the decision was lost"
        if self.store.current.exists() or self.ids:
            self._check_published()

    def check_recovered(self) -> None:
        self.check_nothing_is_lost()
        project = open_project(self.config, self.store.folder)
        assert is_up_to_date(project), "the build is out of date"
        assert len(list(self.store.folder.glob("builds/*"))) <= 2, "old builds were left"
        with open_instance(project) as instance:
            assert not instance.telemetry_enabled, "dagster.yaml was cut"
            assert all(run.is_finished for run in instance.get_runs()), "a Dagster run is stuck"

    def check_equals(self, other: "Trial") -> None:
        for name in COMPARED:
            own, others = ((each.store.export / name).read_bytes() for each in (self, other))
            assert own == others, f"{name} in {self.store.folder.name} and {other.store.folder.name} differ"

    def _check_published(self) -> None:
        export = self.store.export
        ids = union_ids(export / "crosswalk.csv", "") | union_ids(export / "bib_crosswalk.csv", "book ")
        assert self.ids.items() <= ids.items(), "a published union id changed"
        assert ids[self.joined[0]] == ids[self.joined[1]], "the decision was not honoured"
        self.ids = ids
        assert (export / "report.html").read_text("utf-8").rstrip().endswith("</html>"), "the report is cut"
        with self.store.snapshot() as db:
            clustered = sum(db.value(f"SELECT count(*) FROM {t}") for t in ("clusters", "bib_clusters"))
            assert len(ids) == clustered, "the crosswalks are not those of the snapshot"
            for kind, records in PUBLISHED.items():
                xml = len(pymarc.parse_xml_to_array(str(export / f"{kind}.xml")))
                iso = (export / f"{kind}.mrc").read_bytes().count(b"\x1d")
                assert xml == iso == db.value(f"SELECT count(*) FROM {records}"), f"the {kind} are cut"

    def _command(self, *arguments: object) -> list[str]:
        words = (*arguments, "--config", self.config, "--data", self.store.folder)
        return [sys.executable, "-m", "concat_assets", *map(str, words)]


def label(line: str) -> str:
    """A library's id or an asset's name. Other lines, which not every run logs, have none."""
    word = line.partition(":")[0].partition(",")[0].partition(" [")[0]
    return word if word.isidentifier() and word.islower() else ""


def union_ids(path: Path, prefix: str) -> dict[str, str]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {
            f"{prefix}{row['library']}:{row['record_id']}": row["union_id"] for row in csv.DictReader(file)
        }


def write_sources(folder: Path, held: list[Held]) -> Path:
    """The authority records, and the sample's books so that the book stages run too."""
    sample = write_sample(folder / "sample").parent
    config = write_libraries(folder, "authorities", held)
    settings = config.read_text()
    for books in sample.glob("*-bibs.*"):
        table = f"[libraries.{books.name.partition('-')[0]}]\n"
        settings = settings.replace(table, f'{table}bibs.file = "sample/{books.name}"\n')
    config.write_text(settings)
    return config


def new_body(number: int) -> Held:
    """It needs a union id, and gives no person's id a reason to change."""
    fields = (Field("001", value=f"body{number:04}"), Field("210", "02", (("a", f"Товариство {number}"),)))
    return Held("kyiv", Record("00000nx  b2200000   450 ", fields), -1)


def moments(parts: list[Part], kills: int, rng: random.Random) -> list[Part]:
    """One from each of so many equal stretches of the parts."""
    chosen = [parts[int((kill + rng.random()) * len(parts) / kills)] for kill in range(kills)]
    return [Part(after, rng.random() * seconds) for after, seconds in chosen]


def try_kills(folder: Path, kills: int, held: list[Held], rng: random.Random) -> None:
    config = write_sources(folder, held)
    strangers = tuple(f"{each.library}:{each.record.control('001')}" for each in (held[0], held[-1]))
    unbroken, killed, restored = (
        Trial(config, name, strangers) for name in ("unbroken", "killed", "restored")
    )
    unbroken.decide()
    killed.decide()
    parts = unbroken.run()
    publishing = [parts[[part.after for part in parts].index("publication") - 1]]
    # Most of the first part goes on imports. Its end makes the databases.
    first = [Part(START, rng.uniform(0.7, 1) * parts[0].seconds), *moments(parts[1:-1], kills // 5 - 1, rng)]
    later = [*moments(parts, kills - len(first) - 1, rng), *moments(publishing, 1, rng)]
    for moment in first:
        killed.kill(moment)
    killed.run()
    killed.check_recovered()
    killed.check_equals(unbroken)
    print("The first build equals that of an unbroken run.", flush=True)

    for number, moment in enumerate(rng.sample(later, len(later))):
        held = [*held, new_body(number)]
        write_sources(folder, with_notes_added(held, 0.2, rng.randrange(10**6)))
        killed.kill(moment)
    for each in (killed, unbroken):
        each.run()
    killed.check_recovered()
    killed.check_equals(unbroken)
    print(f"{len(first) + len(later)} kills lost nothing. The last build equals that of an unbroken run.")

    killed.concat("backup", folder / "backup.zip")
    restored.concat("restore", folder / "backup.zip")
    restored.concat("rebuild")
    restored.rows = killed.rows
    restored.check_recovered()
    restored.check_equals(killed)
    print("Backup, restore and rebuild give the same crosswalks and records.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--kills", type=int, default=20, help="at least 2")
    parser.add_argument("--records", type=int, default=600)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        held = authorities(options.records, options.seed)
        try_kills(Path(folder), options.kills, held, random.Random(options.seed))


if __name__ == "__main__":
    main()

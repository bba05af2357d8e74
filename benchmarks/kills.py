"""Kills `concat run` at random moments, and checks that nothing is lost.

    python -m benchmarks.kills [--kills 20] [--records 3000]

Before each run a library edits some records, so that every stage has something to write.
"""

import argparse
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pymarc

from benchmarks.generated.libraries import authorities, with_notes_added, write_libraries
from concat_assets.store.store import Store


def start(config: Path, data: Path) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-m", "concat_assets", "run", "--config", str(config), "--data", str(data)]
    return subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True
    )


def check_published(store: Store, crosswalk: bytes) -> None:
    """The edits add only notes, so the clusters and their ids must stay."""
    assert (store.export / "crosswalk.csv").read_bytes() == crosswalk, "the crosswalk changed"
    with store.snapshot() as db:
        published = db.value("SELECT count(*) FROM published_authorities")
    assert len(pymarc.parse_xml_to_array(str(store.export / "authorities.xml"))) == published, (
        "the export is cut"
    )


def trial(folder: Path, options: argparse.Namespace) -> None:
    rng, store = random.Random(options.seed), Store(folder / "data")
    held = authorities(options.records, options.seed)
    config = write_libraries(folder, "authorities", held)
    started = time.monotonic()
    assert start(config, store.folder).wait() == 0, "the first run failed"
    seconds, crosswalk = time.monotonic() - started, (store.export / "crosswalk.csv").read_bytes()
    kills = 0
    while kills < options.kills:
        write_libraries(folder, "authorities", with_notes_added(held, 0.2, rng.randrange(10**6)))
        run, moment = start(config, store.folder), rng.uniform(0.1, 1) * seconds
        try:
            assert run.wait(moment) == 0, "a run after a kill failed"
        except subprocess.TimeoutExpired:
            os.killpg(run.pid, signal.SIGKILL)
            run.wait()
            kills += 1
            print(f"Kill {kills} after {moment:.1f} s of about {seconds:.0f}", flush=True)
        check_published(store, crosswalk)
    unbroken = Store(folder / "unbroken")
    for each in (store, unbroken):
        assert start(config, each.folder).wait() == 0, "the last run failed"
    check_published(store, crosswalk)
    files = [(each.export / "authorities.mrc").read_bytes() for each in (store, unbroken)]
    assert files[0] == files[1], "the union file differs from that of an unbroken run"
    print("The published build stayed whole, and the last one equals an unbroken run's.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--kills", type=int, default=20)
    parser.add_argument("--records", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    with tempfile.TemporaryDirectory() as folder:
        trial(Path(folder), parser.parse_args())


if __name__ == "__main__":
    main()

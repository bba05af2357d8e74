"""How quickly `concat serve` answers searches and person pages, one request at a time over loopback.

python -m benchmarks.pages --config FILE --data DIR    on a project that has been built

On a busy machine only the server's CPU time, which is counted in steps of 10 ms, means much.
"""

import argparse
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

import psutil
import requests
from anyascii import anyascii

from concat_assets.project import Project, open_project


def addresses(project: Project, count: int) -> dict[str, list[str]]:
    """Drawn from the records, so that common surnames come up as often as they do in the file."""
    with project.store.snapshot() as db:
        people = db.query(
            f"""SELECT union_id, library || ':' || record_id, heading, entry_element, coalesce(forenames, '')
                FROM current_headings JOIN clusters USING (library, record_id)
                WHERE tag = '200' AND entry_element != ''
                ORDER BY hash(library, record_id, field_index) LIMIT {count:d}"""
        ).rows()
    searches = {
        "surname": [surname for *_, surname, _ in people],
        "whole heading": [heading for _, _, heading, *_ in people],
        "surname and initial": [f"{surname} {forenames[:1]}" for *_, surname, forenames in people],
        "romanised": [anyascii(f"{forenames} {surname}") for *_, surname, forenames in people],
        "first three letters": [surname[:3] for *_, surname, _ in people],
        "misspelt": [f"{surname[:3]}а{surname[3:]}" for *_, surname, _ in people],
        "record id": [record for _, record, *_ in people],
    }
    return {
        **{
            f"search: {kind}": [f"/?{urlencode({'q': q})}" for q in texts] for kind, texts in searches.items()
        },
        "person page": [f"/authorities/{union_id}" for union_id, *_ in people],
    }


@contextmanager
def served(project: Project) -> Iterator[tuple[str, psutil.Process]]:
    paths = ["--config", str(project.config_path), "--data", str(project.store.folder)]
    command = [sys.executable, "-m", "concat_assets", "serve", "--port", "0", *paths]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield server.stdout.readline().split()[2].rstrip("."), psutil.Process(server.pid)
        finally:
            server.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--config", type=Path)
    parser.add_argument("--data", type=Path)
    parser.add_argument("--count", type=int, default=100, help="requests of each kind")
    arguments = parser.parse_args()
    project = open_project(arguments.config, arguments.data)
    planned = addresses(project, arguments.count)
    times: dict[str, list[tuple[float, float]]] = {kind: [] for kind in planned}
    mixed = [(kind, address) for kind, some in planned.items() for address in some]
    random.Random(1).shuffle(mixed)
    with served(project) as (url, server), requests.Session() as session:
        session.trust_env = False
        for kind, address in mixed:
            started, used = time.perf_counter(), sum(server.cpu_times()[:2])
            session.get(url + address, timeout=60).raise_for_status()
            times[kind].append((time.perf_counter() - started, sum(server.cpu_times()[:2]) - used))
    times["all searches"] = [each for kind, some in times.items() if "search" in kind for each in some]
    print(f"{'ms':28}{'median':>10}{'95th':>10}{'CPU median':>12}{'CPU 95th':>10}")
    for kind, some in times.items():
        wall, cpu = (statistics.quantiles([1000 * t for t in each], n=20) for each in zip(*some, strict=True))
        print(f"{kind:28}{wall[9]:10.0f}{wall[-1]:10.0f}{cpu[9]:12.0f}{cpu[-1]:10.0f}")


if __name__ == "__main__":
    main()

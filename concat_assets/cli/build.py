"""What `run`, `rebuild` and `demo` share: the Dagster runs, and the summary after them."""

import sys
import time

from concat_assets.definitions import defs
from concat_assets.defs.running import open_runner
from concat_assets.errors import ConcatError
from concat_assets.project import Project
from concat_assets.publish.exports.rejects import rejects


def build_and_report(project: Project, harvest: bool, allow_withdrawals: bool = False) -> None:
    """A failed harvest stops nothing else, and is raised at the end."""
    started = time.monotonic()
    failures = []
    with open_runner(project, defs) as runner:
        for library in project.settings.libraries if harvest else ():
            failures += [f"{library}: {reason}" for reason in runner.harvest(library, allow_withdrawals)]
        if stopped := runner.build(offline=not harvest):
            raise ConcatError(
                "\n".join(["The build failed, and nothing was published.", *failures, *stopped])
            )
    _summarise(project, time.monotonic() - started)
    if failures:
        raise ConcatError("\n".join(["A harvest failed. That library's earlier records stay.", *failures]))


def _summarise(project: Project, seconds: float) -> None:
    with project.store.snapshot() as db:
        records = db.value("SELECT count(*) FROM clusters")
        entities = db.value("SELECT count(DISTINCT union_id) FROM clusters")
        doubtful = db.value("SELECT count(*) FROM review_pairs")
        rejected = rejects(project, db).height
    print(f"Authority records: {records:,}, for {entities:,} people and other entities.")
    print(f"Pairs to review: {doubtful:,}.")
    print(f"Published in {project.store.export} after {seconds:.0f} s.")
    if rejected:
        print(f"Rejected records: {rejected:,}. See {project.store.export / 'rejects.csv'}.", file=sys.stderr)

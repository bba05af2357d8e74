"""What `run`, `rebuild` and `demo` share: the Dagster runs, and the summary after them."""

import sys
import time

from concat_assets.definitions import defs
from concat_assets.defs.running import open_runner
from concat_assets.enrich.agenda import waiting_records
from concat_assets.errors import ConcatError
from concat_assets.harvest.watching import has_harvested
from concat_assets.project import Project
from concat_assets.publish.exports.rejects import rejects


def build_and_report(project: Project, harvest: bool, allow_withdrawals: bool = False) -> None:
    """A failed harvest stops nothing else, and is raised at the end."""
    started = time.monotonic()
    failures = []
    with open_runner(project, defs) as runner:
        for library in project.settings.libraries if harvest else ():
            failures += [f"{library}: {reason}" for reason in runner.harvest(library, allow_withdrawals)]
        if failures and not has_harvested(project):
            raise ConcatError("\n".join(["No harvest succeeded, so there is nothing to build.", *failures]))
        first_build = not project.store.snapshot_path.exists()
        published = project.store.current.resolve()
        stopped = runner.build(offline=not harvest)
        if harvest and first_build and not stopped and _names_await_search(project):
            stopped = runner.build(offline=False)
        if stopped:
            outcome = (
                "The build failed, and nothing was published."
                if project.store.current.resolve() == published
                else "A build was published, and the run failed after that."
            )
            raise ConcatError("\n".join([outcome, *failures, *stopped]))
    _summarise(project, time.monotonic() - started)
    if failures:
        raise ConcatError(
            "\n".join(["A harvest failed. Any earlier records of that library stay.", *failures])
        )


def _names_await_search(project: Project) -> bool:
    """A name is searched for once per cluster, so the first build, having no clusters, leaves them all."""
    if not project.settings.enrichment:
        return False
    with project.store.open() as db:
        waiting = waiting_records(db, project.settings, project.settings.enrichment)
    return bool(waiting["pending"].sum())


def _summarise(project: Project, seconds: float) -> None:
    with project.store.snapshot() as db:
        for label, clusters, review, entities in (
            ("Authority records", "clusters", "review_pairs", "People and other entities"),
            ("Books", "bib_clusters", "bib_review_pairs", "Editions"),
        ):
            if records := db.value(f"SELECT count(*) FROM {clusters}"):
                distinct = db.value(f"SELECT count(DISTINCT union_id) FROM {clusters}")
                doubtful = db.value(f"SELECT count(*) FROM {review}")
                print(f"{label}: {records:,}. {entities}: {distinct:,}. Pairs to review: {doubtful:,}.")
        rejected = rejects(project, db).height
    print(f"Published in {project.store.export} after {seconds:.0f} s.")
    if rejected:
        print(f"Rejected records: {rejected:,}. See {project.store.export / 'rejects.csv'}.", file=sys.stderr)

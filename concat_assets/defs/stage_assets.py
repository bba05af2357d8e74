"""Makes an asset of a stage function, so that all assets log, lock, check and report alike."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import dagster as dg

from concat_assets.defs.partitions import LIBRARIES
from concat_assets.defs.resources import ProjectResource
from concat_assets.errors import ConcatError
from concat_assets.harvest.ingest import harvest
from concat_assets.marc.raw import Kind
from concat_assets.project import Counts, Project
from concat_assets.store.database import Database
from concat_assets.store.invariant import Invariant
from concat_assets.store.memory import with_enough_memory
from concat_assets.store.table import Table
from concat_assets.store.tables.builds import PUBLICATION

log = logging.getLogger(__name__)

BUILD_POOL = "duckdb"
Results = Iterator[dg.MaterializeResult[None]]


@dataclass(frozen=True)
class StageSpec:
    table: Table
    """The table that the asset is, and is named after."""
    group: str
    code_version: str
    deps: Sequence[str] = ()
    invariants: Sequence[Invariant] = ()
    """Each becomes an asset check. One that fails stops the run, so that nothing unsound is published."""


def raw_asset(spec: StageSpec, kind: Kind) -> dg.AssetsDefinition:
    """A run per library, outside the pool: a slow or failing server holds up nobody else."""

    def raw(context: dg.AssetExecutionContext, project: ProjectResource) -> Results:
        with _plain_failures():
            opened, library = project.open(), context.partition_key
            if library not in opened.settings.libraries:
                raise ConcatError(f"{library} is no longer a library in {opened.config_path}.")
            stage = partial(harvest, opened, library, kind, context.run.run_id, project.allow_withdrawals)
            counts = with_enough_memory(stage)
            with opened.store.open() as db:
                result = _result(spec, db, [library], counts)
        yield result

    return _asset(spec, raw, partitions_def=LIBRARIES, backfill_policy=dg.BackfillPolicy.multi_run(1))


def library_asset(
    spec: StageSpec, stage: Callable[..., Counts], asks_services: bool = False
) -> dg.AssetsDefinition:
    """`stage(project, library_id)` runs per library; one that `asks_services` is also told if it may."""

    def per_library(context: dg.AssetExecutionContext, project: ProjectResource) -> Results:
        with _plain_failures(), ExitStack() as database:
            build = project.build(context.run.run_id)
            libraries = [key for key in context.partition_keys if key in build.project.settings.libraries]
            online = [not project.offline] if asks_services else []
            if not (any(online) and build.project.settings.enrichment):
                database.enter_context(build.project.store.kept_open())
            counts = {}
            for library in libraries:
                counts[library] = with_enough_memory(partial(stage, build.project, library, *online))
                _log(spec, library, counts[library])
            with build.project.store.open() as db:
                for library in libraries:
                    rows = {"dagster/partition_row_count": db.count(spec.table, library)}
                    context.add_asset_metadata({**counts[library], **rows}, partition_key=library)
                    build.note_finished(db, spec.table.name, library)
                result = _result(spec, db, libraries, {})
        yield result

    one_run = dg.BackfillPolicy.single_run()
    return _asset(spec, per_library, partitions_def=LIBRARIES, backfill_policy=one_run, pool=BUILD_POOL)


def union_asset(
    spec: StageSpec,
    stage: Callable[[Project], Counts],
    details: Callable[[Project, Database], Mapping[str, Any]] | None = None,
) -> dg.AssetsDefinition:
    """`stage(project)` runs across libraries. `details` gives more metadata."""

    def across_libraries(context: dg.AssetExecutionContext, project: ProjectResource) -> Results:
        with _plain_failures(), ExitStack() as database:
            build = project.build(context.run.run_id)
            # Publishing works on a copy, and lets harvests in meanwhile.
            if spec.table is not PUBLICATION:
                database.enter_context(build.project.store.kept_open())
            counts = with_enough_memory(partial(stage, build.project))
            _log(spec, None, counts)
            with build.project.store.open() as db:
                build.note_finished(db, spec.table.name, None)
                result = _result(
                    spec, db, None, {**counts, **(details(build.project, db) if details else {})}
                )
        yield result

    return _asset(spec, across_libraries, pool=BUILD_POOL)


def _asset(spec: StageSpec, compute: Callable[..., Results], **options: Any) -> dg.AssetsDefinition:
    table = spec.table
    schema = dg.TableSchema([dg.TableColumn(*column) for column in table.columns])
    asset: dg.AssetsDefinition = dg.asset(
        name=table.name,
        description=table.description,
        group_name=spec.group,
        code_version=spec.code_version,
        deps=spec.deps,
        kinds={"duckdb"},
        metadata={"dagster/table_name": table.name, "dagster/column_schema": schema},
        check_specs=[
            dg.AssetCheckSpec(name, asset=table.name, description=description, blocking=True)
            for name, description, _ in spec.invariants
        ],
        **options,
    )(compute)
    return asset


def _result(
    spec: StageSpec, db: Database, libraries: list[str] | None, metadata: Mapping[str, Any]
) -> dg.MaterializeResult[None]:
    checks = []
    for invariant in spec.invariants:
        offenders = invariant.count_offenders(db, libraries)
        checks.append(
            dg.AssetCheckResult(
                check_name=invariant.name, passed=not offenders, metadata={"offenders": offenders}
            )
        )
    return dg.MaterializeResult(
        metadata={**metadata, "dagster/row_count": db.count(spec.table)}, check_results=checks
    )


def _log(spec: StageSpec, library: str | None, counts: Counts) -> None:
    if said := "; ".join(f"{name.replace('_', ' ')} {count:,}" for name, count in counts.items() if count):
        log.info("%s%s: %s", spec.table.name, f" [{library}]" if library else "", said)


@contextmanager
def _plain_failures() -> Iterator[None]:
    try:
        yield
    except ConcatError as error:
        raise dg.Failure(str(error), allow_retries=False) from None

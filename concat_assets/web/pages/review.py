"""The review queues."""

from typing import Annotated

import polars as pl
from fastapi import APIRouter, Query
from fastapi.responses import Response

from concat_assets.store.decisions import Decision
from concat_assets.web.dependencies import CurrentBuild, Snapshot
from concat_assets.web.views.queues import QUEUES, PairQueue, decided
from concat_assets.web.views.sides import side_by_side, weigh
from concat_assets.web.visit import Cataloguer, RefusalError

router = APIRouter()


@router.get("/review")
@router.get("/review/{name}")
def review(
    visit: Cataloguer,
    build: CurrentBuild,
    db: Snapshot,
    name: str = "",
    library: str = "",
    start: Annotated[int, Query(alias="from", ge=0, le=10**9)] = 0,
) -> Response:
    """Shows the first open case at or after a position. Skipping only moves on, and stores nothing."""
    store = visit.project.store
    standing = {key: store.decisions.standing(queue.topic) for key, queue in QUEUES.items()}
    wanted = pl.col("libraries").list.contains(library) if library else pl.lit(True)
    cases = {key: build.once(queue.cases).filter(wanted) for key, queue in QUEUES.items()}
    waiting = {
        key: cases[key].filter(~queue.settled(db, standing[key])) if standing[key] else cases[key]
        for key, queue in QUEUES.items()
    }
    name = name or next((key for key, rows in waiting.items() if rows.height), "persons")
    if name not in QUEUES:
        raise RefusalError(404, "There is no such page.")
    queue, position = QUEUES[name], pl.col("position")
    case = next(waiting[name].filter(position >= start).iter_rows(named=True), None)
    sides = queue.sides(db, case["left"], case["right"]) if case else None
    weighed = (
        case and isinstance(queue, PairQueue) and weigh(db, store, queue.shelf, case["left"], case["right"])
    )
    return visit.page(
        "review.html",
        queues=QUEUES,
        name=name,
        library=library,
        waiting={key: rows.height for key, rows in waiting.items()},
        total=cases[name].height,
        case=case,
        previous=waiting[name].filter(position < (case["position"] if case else start))["position"].max(),
        sides=sides,
        rows=side_by_side(*sides) if sides else [],
        report=weighed,
        last=_last_decided(cases[name], [d for d in standing[name] if d.author == visit.cataloguer]),
    )


def _last_decided(cases: pl.DataFrame, own: list[Decision]) -> tuple[Decision, int] | None:
    """The cataloguer's latest decision on one of these cases, and that case's position."""
    positions = {(a, b): at for a, b, at in cases.filter(decided(own))["left", "right", "position"].rows()}
    return next(
        ((d, positions[d.left, d.right]) for d in reversed(own) if (d.left, d.right) in positions), None
    )

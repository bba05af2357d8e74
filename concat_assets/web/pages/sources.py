"""A library's record at each stage, and any two records compared. These routes precede /{union_id}."""

from fastapi import APIRouter
from fastapi.responses import Response

from concat_assets.trace.finding import record_key, union_id_of, why_absent
from concat_assets.web.dependencies import Snapshot
from concat_assets.web.pages import CurrentShelf, on_each_shelf
from concat_assets.web.shelves import AUTHORITIES
from concat_assets.web.views import sources
from concat_assets.web.views.cluster import headings_of
from concat_assets.web.views.sides import record_sides, side_by_side, weigh
from concat_assets.web.views.union import Row
from concat_assets.web.visit import Cataloguer, RefusalError

_routes = APIRouter()


@_routes.get("/source")
def source(visit: Cataloguer, db: Snapshot, shelf: CurrentShelf, record: str, version: int = 0) -> Response:
    key = record_key(record)
    name, versions = ":".join(key), sources.versions(db, shelf, key)
    shown, union_id = _chosen(versions, version), union_id_of(db, shelf.kind, key)
    is_latest = shown is versions[0]
    return visit.page(
        "source.html",
        shelf=shelf,
        name=name,
        heading=headings_of(db, shelf, [name]).get(name) or name,
        union_id=union_id,
        absence="" if union_id else why_absent(db, key, [shelf.kind]),
        versions=versions,
        shown=shown,
        stages=sources.stages(db, shelf, key, shown)
        if is_latest
        else sources.earlier_beside_latest(shown, versions[0]),
        findings=sources.findings(db, key) if is_latest and shelf is AUTHORITIES else {},
    )


@_routes.get("/source/bytes")
def source_bytes(_: Cataloguer, db: Snapshot, shelf: CurrentShelf, record: str, version: int = 0) -> Response:
    chosen = _chosen(sources.versions(db, shelf, record_key(record)), version)
    disposition = f'attachment; filename="record-v{chosen["version"]}.{chosen["syntax"]}"'
    return Response(chosen["data"], 200, {"Content-Disposition": disposition}, "application/octet-stream")


@_routes.get("/compare")
def compare(visit: Cataloguer, db: Snapshot, shelf: CurrentShelf, a: str, b: str) -> Response:
    store = visit.project.store
    left, right = sorted(":".join(record_key(name)) for name in (a, b))
    sides = record_sides(db, shelf, left, right)
    standing = (d for d in store.decisions.standing(shelf.kind) if (d.left, d.right) == (left, right))
    return visit.page(
        "compare.html",
        shelf=shelf,
        sides=sides,
        rows=side_by_side(*sides),
        report=weigh(db, store, shelf, left, right),
        decision=next(standing, None),
    )


def _chosen(versions: list[Row], number: int) -> Row:
    """0 is the latest."""
    for version in versions:
        if number in (0, version["version"]):
            return version
    raise RefusalError(404, "There is no such record.")


router = on_each_shelf(_routes)

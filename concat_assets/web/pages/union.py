"""The permanent pages of a person or a book: for readers, as MARC, as files, and with their lineage."""

import io
import json
from typing import Annotated

from fastapi import APIRouter, Depends
from fastapi.responses import Response

from concat_assets.marc.writing import to_marc_in_json, write_iso2709, write_marcxml
from concat_assets.trace.finding import current_union_id
from concat_assets.web.dependencies import Snapshot
from concat_assets.web.pages import CurrentShelf, PageNumber, on_each_shelf
from concat_assets.web.shelves import BOOKS
from concat_assets.web.views import union
from concat_assets.web.views.cluster import cluster_of
from concat_assets.web.views.descriptions import describe_authority, describe_book
from concat_assets.web.views.name_links import name_links
from concat_assets.web.views.union import UnionRecord
from concat_assets.web.visit import Cataloguer, MovedError, Reader, RefusalError

_BOOKS_A_PAGE = 50
_routes = APIRouter()


def _records(visit: Reader, db: Snapshot, shelf: CurrentShelf, union_id: str) -> list[UnionRecord]:
    if records := union.union_records(db, shelf, union_id):
        return records
    current = current_union_id(db, union_id)
    if current and union.union_records(db, shelf, current):
        rest = visit.request.url.path.removeprefix(f"/{shelf.path}/{union_id}")
        query = visit.request.url.query
        raise MovedError(shelf.page(current, f"{rest}?{query}" if query else rest))
    if current and db.value("SELECT retired_at FROM union_ids WHERE union_id = ?", [current]):
        raise RefusalError(410, "This id is retired: the libraries have withdrawn all its records.", current)
    raise RefusalError(404, "There is no such record.", union_id)


Records = Annotated[list[UnionRecord], Depends(_records)]


def _in_language(records: Records, language: str = "") -> UnionRecord:
    return next((record for record in records if record.language == language), records[0])


Shown = Annotated[UnionRecord, Depends(_in_language)]


@_routes.get("/{union_id}.{suffix}")
def download(records: Records, suffix: str) -> Response:
    """All the languages in one file, since they refer to each other."""
    file = io.BytesIO()
    marc = [each.record for each in records]
    if suffix == "xml":
        write_marcxml(marc, file)
    elif suffix == "mrc":
        write_iso2709(marc, file)
    elif suffix == "json":
        file.write(json.dumps(list(map(to_marc_in_json, marc)), ensure_ascii=False).encode())
    else:
        raise RefusalError(404, "There is no such page.")
    media_type = {"xml": "application/marcxml+xml", "mrc": "application/marc", "json": "application/json"}
    disposition = f'attachment; filename="{records[0].union_id}.{suffix}"'
    return Response(file.getvalue(), 200, {"Content-Disposition": disposition}, media_type[suffix])


@_routes.api_route("/{union_id}", methods=["GET", "HEAD"])
def overview(
    visit: Reader, db: Snapshot, shelf: CurrentShelf, shown: Shown, page: PageNumber = 1
) -> Response:
    common: dict[str, object] = {
        "shelf": shelf,
        "shown": shown,
        "members": union.member_names(db, shelf, shown.union_id),
    }
    if shelf is BOOKS:
        return visit.page(
            "book.html",
            description=describe_book(shown.record, linked=True),
            editions=union.other_editions(db, shown.union_id, _BOOKS_A_PAGE),
            **common,
        )
    return visit.page(
        "authority.html",
        description=describe_authority(shown.record, linked=True),
        identifiers=union.identifiers(db, shown.union_id),
        books=union.books_of(db, shown.union_id, _BOOKS_A_PAGE, (page - 1) * _BOOKS_A_PAGE),
        page=page,
        page_size=_BOOKS_A_PAGE,
        **common,
    )


@_routes.get("/{union_id}/marc")
def marc(visit: Reader, shelf: CurrentShelf, records: Records, shown: Shown) -> Response:
    return visit.page("marc.html", shelf=shelf, records=records, shown=shown)


@_routes.get("/{union_id}/lineage")
def lineage(visit: Cataloguer, db: Snapshot, shelf: CurrentShelf, records: Records, shown: Shown) -> Response:
    decisions = visit.project.store.decisions
    cluster = cluster_of(db, shelf, decisions, shown.union_id)
    links = name_links(db, decisions, shown.union_id) if shelf is BOOKS else []
    return visit.page(
        "lineage.html", shelf=shelf, records=records, shown=shown, cluster=cluster, name_links=links
    )


router = on_each_shelf(_routes)

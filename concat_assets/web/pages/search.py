"""The first page, and search."""

from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import Response

from concat_assets.search.query import QueryTooLongError
from concat_assets.web.dependencies import CurrentBuild, Snapshot
from concat_assets.web.pages import PageNumber
from concat_assets.web.shelves import SHELVES
from concat_assets.web.views.results import PAGE_SIZE, find, overview
from concat_assets.web.visit import Reader, RefusalError

router = APIRouter()


@router.api_route("/", methods=["GET", "HEAD"])
def search(
    visit: Reader,
    build: CurrentBuild,
    db: Snapshot,
    q: str = "",
    shelf: Annotated[str, Query(alias="in")] = "",
    page: PageNumber = 1,
) -> Response:
    if not q.strip():
        return visit.page("home.html", overview=build.once(overview))
    try:
        results = find(db, q, SHELVES.get(shelf), page)
    except QueryTooLongError as error:
        raise RefusalError(400, "The search is too long. Leave some words out.", str(error)) from error
    return visit.page("results.html", results=results, page=page, page_size=PAGE_SIZE)

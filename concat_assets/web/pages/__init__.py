"""The pages. Each module gives a FastAPI `router`."""

from typing import Annotated

from fastapi import APIRouter, Depends, Form, Query, Request

from concat_assets.web.shelves import SHELVES, Shelf

PageNumber = Annotated[int, Query(ge=1, le=1_000_000)]
Text = Annotated[str, Form()]


def on_each_shelf(routes: APIRouter) -> APIRouter:
    """The same routes under /authorities and under /books."""
    router = APIRouter()
    for path in SHELVES:
        router.include_router(routes, prefix=f"/{path}")
    return router


async def _shelf(request: Request) -> Shelf:
    return SHELVES[request.url.path.split("/")[1]]


CurrentShelf = Annotated[Shelf, Depends(_shelf)]

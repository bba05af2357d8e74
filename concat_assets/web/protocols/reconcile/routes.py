"""The manifest, queries, data extension, suggestions and previews."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse
from jinja2 import Template
from pydantic import ValidationError

from concat_assets.errors import UsageError
from concat_assets.project import Project
from concat_assets.search.finding import search
from concat_assets.search.query import Term
from concat_assets.store.database import Database
from concat_assets.web.builds import NotPublishedError
from concat_assets.web.dependencies import CurrentProject, Snapshot
from concat_assets.web.protocols.exchange import Incoming, Received, UnreadableError
from concat_assets.web.protocols.reconcile.candidates import reconcile
from concat_assets.web.protocols.reconcile.entities import (
    MATCHING_PROPERTIES,
    PROPERTIES,
    TYPES,
    read_entities,
)
from concat_assets.web.protocols.reconcile.requests import BATCH, MAX_QUERIES, Extension

router = APIRouter(prefix="/reconcile")

SUGGESTIONS = 10

_PREVIEW = Template(Path(__file__).with_name("preview.html").read_text("utf-8"), autoescape=True)
_PREVIEW_POLICY = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
_TYPE_NAMES = {key: each.name for key, each in TYPES.items()}

Json = dict[str, Any]


@router.api_route("", methods=["GET", "POST"])
@router.api_route("/", methods=["GET", "POST"])
def service(request: Request, incoming: Incoming, project: CurrentProject) -> Response:
    def answer(arguments: dict[str, str], db: Database) -> Json:
        if "queries" in arguments:
            batch = BATCH.validate_json(arguments["queries"])
            results = reconcile(db, project, list(batch.values()))
            return {key: {"result": result} for key, result in zip(batch, results, strict=True)}
        if "extend" in arguments:
            return _extend(db, Extension.model_validate_json(arguments["extend"]))
        if request.method == "POST":
            raise UsageError("Send a form with the field queries or extend.")
        return _manifest(project, incoming.address)

    return _json(request, incoming, answer)


@router.get("/suggest/entity")
def suggest_entity(request: Request, incoming: Incoming) -> Response:
    def answer(arguments: dict[str, str], db: Database) -> Json:
        cursor = arguments.get("cursor") or "0"
        if not (cursor.isascii() and cursor.isdigit() and len(cursor) < 9):
            raise UsageError("cursor is the number of suggestions to skip.")
        typed = Term("any", arguments.get("prefix", ""), "typed")
        found = search(db, "authorities", typed, int(cursor), SUGGESTIONS).union_ids
        entities = read_entities(db, found)
        summaries = [entities[union_id].summary() for union_id in found]
        return {"result": [summary | {"notable": summary["type"]} for summary in summaries]}

    return _json(request, incoming, answer)


@router.get("/suggest/type")
def suggest_type(request: Request, incoming: Incoming) -> Response:
    return _json(request, incoming, lambda given, _: {"result": _named(_TYPE_NAMES, given.get("prefix", ""))})


@router.get("/suggest/property")
def suggest_property(request: Request, incoming: Incoming) -> Response:
    names = MATCHING_PROPERTIES | PROPERTIES
    return _json(request, incoming, lambda given, _: {"result": _named(names, given.get("prefix", ""))})


@router.get("/properties")
def propose_properties(request: Request, incoming: Incoming) -> Response:
    return _json(
        request, incoming, lambda given, _: {"type": given.get("type", ""), "properties": _named(PROPERTIES)}
    )


@router.get("/preview/{union_id}")
def preview(union_id: str, incoming: Incoming, db: Snapshot) -> Response:
    if not (entity := read_entities(db, [union_id]).get(union_id)):
        return HTMLResponse("There is no such record.", 404, _PREVIEW_POLICY)
    page = f"{incoming.address}/authorities/{entity.union_id}"
    return HTMLResponse(
        _PREVIEW.render(entity=entity, page=page, properties=PROPERTIES), 200, _PREVIEW_POLICY
    )


def _json(
    request: Request, incoming: Received, answer: Callable[[dict[str, str], Database], Json]
) -> Response:
    headers = _cross_origin(request)

    def failure(status: int, message: object) -> Response:
        return JSONResponse({"status": "error", "message": str(message)}, status, headers)

    try:
        with incoming.builds.latest() as build, build.database() as db:
            return JSONResponse(answer(incoming.arguments(), db), 200, headers)
    except ValidationError as error:
        problem = error.errors()[0]
        place = ".".join(map(str, problem["loc"]))[:200] or "The request"
        too_many = problem["type"] == "too_long" and len(problem["loc"]) < 2
        return failure(413 if too_many else 400, f"{place}: {problem['msg']}")
    except (UnreadableError, UsageError) as error:
        return failure(413 if incoming.refusal else 400, error)
    except NotPublishedError as error:
        return failure(503, error)


def _cross_origin(request: Request) -> dict[str, str]:
    """OpenRefine's page calls from its own origin. A private server answers only pages of this computer."""
    exposure, origin = request.app.state.exposure, request.headers.get("origin", "")
    if not exposure.is_private:
        return {"Access-Control-Allow-Origin": "*"}
    is_local = exposure.answers_to(origin.partition("://")[2])
    return {"Vary": "Origin", **({"Access-Control-Allow-Origin": origin} if is_local else {})}


def _manifest(project: Project, address: str) -> Json:
    url = f"{address}/reconcile"
    return {
        "versions": ["0.1", "0.2"],
        "name": f"{project.settings.merging.agency}: union authority file",
        "identifierSpace": f"{address}/authorities/",
        "schemaSpace": f"{url}/properties#",
        "defaultTypes": _named(_TYPE_NAMES),
        "batchSize": MAX_QUERIES,
        "view": {"url": address + "/authorities/{{id}}"},
        "preview": {"url": url + "/preview/{{id}}", "width": 420, "height": 200},
        "suggest": {
            name: {"service_url": url, "service_path": f"/suggest/{name}"}
            for name in ("entity", "type", "property")
        },
        "extend": {"propose_properties": {"service_url": url, "service_path": "/properties"}},
    }


def _named(names: Mapping[str, str], typed: str = "") -> list[Json]:
    return [
        {"id": key, "name": name} for key, name in names.items() if typed.lower() in f"{key} {name}".lower()
    ]


def _extend(db: Database, extension: Extension) -> Json:
    names = [each.id for each in extension.properties]
    if unknown := [name for name in names if name not in PROPERTIES]:
        raise UsageError(f"There is no property {unknown[0]} to fetch, only {', '.join(PROPERTIES)}.")
    entities = read_entities(db, extension.ids)

    def cells(union_id: str, name: str) -> list[Json]:
        return [{"str": value} for value in entities[union_id].values(name)] if union_id in entities else []

    return {
        "meta": [{"id": name, "name": PROPERTIES[name]} for name in names],
        "rows": {union_id: {name: cells(union_id, name) for name in names} for union_id in extension.ids},
    }

"""The databases, and the operation explain."""

from collections.abc import Iterator
from urllib.parse import urlsplit

from fastapi import APIRouter, Request, Response

from concat_assets.marc.raw import Kind
from concat_assets.publish.records import PUBLIC_NAMES
from concat_assets.web.builds import NotPublishedError
from concat_assets.web.dependencies import CurrentProject
from concat_assets.web.protocols.exchange import Incoming, UnreadableError, element, leaf
from concat_assets.web.protocols.sru import searching
from concat_assets.web.protocols.sru.diagnostics import DiagnosticError
from concat_assets.web.protocols.sru.envelope import OPERATIONS, VERSIONS, Envelope, open_envelope
from concat_assets.web.protocols.sru.indexes import BROWSABLE, CONTEXT_SETS, INDEXES, RELATIONS

router = APIRouter()

_DATABASES: dict[str, list[Kind]] = {
    "": list(PUBLIC_NAMES),
    **{n: [kind] for kind, n in PUBLIC_NAMES.items()},
}
_ZEEREX = "http://explain.z3950.org/dtd/2.0/"
_REFUSED = {"sortKeys": 80, "stylesheet": 110, "recordXPath": 72}
_PARAMETERS = {
    "operation", "version", "query", "queryType", "startRecord", "maximumRecords", "recordSchema",
    "recordPacking", "recordXMLEscaping", "resultSetTTL", "httpAccept", "extraRequestData", "scanClause",
    "responsePosition", "maximumTerms",
}  # fmt: skip


@router.api_route("/sru", methods=["GET", "POST"])
@router.api_route("/sru/{database:path}", methods=["GET", "POST"])
def sru(request: Request, incoming: Incoming, project: CurrentProject) -> Response:
    database = request.path_params.get("database", "").rstrip("/")
    envelope = Envelope()
    try:
        envelope = open_envelope(incoming)
        _check(envelope)
        if database not in _DATABASES:
            raise DiagnosticError(235, database)
        if envelope.operation == "explain":
            url = f"{incoming.address}/sru/{database}".rstrip("/")
            return envelope.response([_explain(envelope, url, project.settings.merging.agency)])
        with incoming.builds.latest() as build, build.database() as db:
            if envelope.operation == "scan":
                return envelope.response(searching.scan(db, _DATABASES[database], envelope))
            parts = searching.search_retrieve(db, _DATABASES[database], envelope, incoming.address)
            return envelope.response(parts)
    except UnreadableError as error:
        return envelope.failure(DiagnosticError(6, error))
    except NotPublishedError as error:
        return envelope.failure(DiagnosticError(2, error))
    except DiagnosticError as error:
        return envelope.failure(error)


def _check(envelope: Envelope) -> None:
    given = {name: value for name, value in envelope.arguments.items() if value}
    if given.get("version", VERSIONS[-1]) not in VERSIONS:
        raise DiagnosticError(5, VERSIONS[-1])
    if envelope.operation not in OPERATIONS:
        raise DiagnosticError(4, envelope.operation)
    for name in given:
        if name not in _PARAMETERS and not name.startswith("x-"):
            raise DiagnosticError(_REFUSED.get(name, 8), name)
    if given.get("queryType", "cql") != "cql":
        raise DiagnosticError(6, "queryType")
    if (escaping := given.get(envelope.escaping_parameter, "xml")) not in ("xml", "string"):
        raise DiagnosticError(71, escaping)


def _explain(envelope: Envelope, url: str, agency: str) -> str:
    parts = urlsplit(url)
    server = element(
        "serverInfo",
        leaf("host", parts.hostname),
        leaf("port", parts.port or (443 if parts.scheme == "https" else 80)),
        leaf("database", parts.path.lstrip("/")),
        protocol="SRU",
        version=envelope.version,
        transport=parts.scheme,
        method="GET POST SOAP",
    )
    schemas = (
        element("schema", leaf("title", name), identifier=uri, name=name, retrieve="true", sort="false")
        for name, uri in searching.SCHEMAS.items()
    )
    explain = element(
        "explain",
        server,
        element("databaseInfo", leaf("title", agency), leaf("description", "Union records in UNIMARC")),
        element("indexInfo", *_indexes()),
        element("schemaInfo", *schemas),
        element(
            "configInfo",
            leaf("default", searching.DEFAULT_RECORDS, type="numberOfRecords"),
            leaf("default", "marcxml", type="retrieveSchema"),
            leaf("setting", searching.MAX_RECORDS, type="maximumRecords"),
            *(leaf("supports", relation, type="relation") for relation in RELATIONS),
            leaf("supports", "fuzzy", type="relationModifier"),
        ),
        xmlns=_ZEEREX,
    )
    return envelope.record(_ZEEREX, explain)


def _indexes() -> Iterator[str]:
    for prefix, uri in CONTEXT_SETS.items():
        yield element("set", name=prefix, identifier=uri)
    for full_name, meaning in INDEXES.items():
        prefix, name = full_name.split(".")
        mapped = element("map", leaf("name", name, set=prefix))
        scan = str(meaning.field in BROWSABLE).lower()
        yield element("index", leaf("title", full_name), mapped, search="true", scan=scan, sort="false")

"""What clients send to `concat serve`. The application is called in this process, on the sample."""

import asyncio
import json
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from lxml import etree

from benchmarks.fuzz.target import Target, text_of
from concat_assets.project import open_project
from concat_assets.web.access.exposure import Exposure
from concat_assets.web.app import create_app
from concat_assets.web.protocols.sru.cql import parse
from concat_assets.web.protocols.sru.diagnostics import DiagnosticError
from concat_assets.web.protocols.sru.indexes import to_query
from concat_assets_tests.builders import concat

_CQL = [
    'bath.personalName = "Франко, Ів*" and (dc.date any "1840 1841" not rec.id == kyiv:k-kafka)',
    '> a = "info:srw/cql-context-set/1/dc-v1.1" a.title =/fuzzy "^Кобзар\\*" or cql.allRecords = 1',
]
_QUESTION = {"query": "Іван Франко", "limit": 3, "properties": [{"pid": "birth", "v": 1856}]}
_REQUESTS = [
    *(f"/sru?version=1.2&operation=searchRetrieve&startRecord=1&maximumRecords=1&query={q}" for q in _CQL),
    "/sru/books?operation=scan&scanClause=dc.title=Кобзар&responsePosition=1&maximumTerms=3",
    "/oai?verb=ListIdentifiers&metadataPrefix=oai_dc&from=2020-01-01&until=2999-01-01&set=books",
    "/oai?verb=ListIdentifiers&resumptionToken=marcxml,books,2020-01-01,2999-01-01,500,1,a",
    "/oai?verb=GetRecord&metadataPrefix=marcxml&identifier=oai:concat:1",
    f"/reconcile?queries={json.dumps({'q': _QUESTION}, ensure_ascii=False)}",
    '/reconcile?extend={"ids": ["1"], "properties": [{"id": "isni"}]}',
    "/reconcile/suggest/entity?prefix=Шевч&cursor=0",
    "/?q=Шевченко Тарас 1814&page=1",
    "/?q=isni 0000 0001 2103 2683",
]


def _check_cql(data: bytes) -> None:
    with suppress(DiagnosticError):
        to_query(parse(text_of(data)), "authorities")


@cache
def _app() -> Any:
    return create_app(open_project(Path("sample", "concat.toml")), Exposure("127.0.0.1", "127.0.0.1", True))


def _web_seeds() -> list[bytes]:
    if not Path("sample", "data", "current").exists():
        concat("demo", "sample").check_returncode()
    return [request.encode() for request in _REQUESTS]


async def _get(path: str, query: bytes) -> list[dict[str, Any]]:
    sent: list[dict[str, Any]] = []

    async def receive() -> dict[str, Any]:
        return {"type": "http.request"}

    async def send(message: dict[str, Any]) -> None:
        sent.append(message)

    scope = {"type": "http", "method": "GET", "path": path, "query_string": quote(query, "&=%+").encode()}
    await _app()(scope | {"headers": [(b"host", b"127.0.0.1")]}, receive, send)
    return sent


def _check_request(data: bytes) -> None:
    path, _, query = data.partition(b"?")
    start, *parts = asyncio.run(_get("/" + text_of(path).lstrip("/"), query))
    assert start["status"] < 500
    if b"xml" in dict(start["headers"]).get(b"content-type", b""):
        etree.fromstring(b"".join(part.get("body", b"") for part in parts))


TARGETS = {
    "cql": Target(_check_cql, lambda: map(str.encode, _CQL), sources=("web/protocols/sru",)),
    "web": Target(_check_request, _web_seeds, "%00 %ff *", ("web/protocols/sru", "web/protocols/reconcile")),
}

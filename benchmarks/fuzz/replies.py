"""Replies of libraries' servers and of the enrichment services. No connection is ever opened."""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any
from unittest.mock import patch
from xml.sax.saxutils import escape

from benchmarks.fuzz.target import Target
from concat_assets.config.sources import AnySource, IlsdiSource, KohaSource, OaiSource, SruSource
from concat_assets.enrich.identity import ANSWER_JSON
from concat_assets.enrich.replies import SERVICES
from concat_assets.errors import ConcatError
from concat_assets.harvest.arrivals import Holding
from concat_assets.harvest.http import HttpClient, HttpError, Reply
from concat_assets.harvest.protocols.base import Errand
from concat_assets.harvest.servers import harvester_for
from concat_assets.marc.writing import to_marc_in_json, to_marcxml
from concat_assets_tests.enrich.services import Assigned, isni, sru_reply
from concat_assets_tests.marc.layouts import WRITERS

_NEXT = "\n~~~\n"
"""Parts the replies of one harvest."""
_URL = "http://library.invalid/"
_MARKS = "<!-- --> <![CDATA[ ]]> <?x?> &amp; &lt; &x; <x/> <x> </x> x: true 1.5 { }"
_RECORD = to_marcxml(WRITERS[0], namespace=True)
_KEYS = {"client_id_env": "FUZZ_KEY", "client_secret_env": "FUZZ_KEY"}


def _check_harvest(source: AnySource, data: bytes) -> None:
    bodies = iter(data.split(_NEXT.encode()))

    def exchange(*_: Any) -> Reply:
        if (body := next(bodies, None)) is None:
            raise HttpError("no more replies")
        return Reply(200, {}, body)

    with (
        patch.object(HttpClient, "_exchange", exchange),
        patch.dict(os.environ, FUZZ_KEY="key"),
        suppress(ConcatError),
    ):
        harvester = harvester_for(source, Errand(Holding("kyiv", "authorities", "unimarc"), {}))
        for page in harvester.pages({}):
            json.dumps([page.cursor, page.ending])
            assert all(arrival.reason or arrival.verdict == "good" for arrival in page.arrivals)
            if page.ending:
                return


def _oai_seeds() -> Iterator[str]:
    def reply(content: str) -> str:
        return (
            '<?xml version="1.0" encoding="UTF-8"?><OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
            f"<responseDate>2026-01-01T00:00:00Z</responseDate>{content}</OAI-PMH>"
        )

    def page(status: str, metadata: str, token: str) -> str:
        return reply(
            f"<ListRecords><record><header{status}><identifier>oai:1</identifier><datestamp>2020-01-01"
            f"</datestamp><setSpec>a</setSpec></header><metadata>{metadata}</metadata></record>"
            f'<resumptionToken completeListSize="2">{token}</resumptionToken></ListRecords>'
        )

    yield page("", _RECORD, "next") + _NEXT + page(' status="deleted"', "", "")
    yield page("", "<oai_dc:dc><dc:title>Кобзар</dc:title></oai_dc:dc>", "")
    yield reply('<error code="noRecordsMatch">None</error>')


def _sru_seeds() -> Iterator[str]:
    for data in (_RECORD, escape(_RECORD), "<diagnostic><uri>1/64</uri></diagnostic>"):
        yield _text(sru_reply(1, f"<srw:record><srw:recordData>{data}</srw:recordData></srw:record>").body)
    yield _text(sru_reply(0, diagnostic="1/5").body) + _NEXT + _text(sru_reply(0).body)


def _ilsdi_seeds() -> Iterator[str]:
    missing = "<GetRecords><record><code>RecordNotFound</code></record></GetRecords>"
    for data in (escape(_RECORD), f"<marcxml><![CDATA[{_RECORD}]]></marcxml>"):
        yield f"<GetRecords><record>{data}</record></GetRecords>{_NEXT}{missing}"
    yield "<ilsdi><message>ILS-DI is disabled.</message></ilsdi>"


def _koha_seeds() -> Iterator[str]:
    grant = {"access_token": "token", "expires_in": 3600}
    rows = [{"authority_id": 1, "modified_date": "2020-01-01T00:00:00+02:00"}]
    record = to_marc_in_json(WRITERS[0])
    for replies in ([grant, rows, [record], []], [grant, rows, [], record, []]):
        yield _NEXT.join(map(json.dumps, replies))


def _check_service(name: Any, batches: list[list[str]], data: bytes) -> None:
    for questions in batches:
        with suppress(HttpError):
            for answer in SERVICES[name].read(Reply(200, {}, data), questions).values():
                assert ANSWER_JSON.validate_json(ANSWER_JSON.dump_json(answer)) == answer


def _isni_seeds() -> Iterator[str]:
    person = Assigned(isni(1), "Franko", "Ivan", "1856-1916", (isni(2),), "Poems", "n79021164")
    yield _text(sru_reply(1, person.xml()).body)
    yield _text(sru_reply(0, diagnostic="1/61").body)


def _viaf_seeds() -> Iterator[str]:
    subfields = [{"code": "a", "content": "Franko, Ivan,"}, {"code": "d", "content": "1856-1916"}]
    cluster = {
        "viafID": 1,
        "nameType": "Personal",
        "birthDate": "1856-08-27",
        "sources": {"source": [{"content": "LC|n 79021164"}]},
        "mainHeadings": {"mainHeadingEl": {"datafield": {"subfield": subfields}, "sources": {"s": "LC"}}},
    }
    yield json.dumps({"ns1:VIAFCluster": cluster})
    yield json.dumps({"abandoned_viaf_record": {"redirect": {"directto": 2}}})
    yield '<VIAFCluster xmlns="urn:v"><viafID>1</viafID><deathDate>1916</deathDate></VIAFCluster>'
    yield (
        '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><a><identifier>1</identifier>'
        '<birthDate>1856</birthDate></a><b r:about="/sourceID/LC%7Cn79021164#a">'
        "<prefLabel>Franko, Ivan, 1856-1916</prefLabel></b></r:RDF>"
    )


def _wikidata_seeds() -> Iterator[str]:
    entity = "http://www.wikidata.org/entity/"
    facts = {"class": f"{entity}Q5", "label": "Іван Франко", "birth": "1856-08-27T00:00:00Z", "viaf": "12"}
    rows = [
        {"n": "0", "item": f"{entity}Q1", "fact": fact, "value": value, "precision": "11"}
        for fact, value in facts.items()
    ]
    terms = [{name: {"value": text, "xml:lang": "uk"} for name, text in row.items()} for row in rows]
    yield json.dumps({"results": {"bindings": terms}}, ensure_ascii=False)


def _text(body: bytes | str) -> str:
    return body if isinstance(body, str) else body.decode()


def _target(check: Any, seeds: Any, module: str) -> Target:
    return Target(check, lambda: map(str.encode, seeds()), _MARKS, (module,))


def _harvest(source: AnySource, seeds: Any) -> Target:
    return _target(partial(_check_harvest, source), seeds, "harvest/protocols")


def _service(name: str, seeds: Any, *batches: list[str]) -> Target:
    return _target(partial(_check_service, name, list(batches)), seeds, f"enrich/services/{name}.py")


TARGETS = {
    "oai": _harvest(OaiSource(oai=_URL, prefix="marcxml", retries=0), _oai_seeds),
    "sru": _harvest(SruSource(sru=_URL, retries=0), _sru_seeds),
    "ilsdi": _harvest(IlsdiSource(ilsdi=_URL, batch=1, gap=1, retries=0), _ilsdi_seeds),
    "koha": _harvest(KohaSource(koha=_URL, retries=0, **_KEYS), _koha_seeds),
    "isni": _service("isni", _isni_seeds, [f"isni:{isni(1)}"], ["name:eng|Franko|Ivan"]),
    "viaf": _service("viaf", _viaf_seeds, ["viaf:1"]),
    "wikidata": _service("wikidata", _wikidata_seeds, ["wikidata:Q1"], ["viaf:12"]),
}

"""Stand-ins for the three services on loopback. Wikidata's runs our queries on a real SPARQL engine."""

import json
import re
from typing import NamedTuple
from urllib.parse import parse_qs
from xml.sax.saxutils import escape

import pyoxigraph

from concat_assets_tests.harvest.server import Response, StandIn

PREFIXES = """
@prefix wd: <http://www.wikidata.org/entity/> . @prefix wdt: <http://www.wikidata.org/prop/direct/> .
@prefix p: <http://www.wikidata.org/prop/> . @prefix psv: <http://www.wikidata.org/prop/statement/value/> .
@prefix wikibase: <http://wikiba.se/ontology#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix schema: <http://schema.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""


def isni(n):
    """A made-up ISNI with the right check character."""
    digits = f"{n:015}"
    total = 0
    for digit in digits:
        total = (total + int(digit)) * 2
    return digits + "0123456789X"[(12 - total % 11) % 11]


def item(qid, labels, born=None, died=None, aliases=None, more="", kind="Q5", **identifiers):
    """Turtle for an item. Dates are years or days; identifiers are named by property: P213="..."."""
    facts = [f"wdt:P31 wd:{kind}", *([more] if more else [])]
    for predicate, texts in (("rdfs:label", labels), ("skos:altLabel", aliases or {})):
        facts += [f"{predicate} {json.dumps(text)}@{tag}" for tag, text in texts.items()]
    for number, date in (("P569", born), ("P570", died)):
        if date:
            day, precision = (
                (date, 11) if isinstance(date, str) else (f"{date:05}-01-01".removeprefix("0"), 9)
            )
            value = f'wikibase:timeValue "{day}T00:00:00Z"^^xsd:dateTime ; wikibase:timePrecision {precision}'
            facts.append(f"p:{number} [ a wikibase:BestRank ; psv:{number} [ {value} ] ]")
    facts += [f'wdt:{number} "{value}"' for number, value in identifiers.items()]
    return f"wd:{qid} {' ; '.join(facts)} .\n"


class Wikidata(StandIn):
    def __init__(self):
        super().__init__()
        self.graph = pyoxigraph.Store()

    def load(self, *turtle):
        self.graph.load(PREFIXES + "".join(turtle), pyoxigraph.RdfFormat.TURTLE)

    def answer(self, request):
        try:
            solutions = self.graph.query(_query(request))
        except SyntaxError as error:
            return Response(str(error), 400)
        return Response(solutions.serialize(format=pyoxigraph.QueryResultsFormat.JSON))

    @property
    def searches(self):
        return [query for query in map(_query, self.requests) if "SELECT DISTINCT" in query]


def _query(request):
    return parse_qs(request.body.decode())["query"][0]


class Assigned(NamedTuple):
    number: str
    surname: str
    forename: str
    dates: str = ""
    merged: tuple[str, ...] = ()
    title: str = ""
    lc: str = ""

    def xml(self):
        source = (
            f"<source>VIAF</source><source>LC</source><subsourceIdentifier>{self.lc}</subsourceIdentifier>"
        )
        return f"""<srw:record><srw:recordData><responseRecord><ISNIAssigned>
            <isniUnformatted>{self.number}</isniUnformatted>
            {"".join(f"<mergedISNI>{old}</mergedISNI>" for old in self.merged)}
            <ISNIMetadata><identity><personOrFiction>
            <personalName><forename>{escape(self.forename)}</forename><surname>{escape(self.surname)}</surname>
            <marcDate>{self.dates}</marcDate>{source if self.lc else "<source>BOWKER</source>"}</personalName>
            <creativeActivity><titleOfWork><title>@{escape(self.title)}</title></titleOfWork></creativeActivity>
            </personOrFiction></identity></ISNIMetadata>
            </ISNIAssigned></responseRecord></srw:recordData></srw:record>"""


def sru_reply(count, records="", diagnostic=""):
    diagnostics = f"""<srw:diagnostics><diagnostic xmlns="http://www.loc.gov/zing/srw/diagnostic/">
        <uri>info:srw/diagnostic/{diagnostic}</uri></diagnostic></srw:diagnostics>"""
    return Response(
        f"""<?xml version="1.0" encoding="ISO-8859-1"?>
        <srw:searchRetrieveResponse xmlns:srw="http://www.loc.gov/zing/srw/">
        <srw:numberOfRecords>{count}</srw:numberOfRecords><srw:records>{records}</srw:records>
        {diagnostics if diagnostic else ""}</srw:searchRetrieveResponse>"""
    )


QUOTA_BLOCK = sru_reply(10, diagnostic="1/0")


class Isni(StandIn):
    def __init__(self):
        super().__init__()
        self.assigned = []

    def answer(self, request):
        query = request.query["query"]
        if words := re.fullmatch(r'pica\.nw="([^"]+)"', query):
            hits = [a for a in self.assigned if set(words[1].split()) <= {a.surname, *a.forename.split()}]
        else:
            asked = set(_numbers(request))
            hits = [a for a in self.assigned if asked & {a.number, *a.merged}]
        page = hits[: int(request.query["maximumRecords"])]
        return sru_reply(len(hits), "".join(hit.xml() for hit in page))

    @property
    def numbers_asked(self):
        return [number for request in self.requests for number in _numbers(request)]


def _numbers(request):
    return re.findall(r'pica\.isn="(\w+)"', request.query["query"])


class Viaf(StandIn):
    def __init__(self):
        super().__init__()
        self.replies = {}

    def answer(self, request):
        return self.replies.get(request.path.lstrip("/"), Response(status=404))


class Services(NamedTuple):
    wikidata: Wikidata
    isni: Isni
    viaf: Viaf

    @property
    def requests(self):
        return sum(len(service.requests) for service in self)

"""VIAF, by id. JSON is asked for; a cluster in XML or RDF is read too, since the service keeps changing."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from urllib.parse import unquote_plus

from lxml import etree

from concat_assets.config.enrichment import Enrichment
from concat_assets.enrich.identity import Answer, Date, Identity, OutsideName
from concat_assets.enrich.services.service import (
    SOURCE_SCHEMES,
    Request,
    Service,
    date_of,
    distinct_names,
    inverted_name,
    valid_identifiers,
    xml_root,
)
from concat_assets.enrich.services.wikidata import GENDERS
from concat_assets.harvest.http import BadReplyError, Reply

GONE = (404, 410)

_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_LIFE = re.compile(r"[,(]?\s*\(?(?:(?:b|d|ca|fl)\.\s*)?\d{2,4}\D*(?:\d.*)?$")


def request(settings: Enrichment, questions: Sequence[str]) -> Request:
    url = f"{(settings.viaf_url or '').rstrip('/')}/{questions[0].removeprefix('viaf:')}"
    return Request("GET", url, {"headers": {"Accept": "application/json"}})


def read(reply: Reply, questions: Sequence[str]) -> dict[str, Answer]:
    answer = Answer() if reply.status in GONE else clusters(reply.body)
    asked = questions[0].removeprefix("viaf:")
    # A merged cluster may answer under the survivor's id, after an HTTP redirect.
    found = [identity for identity in answer.identities if _same_number(identity.value, asked)]
    identities = [identity._replace(value=asked) for identity in found] or answer.identities[:1]
    return {questions[0]: answer._replace(identities=tuple(identities))}


def _same_number(sent: str, asked: str) -> bool:
    """A long id sometimes arrives as a float that has lost its last digits."""
    return sent == asked or ("e" in sent.lower() and sent.replace(".", "")[:12] == asked[:12])


def clusters(body: bytes) -> Answer:
    """All the clusters of a reply, or where a merged one leads."""
    if body.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        root = xml_root(body)
        if root.tag == f"{_RDF}RDF":
            return Answer((_rdf_identity(root),))
        tree = {etree.QName(root).localname: _tree(root)}
    else:
        try:
            tree = json.loads(body, parse_int=str, parse_float=str, object_hook=_without_prefixes)
        except (ValueError, RecursionError):
            raise BadReplyError("the reply is cut off or is not JSON") from None
    for gone in _at(tree, "abandoned_viaf_record"):
        return Answer(leads=tuple(filter(str.isdecimal, _texts(gone, "redirect/directto"))))
    found = _at(tree, "VIAFCluster") or _at(
        tree, "searchRetrieveResponse/records/record/recordData/VIAFCluster"
    )
    if not found and not _at(tree, "searchRetrieveResponse/numberOfRecords"):
        raise BadReplyError("the reply holds no VIAF cluster")
    return Answer(tuple(map(_identity, found)))


def _without_prefixes(node: dict[str, Any]) -> dict[str, Any]:
    return {key.rpartition(":")[2]: value for key, value in node.items()}


def _tree(element: etree._Element) -> dict[str, Any]:
    """XML in the shape of the service's JSON."""
    node: dict[str, Any] = {str(key): value for key, value in element.items()}
    node["content"] = element.text or ""
    children: dict[str, list[Any]] = {}
    for child in element.iterchildren("*"):
        children.setdefault(etree.QName(child).localname, []).append(_tree(child))
    return node | children


def _at(node: Any, path: str) -> list[Any]:
    """The service puts a single value where a list has only one."""
    nodes = [node]
    for key in path.split("/"):
        found = [each[key] for each in nodes if isinstance(each, dict) and key in each]
        nodes = [item for each in found for item in (each if isinstance(each, list) else [each])]
    return nodes


def _texts(node: Any, path: str) -> list[str]:
    values = (each.get("content") if isinstance(each, dict) else each for each in _at(node, path))
    # JSON can spell half of a surrogate pair, which no table could hold.
    return [value.encode(errors="ignore").decode().strip() for value in values if isinstance(value, str)]


def _identity(cluster: Any) -> Identity:
    if not (numbers := _texts(cluster, "viafID")):
        raise BadReplyError("the VIAF cluster has no id")
    headings = [(each, True) for each in _at(cluster, "mainHeadings/mainHeadingEl")]
    headings += [(each, False) for each in _at(cluster, "x400s/x400")]
    lived = _texts(cluster, "dateType") in ([], ["lived"])
    return Identity(
        "viaf",
        numbers[0],
        "person" if _texts(cluster, "nameType") == ["Personal"] else "other",
        distinct_names(_heading_name(heading, preferred) for heading, preferred in headings),
        births=_dates(_texts(cluster, "birthDate") if lived else []),
        deaths=_dates(_texts(cluster, "deathDate") if lived else []),
        identifiers=valid_identifiers(map(_source, _texts(cluster, "sources/source"))),
        gender={"a": "female", "b": "male"}.get("".join(_texts(cluster, "fixed/gender")), ""),
        titles=tuple(_texts(cluster, "titles/work/title")),
    )


def _heading_name(heading: Any, preferred: bool) -> OutsideName:
    subfields = {
        "".join(_texts(each, "code")): "".join(_texts(each, "content")).rstrip(",")
        for each in reversed(_at(heading, "datafield/subfield"))
    }
    unimarc = _texts(heading, "datafield/dtype") == ["UNIMARC"]
    text = subfields.get("a", "") + (f", {subfields.get('g') or subfields.get('b', '')}" if unimarc else "")
    source = SOURCE_SCHEMES.get("".join(_texts(heading, "sources/s")), "")
    return inverted_name(text, preferred, source=source)._replace(
        dates=subfields.get("f" if unimarc else "d", "")
    )


def _rdf_identity(root: etree._Element) -> Identity:
    cluster = root.find("*[{*}identifier]")
    if cluster is None:
        raise BadReplyError("the reply holds no VIAF cluster")
    sources = {
        each: _source(unquote_plus(about.partition("/sourceID/")[2].partition("#")[0]))
        for each in root.iterchildren("*")
        if "/sourceID/" in (about := each.get(f"{_RDF}about", ""))
    }
    links = [each.get(f"{_RDF}resource") or each.get(f"{_RDF}about", "") for each in cluster.iter("*")]
    items = [link.rpartition("/")[2] for link in links if "wikidata.org/entity/" in link]
    same_as = [each.get(f"{_RDF}about", "") for each in cluster.iterfind("{*}sameAs/*")]
    qids = [("wikidata", link.rpartition("/")[2]) for link in same_as if "wikidata.org/entity/" in link]
    return Identity(
        "viaf",
        cluster.findtext("{*}identifier", ""),
        "person" if "http://schema.org/Person" in links else "other",
        distinct_names(name for each, (scheme, _) in sources.items() for name in _rdf_names(each, scheme)),
        births=_dates([cluster.findtext("{*}birthDate", "")]),
        deaths=_dates([cluster.findtext("{*}deathDate", "")]),
        identifiers=valid_identifiers([*sources.values(), *qids]),
        gender=next((GENDERS[item] for item in items if item in GENDERS), ""),
    )


def _rdf_names(source: etree._Element, scheme: str | None) -> Iterator[OutsideName]:
    for label in source.iterchildren("{*}prefLabel", "{*}altLabel"):
        text = _LIFE.sub("", (label.text or "")[:300])
        yield inverted_name(text, etree.QName(label).localname == "prefLabel", source=scheme or "")


def _source(text: str) -> tuple[str | None, str]:
    code, _, value = text.partition("|")
    return SOURCE_SCHEMES.get(code), value


def _dates(texts: Iterable[str]) -> tuple[Date, ...]:
    return tuple(filter(None, map(date_of, texts)))


# Five to eight quick requests are reported to bring a block, and 25 seconds apart to pass.
VIAF = Service(25.0, lambda question: ("cluster", 1), request, read)

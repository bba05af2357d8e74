"""ISNI, by SRU in the public schema isni-b."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from lxml import etree

from concat_assets.config.enrichment import Enrichment
from concat_assets.enrich.identity import Answer, Date, Identity, NameForm, OutsideName, is_search
from concat_assets.enrich.services.service import (
    SOURCE_SCHEMES,
    QuotaError,
    Request,
    Service,
    distinct_names,
    valid_identifiers,
    xml_root,
)
from concat_assets.harvest.http import BadReplyError, Reply
from concat_assets.names.dates import parse_dates

PAGE = 10
MAX_TITLES = 200

# Servers of this make send these two with good answers and with empty ones.
_HARMLESS = ("info:srw/diagnostic/1/0", "info:srw/diagnostic/1/61")
_WIKIDATA_URI = re.compile(r"wikidata\.org/(?:wiki|entity)/(Q\d+)")


def request(settings: Enrichment, questions: Sequence[str]) -> Request:
    parameters = {
        "operation": "searchRetrieve",
        "version": "1.1",
        "recordSchema": "isni-b",
        "maximumRecords": PAGE,
        "query": " or ".join(map(_clause, questions)),
    }
    return Request("GET", settings.isni_url, {"params": parameters})


def _clause(question: str) -> str:
    if not is_search(question):
        return f'pica.isn="{question.removeprefix("isni:")}"'
    form = NameForm.asked_in(question)
    words = re.findall(r"\w[\w'-]+", f"{form.surname} {form.forenames}")
    return f'pica.nw="{" ".join(words)}"'


def read(reply: Reply, questions: Sequence[str]) -> dict[str, Answer]:
    # The server announces Latin-1 and sends UTF-8.
    root = xml_root(reply.body, "utf-8")
    hits, records = _hits(root), list(root.iter("{*}responseRecord"))
    if hits and not records:
        raise QuotaError("it counts records but sends none, which is how it blocks an address")
    identities = tuple(_identity(assigned) for assigned in root.iter("{*}ISNIAssigned"))
    complete = len(records) >= hits
    if is_search(questions[0]):
        return {questions[0]: Answer(identities, complete=complete)}
    by_number = {f"isni:{number}": found for found in identities for number in found.merged}
    by_number |= {f"isni:{found.value}": found for found in identities}
    return {
        question: Answer((by_number[question],) if question in by_number else ())
        for question in questions
        if complete or question in by_number
    }


def _hits(root: etree._Element) -> int:
    count = _text(root, "numberOfRecords")
    refusals = [d for d in root.iterfind("{*}diagnostics/*") if _text(d, "uri") not in _HARMLESS]
    if refusals and not count.strip("0"):
        raise BadReplyError(f"it refused the query: {_text(refusals[0], 'message')[:200]}")
    if not re.fullmatch(r"[0-9]{1,12}", count):
        raise BadReplyError("the reply is not an SRU result")
    return int(count)


def _identity(assigned: etree._Element) -> Identity:
    names = distinct_names(map(_name, assigned.iter("{*}personalName", "{*}personalNameVariant")))
    lives = [parse_dates(name.dates) for name in names if name.preferred]
    titles = (_text(work, "title").replace("@", "") for work in assigned.iter("{*}titleOfWork"))
    distinct_titles = tuple(dict.fromkeys(filter(None, titles)))[:MAX_TITLES]
    return Identity(
        "isni",
        _text(assigned, "isniUnformatted"),
        "other" if assigned.find(".//{*}identity/{*}organisation") is not None else "person",
        names,
        births=_commonest_first(life.birth_year for life in lives),
        deaths=_commonest_first(life.death_year for life in lives),
        identifiers=valid_identifiers(_identifiers(assigned)),
        merged=tuple(_texts(assigned, "mergedISNI")),
        titles=distinct_titles,
        description="; ".join(distinct_titles[:3]),
    )


def _name(element: etree._Element) -> OutsideName:
    forenames = _text(element, "forename")
    return OutsideName(
        _text(element, "surname").rstrip(","),
        forenames.rstrip(",") if any(map(str.isalpha, forenames)) else "",
        preferred=etree.QName(element).localname == "personalName",
        source=_national_file(element) or "",
        dates=_text(element, "marcDate"),
    )


def _national_file(name: etree._Element) -> str | None:
    """A name that came through VIAF has the library as its second source."""
    schemes = (SOURCE_SCHEMES.get(code) for code in _texts(name, "source") if code != "VIAF")
    return next(filter(None, schemes), None)


def _identifiers(assigned: etree._Element) -> Iterator[tuple[str | None, str]]:
    for name in assigned.iter("{*}personalName"):
        yield _national_file(name), _text(name, "subsourceIdentifier")
    for source in assigned.iter("{*}sources"):
        yield SOURCE_SCHEMES.get(_text(source, "codeOfSource")), _text(source, "sourceIdentifier")
    for uri in assigned.iter("{*}URI"):
        if found := _WIKIDATA_URI.search(uri.text or ""):
            yield "wikidata", found[1]


def _commonest_first(years: Iterable[int | None]) -> tuple[Date, ...]:
    return tuple(Date(year) for year, _ in Counter(years).most_common() if year)


def _texts(parent: etree._Element, name: str) -> list[str]:
    return [" ".join((child.text or "").split()) for child in parent.iterfind(f"{{*}}{name}")]


def _text(parent: etree._Element, name: str) -> str:
    return next(iter(_texts(parent, name)), "")


ISNI = Service(5.0, lambda question: ("name", 1) if is_search(question) else ("number", PAGE), request, read)

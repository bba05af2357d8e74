"""Wikidata, by SPARQL: identifiers and names lead to items, and items are asked for their facts."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal

from pydantic import BaseModel, Field, ValidationError

from concat_assets.config.enrichment import Enrichment
from concat_assets.enrich.identity import Answer, Date, Identity, OutsideName
from concat_assets.enrich.services import sparql
from concat_assets.enrich.services.languages import marc_code
from concat_assets.enrich.services.service import (
    Request,
    Service,
    date_of,
    distinct_names,
    inverted_name,
    valid_identifiers,
)
from concat_assets.harvest.http import BadReplyError, Reply

MAX_HITS = 20
"""A name that more people bear is too common to tell them apart, or to show them to a cataloguer."""
GENDERS = {"Q6581072": "female", "Q6581097": "male"}

_BATCH = {"wikidata": 100, "name": 50}
_IDENTIFIER_BATCH = 500
_HUMAN = "Q5"
_PEN_NAMES = {"Q61002", "Q127843", "Q16017119"}
_YEAR, _MONTH, _DAY = 9, 10, 11
_ITEM = re.compile(r"/entity/(Q[0-9]+)$")


class _Term(BaseModel):
    value: str
    language: str = Field("", alias="xml:lang")


_Row = dict[str, _Term]


class _Results(BaseModel):
    bindings: list[_Row]


class _Reply(BaseModel):
    results: _Results


def batch(question: str) -> tuple[str, int]:
    kind = question.partition(":")[0]
    return kind, _BATCH.get(kind, _IDENTIFIER_BATCH)


def request(settings: Enrichment, questions: Sequence[str]) -> Request:
    match batch(questions[0])[0]:
        case "wikidata":
            items = [question.removeprefix("wikidata:") for question in questions]
            query = sparql.facts_query(items, settings.name_languages)
        case "name":
            query = sparql.name_query(questions)
        case _:
            query = sparql.identifier_query(questions)
    options = {"data": {"query": query}, "headers": {"Accept": "application/sparql-results+json"}}
    return Request("POST", settings.wikidata_url, options)


def read(reply: Reply, questions: Sequence[str]) -> dict[str, Answer]:
    try:
        rows = _Reply.model_validate_json(reply.body).results.bindings
        if batch(questions[0])[0] == "wikidata":
            items = _grouped(rows, "item")
            return {q: _item_answer(q.removeprefix("wikidata:"), items) for q in questions}
        hits = _grouped(rows, "n")
        return {question: _leads(hits[str(n)]) for n, question in enumerate(questions)}
    except (ValidationError, KeyError):
        raise BadReplyError("the reply is cut off or is not the result of our query") from None


def _grouped(rows: list[_Row], variable: str) -> dict[str, list[_Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[_plain(row[variable])].append(row)
    return groups


def _plain(term: _Term) -> str:
    """An item by its QID, anything else as it is."""
    found = _ITEM.search(term.value)
    return found[1] if found else term.value


def _leads(rows: list[_Row], variable: str = "item") -> Answer:
    items = sorted({found[1] for row in rows if (found := _ITEM.search(row[variable].value))})
    return Answer(leads=tuple(items)) if len(items) <= MAX_HITS else Answer(complete=False)


def _item_answer(item: str, items: dict[str, list[_Row]]) -> Answer:
    # Rows come in no fixed order, and an unknown value is a made-up address.
    rows = sorted(items[item], key=lambda row: (row["value"].language, row["value"].value))
    facts = _grouped([row for row in rows if "/.well-known/genid/" not in row["value"].value], "fact")
    if facts["redirect"] or not rows:
        return _leads(facts["redirect"], "value")

    def values(*kinds: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(_plain(row["value"]) for kind in kinds for row in facts[kind]))

    genders, descriptions = values("gender"), values("description")
    identity = Identity(
        "wikidata",
        item,
        _kind(values("class"), lives=bool(values("gender", "birth", "death"))),
        distinct_names(_names(facts)),
        family_names=values("family name"),
        given_names=values("given name"),
        births=_dates(facts["birth"]),
        deaths=_dates(facts["death"]),
        identifiers=valid_identifiers((scheme, v) for scheme in sparql.PROPERTIES for v in values(scheme)),
        gender=GENDERS.get(genders[0], "") if len(genders) == 1 else "",
        languages=tuple(filter(None, map(marc_code, values("language", "language used")))),
        countries=values("country"),
        titles=values("title"),
        articles=values("article"),
        description=descriptions[0] if descriptions else "",
    )
    return Answer((identity,))


def _kind(classes: Sequence[str], lives: bool) -> Literal["person", "persona", "other"]:
    if _HUMAN in classes:
        return "person"
    return "persona" if lives or not classes or _PEN_NAMES.intersection(classes) else "other"


def _names(facts: dict[str, list[_Row]]) -> Iterator[OutsideName]:
    for kind in ("label", "alias", "native name", "birth name", "pseudonym"):
        for row in facts[kind]:
            tag = row["value"].language
            text = re.sub(r"\([^()]*\)", " ", row["value"].value)
            yield inverted_name(text, kind == "label", "mul" if tag == "mul" else marc_code(tag))


def _dates(rows: list[_Row]) -> tuple[Date, ...]:
    """A decade or a century is too vague to confirm or refute anything, and is left out."""
    dates = []
    for row in rows:
        text, precision = row["value"].value, row["precision"].value
        # RDF has a year 0, so its -0069 is 70 BCE.
        date = Date(-1) if text.startswith("0000-") else date_of(text)
        if date and precision.isdecimal() and len(precision) <= 2 and int(precision) >= _YEAR:
            year = date.year - text.startswith("-")
            dates.append(
                Date(year, date.month * (int(precision) >= _MONTH), date.day * (int(precision) >= _DAY))
            )
    return tuple(dict.fromkeys(dates))


WIKIDATA = Service(1.0, batch, request, read)

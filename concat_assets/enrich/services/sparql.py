"""The three queries put to Wikidata. They are plain SPARQL 1.1, with none of Blazegraph's own services."""

import json
from collections.abc import Iterable, Sequence

from concat_assets.enrich.identity import NameForm
from concat_assets.enrich.services.languages import two_letter_code

PROPERTIES = {
    "isni": "P213",
    "viaf": "P214",
    "lc": "P244",
    "bnf": "P268",
    "gnd": "P227",
    "idref": "P269",
    "nlr": "P7029",
    "nkc": "P691",
    "nukat": "P1207",
    "orcid": "P496",
}

_PREFIXES = """PREFIX wd: <http://www.wikidata.org/entity/>
PREFIX wdt: <http://www.wikidata.org/prop/direct/>
PREFIX p: <http://www.wikidata.org/prop/>
PREFIX psv: <http://www.wikidata.org/prop/statement/value/>
PREFIX wikibase: <http://wikiba.se/ontology#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX schema: <http://schema.org/>
"""
_DATE = """?item p:{0} ?statement . ?statement a wikibase:BestRank ; psv:{0} ?time .
    ?time wikibase:timeValue ?value ; wikibase:timePrecision ?precision"""
_FACTS = {
    "redirect": "?item owl:sameAs ?value",
    "class": "?item wdt:P31 ?value",
    "gender": "?item wdt:P21 ?value",
    "birth": _DATE.format("P569"),
    "death": _DATE.format("P570"),
    "language": "?item wdt:P103/wdt:P220 ?value",
    "language used": "?item wdt:P1412/wdt:P220 ?value",
    "country": "?item wdt:P27/wdt:P297 ?value",
    "native name": "?item wdt:P1559 ?value",
    "birth name": "?item wdt:P1477 ?value",
    "pseudonym": "?item wdt:P742 ?value",
    **{scheme: f"?item wdt:{number} ?value" for scheme, number in PROPERTIES.items()},
}
_TEXTS = {
    "label": "rdfs:label",
    "alias": "skos:altLabel",
    "description": "schema:description",
    "family name": "wdt:P734/rdfs:label",
    "given name": "wdt:P735/rdfs:label",
    "title": "wdt:P800/rdfs:label",
}


def facts_query(items: Sequence[str], languages: Sequence[str]) -> str:
    """One row per fact. With a column per fact, the rows of a well-known person would multiply."""
    tags = [tag for tag in map(two_letter_code, languages) if tag]
    wanted = ", ".join(map(_literal, [*tags, "mul"]))
    sites = ", ".join(f"<https://{tag}.wikipedia.org/>" for tag in tags)
    patterns = {
        **_FACTS,
        **{fact: f"?item {path} ?value FILTER (LANG(?value) IN ({wanted}))" for fact, path in _TEXTS.items()},
        "article": f"?value schema:about ?item ; schema:isPartOf ?site FILTER (?site IN ({sites}))",
    }
    branches = (f'{{ {pattern} BIND ("{fact}" AS ?fact) }}' for fact, pattern in patterns.items())
    values = " ".join(f"wd:{item}" for item in items)
    return _select(
        "?item ?fact ?value ?precision", f"VALUES ?item {{ {values} }}\n" + "\nUNION ".join(branches)
    )


def identifier_query(questions: Sequence[str]) -> str:
    """The items that hold these identifiers, which are all of one scheme."""
    scheme = questions[0].partition(":")[0]
    spellings = ([_literal(text) for text in _spellings(*q.split(":", 1))] for q in questions)
    return _select("?n ?item", f"{_numbered(spellings)}\n?item wdt:{PROPERTIES[scheme]} ?text")


def name_query(questions: Sequence[str]) -> str:
    """The people whose label or alias is one of these names, in any usual order of its parts."""
    values = _numbered(_labels(NameForm.asked_in(question)) for question in questions)
    named = "{ ?item rdfs:label ?text } UNION { ?item skos:altLabel ?text }"
    return _select("DISTINCT ?n ?item", f"{values}\n{named}\n?item wdt:P31 wd:Q5")


def _spellings(scheme: str, value: str) -> list[str]:
    groups = [value[start : start + 4] for start in range(0, 16, 4)]
    if scheme == "isni":
        # Wikidata wrote them with spaces until 2024, and a mirror may still do so.
        return [value, " ".join(groups)]
    if scheme == "orcid":
        return ["-".join(groups)]
    if scheme == "bnf":
        return [value + _ark_check_character(f"cb{value}")]
    return [value]


def _ark_check_character(name: str) -> str:
    alphabet = "0123456789bcdfghjkmnpqrstvwxz"
    return alphabet[sum(place * alphabet.index(each) for place, each in enumerate(name, 1)) % len(alphabet)]


def _labels(form: NameForm) -> list[str]:
    forenames = dict.fromkeys([form.forenames, form.forenames.partition(" ")[0]])
    orders = ("{1} {0}", "{0} {1}", "{0}, {1}")
    texts = dict.fromkeys(
        order.format(form.surname, each).strip(" ,") for each in forenames for order in orders
    )
    # A heading's language is often only the language of cataloguing, so its neighbours are tried too.
    neighbours = ["uk", "ru"] if "Ѐ" <= form.surname[0] <= "ӿ" else ["en", "mul"]
    tags = dict.fromkeys(filter(None, [two_letter_code(form.language), *neighbours]))
    return [f"{_literal(text)}@{tag}" for text in texts for tag in tags]


def _numbered(literals: Iterable[list[str]]) -> str:
    rows = " ".join(f"({n} {literal})" for n, each in enumerate(literals) for literal in each)
    return f"VALUES (?n ?text) {{ {rows} }}"


def _literal(text: str) -> str:
    # SPARQL reads \\u escapes before it parses, so doubling a backslash does not make it safe.
    plain = "".join(letter if letter.isprintable() and letter != "\\" else " " for letter in text)
    return json.dumps(plain, ensure_ascii=False)


def _select(columns: str, pattern: str) -> str:
    return f"{_PREFIXES}SELECT {columns} WHERE {{\n{pattern}\n}}"

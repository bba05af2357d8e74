"""What the three services have in common."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from lxml import etree

from concat_assets.config.enrichment import Enrichment
from concat_assets.enrich.identity import Answer, Date, OutsideName
from concat_assets.harvest.http import BadReplyError, HttpError, Reply
from concat_assets.names.identifiers import identifier
from concat_assets.names.words import has_title

# The codes under which ISNI and VIAF name their sources.
SOURCE_SCHEMES = {
    "LC": "lc",
    "LCNACO": "lc",
    "NACO": "lc",
    "DNB": "gnd",
    "BNF": "bnf",
    "SUDOC": "idref",
    "NLR": "nlr",
    "NKC": "nkc",
    "NUKAT": "nukat",
    "WKP": "wikidata",
    "WKD": "wikidata",
    "VIAF": "viaf",
    "ISNI": "isni",
}


class QuotaError(HttpError):
    """The service will answer no more today."""


class Request(NamedTuple):
    method: str
    url: str
    options: dict[str, Any]


@dataclass(frozen=True)
class Service:
    pause: float
    """Seconds between requests, unless the settings say otherwise."""
    batch: Callable[[str], tuple[str, int]]
    """Which kind of request a question goes into, and how many questions that takes."""
    request: Callable[[Enrichment, Sequence[str]], Request]
    read: Callable[[Reply, Sequence[str]], dict[str, Answer]]
    """Raises HttpError unless the reply is whole. A question that it leaves out is still open."""


def xml_root(body: bytes, encoding: str | None = None) -> etree._Element:
    try:
        return etree.fromstring(body, etree.XMLParser(resolve_entities=False, encoding=encoding))
    except etree.XMLSyntaxError:
        raise BadReplyError("the reply is cut off or is not XML") from None


def valid_identifiers(found: Iterable[tuple[str | None, str]]) -> tuple[tuple[str, str], ...]:
    normal = {identifier(scheme, text) for scheme, text in found if scheme}
    return tuple(sorted((each.scheme, each.value) for each in normal if each.valid))


def distinct_names(names: Iterable[OutsideName]) -> tuple[OutsideName, ...]:
    """The preferred ones first. One without a letter, such as "..", is no name."""
    lettered = (name for name in names if any(map(str.isalpha, name.surname)))
    return tuple(sorted(dict.fromkeys(lettered), key=lambda name: not name.preferred))


def inverted_name(text: str, preferred: bool = True, language: str = "", source: str = "") -> OutsideName:
    """Divided where it reads "Surname, Forenames"."""
    surname, _, rest = " ".join(text.split()).partition(",")
    forenames = rest.partition(",")[0].strip()
    return OutsideName(
        surname.strip(), "" if has_title(forenames) else forenames, preferred, language, source
    )


def date_of(text: str) -> Date | None:
    """From 1952-03-11 or a beginning of it. Year 0 stands for an unknown date."""
    parts = text.removeprefix("-").partition("T")[0].split("-")[:3]
    if not all(part.isascii() and part.isdigit() and len(part) <= 4 for part in parts) or not int(parts[0]):
        return None
    year, *rest = map(int, parts)
    return Date(-year if text.startswith("-") else year, *rest)

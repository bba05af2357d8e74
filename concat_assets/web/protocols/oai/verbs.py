"""The six verbs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple
from urllib.parse import urlsplit

from fastapi import APIRouter, Response

from concat_assets.config import Settings
from concat_assets.marc.record import Record
from concat_assets.marc.writing import MARCXML_NAMESPACE, to_marcxml
from concat_assets.publish.datestamps import now, published_at
from concat_assets.publish.records import PUBLIC_NAMES, read_records
from concat_assets.store.database import Database
from concat_assets.web.builds import NotPublishedError
from concat_assets.web.dependencies import CurrentProject
from concat_assets.web.protocols import dublin_core
from concat_assets.web.protocols.exchange import XSI, Incoming, UnreadableError, element, leaf, xml_response
from concat_assets.web.protocols.oai.lists import Header, OaiError, Place, find_header, next_page

router = APIRouter()

NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
# Not the host's name: identifiers must outlive a move to another address.
IDENTIFIER_PREFIX = "oai:concat:"

_OAI_DC = f"{NAMESPACE}oai_dc/"
_FORMATS = {
    "marcxml": (MARCXML_NAMESPACE, "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"),
    "oai_dc": (_OAI_DC, f"{NAMESPACE}oai_dc.xsd"),
}
_SET_NAMES = {"authorities": "The union authority file", "books": "The union catalogue"}

Arguments = dict[str, str]


@dataclass(frozen=True)
class Repository:
    """One build, as one request sees it. Each verb gives the children of its element."""

    db: Database
    published: datetime
    settings: Settings
    address: str

    def identify(self, _: Arguments) -> list[str]:
        earliest = self.db.value("SELECT min(datestamp) FROM datestamps") or self.published
        contact = self.settings.web.contact or f"postmaster@{urlsplit(self.address).hostname}"
        return [
            leaf("repositoryName", self.settings.merging.agency),
            leaf("baseURL", f"{self.address}/oai"),
            leaf("protocolVersion", "2.0"),
            leaf("adminEmail", contact),
            leaf("earliestDatestamp", _utc(earliest)),
            leaf("deletedRecord", "persistent"),
            leaf("granularity", "YYYY-MM-DDThh:mm:ssZ"),
        ]

    def list_metadata_formats(self, arguments: Arguments) -> list[str]:
        if "identifier" in arguments:
            self._find(arguments["identifier"])
        return [
            element(
                "metadataFormat",
                leaf("metadataPrefix", prefix),
                leaf("schema", schema),
                leaf("metadataNamespace", namespace),
            )
            for prefix, (namespace, schema) in _FORMATS.items()
        ]

    def list_sets(self, arguments: Arguments) -> list[str]:
        if "resumptionToken" in arguments:
            raise OaiError("badResumptionToken", "The list of sets has one page.")
        return [
            element("set", leaf("setSpec", spec), leaf("setName", name)) for spec, name in _SET_NAMES.items()
        ]

    def get_record(self, arguments: Arguments) -> list[str]:
        return self._records([self._find(arguments["identifier"])], _offered(arguments["metadataPrefix"]))

    def list_identifiers(self, arguments: Arguments) -> list[str]:
        _, headers, token = self._page(arguments)
        return [*map(_header, headers), token]

    def list_records(self, arguments: Arguments) -> list[str]:
        prefix, headers, token = self._page(arguments)
        return [*self._records(headers, prefix), token]

    def _find(self, identifier: str) -> Header:
        before, _, control_number = identifier.partition(IDENTIFIER_PREFIX)
        if before or not (header := find_header(self.db, control_number, self.published)):
            raise OaiError("idDoesNotExist", f"An identifier is {IDENTIFIER_PREFIX} and a record's 001.")
        return header

    def _page(self, arguments: Arguments) -> tuple[str, list[Header], str]:
        place = _place(arguments)
        headers, left = next_page(self.db, place, self.published)
        if not headers:
            raise OaiError("noRecordsMatch", "No record fits the request.")
        token = place.after(headers).token if left > len(headers) else ""
        ending = leaf("resumptionToken", token, completeListSize=place.cursor + left, cursor=place.cursor)
        return place.prefix, headers, ending if token or place.cursor else ""

    def _records(self, headers: Sequence[Header], prefix: str) -> list[str]:
        records: dict[str, Record] = {}
        for kind in PUBLIC_NAMES:
            live = [header.control_number for header in headers if header.kind == kind and not header.deleted]
            records |= read_records(self.db, kind, live)
        return [
            element(
                "record",
                _header(header),
                "" if header.deleted else self._metadata(header, records[header.control_number], prefix),
            )
            for header in headers
        ]

    def _metadata(self, header: Header, record: Record, prefix: str) -> str:
        if prefix == "marcxml":
            return element("metadata", to_marcxml(record, namespace=True))
        described = element(
            "oai_dc:dc",
            dublin_core.dublin_core(header.kind, record, self.address),
            xmlns_oai_dc=_OAI_DC,
            xmlns_dc=dublin_core.NAMESPACE,
            xmlns_xsi=XSI,
            xsi_schemaLocation=" ".join(_FORMATS[prefix]),
        )
        return element("metadata", described)


class Verb(NamedTuple):
    answer: Callable[[Repository, Arguments], list[str]]
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


_SELECTING = ("from", "until", "set", "resumptionToken")
_VERBS = {
    "Identify": Verb(Repository.identify),
    "ListMetadataFormats": Verb(Repository.list_metadata_formats, (), ("identifier",)),
    "ListSets": Verb(Repository.list_sets, (), ("resumptionToken",)),
    "GetRecord": Verb(Repository.get_record, ("identifier", "metadataPrefix")),
    "ListIdentifiers": Verb(Repository.list_identifiers, ("metadataPrefix",), _SELECTING),
    "ListRecords": Verb(Repository.list_records, ("metadataPrefix",), _SELECTING),
}


@router.api_route("/oai", methods=["GET", "POST"])
def oai(incoming: Incoming, project: CurrentProject) -> Response:
    # Read before the build is chosen, so that whatever this reply lacks is stamped no earlier.
    response_date = now()
    arguments: Arguments = {}
    try:
        arguments = incoming.arguments()
        verb = _verb(arguments)
        with incoming.builds.latest() as build, build.database() as db:
            repository = Repository(db, published_at(build.path), project.settings, incoming.address)
            body = element(arguments["verb"], *verb.answer(repository, arguments))
    except NotPublishedError as error:
        return Response(str(error), 503, {"Retry-After": "600"}, "text/plain")
    except UnreadableError as error:
        body = leaf("error", error, code="badArgument")
    except OaiError as error:
        body = leaf("error", error, code=error.code)
        arguments = {} if error.code in ("badVerb", "badArgument") else arguments
    return xml_response(
        element(
            "OAI-PMH",
            leaf("responseDate", _utc(response_date)),
            leaf("request", f"{incoming.address}/oai", **arguments),
            body,
            xmlns=NAMESPACE,
            xmlns_xsi=XSI,
            xsi_schemaLocation=f"{NAMESPACE} {NAMESPACE}OAI-PMH.xsd",
        )
    )


def _verb(arguments: Arguments) -> Verb:
    if not (verb := _VERBS.get(arguments.get("verb", ""))):
        raise OaiError("badVerb", f"The verbs are {', '.join(_VERBS)}.")
    given = arguments.keys() - {"verb"}
    if unknown := given - {*verb.required, *verb.optional}:
        raise OaiError("badArgument", f"This verb takes no argument {min(unknown)[:50]}.")
    if "resumptionToken" in given:
        if len(given) > 1:
            raise OaiError("badArgument", "A resumptionToken comes without other arguments.")
    elif missing := [name for name in (*verb.required, *given) if not arguments.get(name)]:
        raise OaiError("badArgument", f"{missing[0]} needs a value.")
    return verb


def _place(arguments: Arguments) -> Place:
    if "resumptionToken" not in arguments:
        set_spec, since, until = (arguments.get(name, "") for name in ("set", "from", "until"))
        return _checked(Place(arguments["metadataPrefix"], set_spec, since, until))
    try:
        return _checked(Place.of_token(arguments["resumptionToken"]))
    except OaiError as error:
        raise OaiError("badResumptionToken", "This server gave no such token.") from error


def _checked(place: Place) -> Place:
    place.period()
    _offered(place.prefix)
    if place.set_spec not in ("", *_SET_NAMES):
        raise OaiError("noRecordsMatch", f"The sets are {' and '.join(_SET_NAMES)}.")
    return place


def _offered(prefix: str) -> str:
    if prefix not in _FORMATS:
        raise OaiError("cannotDisseminateFormat", f"The prefixes are {' and '.join(_FORMATS)}.")
    return prefix


def _header(header: Header) -> str:
    return element(
        "header",
        leaf("identifier", IDENTIFIER_PREFIX + header.control_number),
        leaf("datestamp", _utc(header.datestamp)),
        leaf("setSpec", PUBLIC_NAMES[header.kind]),
        **({"status": "deleted"} if header.deleted else {}),
    )


def _utc(moment: datetime) -> str:
    return f"{moment:%Y-%m-%dT%H:%M:%SZ}"

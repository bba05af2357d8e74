"""How the three versions, and SOAP, wrap a request and its answer."""

from dataclasses import dataclass, field

from fastapi import Response
from lxml import etree

from concat_assets.web.protocols.exchange import Received, UnreadableError, element, leaf, xml_response
from concat_assets.web.protocols.sru.diagnostics import DiagnosticError

VERSIONS = ("1.1", "1.2", "2.0")
OPERATIONS = ("explain", "searchRetrieve", "scan")

_SRW, _OASIS = "http://www.loc.gov/zing/srw/", "http://docs.oasis-open.org/ns/search-ws/"
_LARGEST_NUMBER = 999_999_999


@dataclass(frozen=True)
class Envelope:
    arguments: dict[str, str] = field(default_factory=dict)
    soap: str = ""
    """The namespace of the SOAP envelope, if the request came in one."""

    @property
    def operation(self) -> str:
        """Version 2.0 has no such parameter."""
        implied = "scan" if "scanClause" in self.arguments else "explain"
        return self.arguments.get("operation") or ("searchRetrieve" if "query" in self.arguments else implied)

    @property
    def version(self) -> str:
        """The one in which to answer."""
        asked = self.arguments.get("version", "")
        return asked if asked in VERSIONS else "1.2" if "operation" in self.arguments else "2.0"

    @property
    def escaping_parameter(self) -> str:
        return "recordXMLEscaping" if self.version == "2.0" else "recordPacking"

    def required(self, name: str) -> str:
        if not self.arguments.get(name):
            raise DiagnosticError(7, name)
        return self.arguments[name]

    def number(self, name: str, default: int, least: int = 0) -> int:
        text = self.arguments.get(name) or str(default)
        if text.isascii() and text.isdigit():
            digits = text.lstrip("0") or "0"
            number = _LARGEST_NUMBER if len(digits) > 9 else int(digits)
            if number >= least:
                return number
        raise DiagnosticError(6, name)

    def record(self, schema: str, data: str, position: int | None = None) -> str:
        as_text = self.arguments.get(self.escaping_parameter) == "string"
        return element(
            "zs:record",
            leaf("zs:recordSchema", schema),
            leaf(f"zs:{self.escaping_parameter}", "string" if as_text else "xml"),
            leaf("zs:recordData", data) if as_text else element("zs:recordData", data),
            leaf("zs:recordPosition", position) if position else "",
        )

    def diagnostics(self, error: DiagnosticError) -> str:
        diagnostic = element(
            "diag:diagnostic",
            leaf("diag:uri", f"info:srw/diagnostic/1/{error.number}"),
            leaf("diag:details", error.details) if error.details else "",
            leaf("diag:message", error),
            xmlns_diag=f"{_OASIS}diagnostic" if self.version == "2.0" else f"{_SRW}diagnostic/",
        )
        return element("zs:diagnostics", diagnostic)

    def failure(self, error: DiagnosticError) -> Response:
        no_hits = leaf("zs:numberOfRecords", 0) if self.operation == "searchRetrieve" else ""
        return self.response([no_hits, self.diagnostics(error)])

    def response(self, parts: list[str]) -> Response:
        operation = self.operation if self.operation in OPERATIONS else "explain"
        if self.version == "2.0":
            namespace, version = _OASIS + ("scan" if operation == "scan" else "sruResponse"), ""
        else:
            namespace, version = _SRW, leaf("zs:version", self.version)
        root = element(f"zs:{operation}Response", version, *parts, xmlns_zs=namespace)
        if self.soap:
            root = element("soap:Envelope", element("soap:Body", root), xmlns_soap=self.soap)
        return xml_response(root)


def open_envelope(received: Received) -> Envelope:
    """YAZ, and so Koha, sends SOAP unless it is told otherwise."""
    if not received.body.lstrip().startswith(b"<"):
        return Envelope(received.arguments())
    try:
        root = etree.fromstring(received.body, etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError as error:
        raise UnreadableError(f"The request is not well-formed XML: {error}") from error
    request, soap = root.find("{*}Body/*"), etree.QName(root).namespace
    if request is None or not soap or root.getroottree().docinfo.internalDTD is not None:
        raise UnreadableError("The request is not a SOAP envelope.")
    name = etree.QName(request)
    arguments = {etree.QName(child).localname: child.text or "" for child in request.iterfind("*")}
    version = "2.0" if (name.namespace or "").startswith(_OASIS) else "1.2"
    return Envelope(
        {"version": version, **arguments, "operation": name.localname.removesuffix("Request")}, soap
    )

"""What the protocols share: reading a request's arguments, and writing XML."""

from dataclasses import dataclass
from typing import Annotated
from urllib.parse import parse_qsl
from xml.sax.saxutils import escape, quoteattr

from fastapi import Depends, HTTPException, Request, Response

from concat_assets.marc.writing import ILLEGAL_IN_XML
from concat_assets.web.builds import Builds
from concat_assets.web.dependencies import CurrentProject

MAX_ARGUMENTS = 50
XSI = "http://www.w3.org/2001/XMLSchema-instance"


class UnreadableError(Exception):
    """Each protocol has its own way to say so."""


@dataclass(frozen=True)
class Received:
    query: bytes
    body: bytes
    refusal: str
    """Why the body was not read, if it was not."""
    address: str
    """The server's public address, without a final slash."""
    builds: Builds

    def arguments(self) -> dict[str, str]:
        """Those of the URL and of a posted form."""
        if self.refusal:
            raise UnreadableError(self.refusal)
        try:
            text = b"&".join(filter(None, (self.query, self.body))).decode()
            pairs = parse_qsl(text, keep_blank_values=True, errors="strict", max_num_fields=MAX_ARGUMENTS)
        except UnicodeDecodeError as error:
            raise UnreadableError("The request is not in UTF-8.") from error
        except ValueError as error:
            raise UnreadableError(f"A request may have {MAX_ARGUMENTS} arguments.") from error
        if len(dict(pairs)) < len(pairs):
            raise UnreadableError("An argument is repeated.")
        return dict(pairs)


async def _receive(request: Request, project: CurrentProject) -> Received:
    try:
        body, refusal = await request.body(), ""
    except HTTPException as error:
        body, refusal = b"", error.detail
    web = project.settings.web
    # The default address names a port that the server need not be on.
    address = web.url if "url" in web.model_fields_set else str(request.base_url)
    query = request.scope["query_string"]
    return Received(query, body, refusal, address.rstrip("/"), request.app.state.builds)


Incoming = Annotated[Received, Depends(_receive)]


def element(tag: str, /, *children: str, **attributes: object) -> str:
    """`children` are XML already. In an attribute's name, the first _ stands for a colon."""
    written = "".join(
        f" {name.replace('_', ':', 1)}={quoteattr(ILLEGAL_IN_XML.sub('', str(value)))}"
        for name, value in attributes.items()
    )
    return f"<{tag}{written}>{''.join(children)}</{tag}>"


def leaf(tag: str, text: object, /, **attributes: object) -> str:
    return element(tag, escape(ILLEGAL_IN_XML.sub("", str(text))), **attributes)


def xml_response(root: str) -> Response:
    return Response(f'<?xml version="1.0" encoding="UTF-8"?>\n{root}\n', media_type="text/xml")

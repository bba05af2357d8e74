"""Parts an XML reply into its envelope and its records' own bytes.

The envelope is parsed strictly, so that a cut page is never taken for a whole one.
The records are not parsed here, so that a broken one costs only itself.
"""

import codecs
import re
from dataclasses import dataclass

from lxml import etree

from concat_assets.harvest.http import BadReplyError

_PREFIX = rb"(?:[\w.-]{1,64}:)?"
_OPAQUE = rb"!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)"
_DECLARATION = re.compile(rb"<\?xml\s[^<>]*>")
_CONTROL = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_BARE_AMPERSAND = re.compile(rb"(<(?:%b))|&(?!#?\w+;)" % _OPAQUE, re.DOTALL)
_ESCAPE = re.compile(rb"<!\[CDATA\[(.*?)(?:\]\]>|\Z)|&(#x[0-9a-fA-F]{1,6}|#[0-9]{1,7}|\w+);", re.DOTALL)
_ENTITIES = {b"lt": b"<", b"gt": b">", b"amp": b"&", b"quot": b'"', b"apos": b"'"}


@dataclass(frozen=True)
class Envelope:
    root: etree._Element
    payloads: list[bytes]
    declaration: bytes

    def payload(self, holder: etree._Element | None) -> bytes:
        """What the element held, as an XML document, or nothing."""
        if holder is None or not (holder.text or len(holder)):
            return b""
        number = number_in(holder.text)
        if number is None or number >= len(self.payloads):
            raise BadReplyError("the reply is damaged where a record begins")
        data = self.payloads[number]
        if not data.startswith(b"<") or data.startswith(b"<![CDATA["):
            data = unescaped(data).strip()
        return data if not data or data.startswith(b"<?xml") else self.declaration + data


def open_envelope(body: bytes, root_names: str, holder_name: str) -> Envelope:
    """`root_names` is a pattern. Namespaces are not checked, since servers misspell them."""
    if body.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        body = _DECLARATION.sub(b"", body.decode("utf-16", "replace").encode(), count=1)
    skeleton, payloads = cut_out(body, holder_name)
    start = re.search(rb"<(%b(?:%b))(?=[\s>/])[^<>]*>" % (_PREFIX, root_names.encode()), skeleton)
    if not start:
        raise BadReplyError("the reply is not in the protocol's form")
    # Servers print warnings and timings before and after the root.
    ends = list(re.finditer(rb"</%b\s*>" % re.escape(start[1]), skeleton))
    declaration = match[0] if (match := _DECLARATION.search(skeleton, 0, start.start())) else b""
    text = _CONTROL.sub(b"", skeleton[start.start() : (ends[-1] if ends else start).end()])
    text = _BARE_AMPERSAND.sub(lambda match: match[1] or b"&amp;", text)
    try:
        root = etree.fromstring(declaration + text, etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError as error:
        raise BadReplyError(f"the reply is cut off or is not well-formed XML ({error.msg})") from None
    return Envelope(root, payloads, declaration)


def cut_out(body: bytes, name: str) -> tuple[bytes, list[bytes]]:
    """Replaces what each outermost element of this name holds by its number in the returned list."""
    tags = re.compile(rb"<(?:%b|(/?)%b%b(?:\s[^<>]*)?>)" % (_OPAQUE, _PREFIX, name.encode()), re.DOTALL)
    kept: list[bytes] = []
    payloads: list[bytes] = []
    depth = done = 0
    for tag in tags.finditer(body):
        if tag[1] is None or tag[0].endswith(b"/>"):
            continue
        depth += -1 if tag[1] else 1
        if (depth, tag[1]) == (1, b""):
            kept.append(body[done : tag.end()] + b"%d" % len(payloads))
            done = tag.end()
        elif (depth, tag[1]) == (0, b"/"):
            payloads.append(body[done : tag.start()].strip())
            done = tag.start()
    if depth:
        raise BadReplyError("the reply is cut off inside a record")
    return b"".join([*kept, body[done:]]), payloads


def unescaped(text: bytes) -> bytes:
    return _ESCAPE.sub(_unescape, text)


def _unescape(match: re.Match[bytes]) -> bytes:
    if match[2] is None:
        return match[1]
    if not match[2].startswith(b"#"):
        return _ENTITIES.get(match[2], match[0])
    code = int(match[2][2:], 16) if match[2].startswith(b"#x") else int(match[2][1:])
    return chr(code).encode(errors="replace") if code <= 0x10FFFF else match[0]


def text_of(element: etree._Element, name: str) -> str:
    """Of the first child with this name, in any namespace."""
    return (element.findtext(f"{{*}}{name}") or "").strip()


def number_in(text: str | None) -> int | None:
    return int(text) if text and re.fullmatch(r"[0-9]{1,18}", text.strip()) else None

"""MARCXML and MarcXchange, in any namespace or none, alone or inside an OAI-PMH or SRU reply.

Each record is parsed apart from its document. It therefore has no DTD, and no entity can be resolved.
"""

import re
from collections.abc import Iterable, Iterator

from lxml import etree

from concat_assets.marc.charsets import decode
from concat_assets.marc.record import Record, Subfield, new_field
from concat_assets.marc.syntaxes.pieces import (
    CutOffError,
    FileError,
    Parsed,
    RecordError,
    check_size,
    two_indicators,
)
from concat_assets.marc.writing import ILLEGAL_IN_XML

_PREFIX = rb"(?:[\w.-]{1,64}:)?"
_TOKEN = re.compile(rb"<(?:!--|!\[CDATA\[|(/?)%b(?:record|dc)(?:\s[^<>]*)?>)" % _PREFIX)
_CLOSERS = {b"<!--": b"-->", b"<![CDATA[": b"]]>"}
_LONGEST_COMMENT = 4 << 20
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)", re.DOTALL)
_MARC_PART = re.compile(rb"<%b(?:leader|controlfield|datafield)[\s>]" % _PREFIX)
_DELETED_HEADER = re.compile(rb"<%bheader\s[^<>]*status\s*=\s*.deleted" % _PREFIX)
_ROOT = re.compile(rb"<!--.*?(?:-->|\Z)|<([A-Za-z_][\w.:-]*)", re.DOTALL)
_ID = re.compile(rb"controlfield\s+tag\s*=\s*.001.\s*>([^<]*)<")
_USED_PREFIX = re.compile(r"[<\s](?!xml)([A-Za-z_][\w.-]{0,63}):[A-Za-z_]", re.ASCII)
_CHARACTER_REFERENCE = re.compile(r"&#(?:x0*(?:1[0-9a-f]|[0-8bcef])|0*(?:[0-8]|1[124-9]|2\d|3[01]));", re.I)
_BARE_AMPERSAND = re.compile(r"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!#?\w+;)", re.DOTALL)
_TAIL_BYTES = 4096


def split(chunks: Iterable[bytes]) -> Iterator[bytes]:
    rest, root, tail = b"", b"", b""
    for chunk in chunks:
        rest += chunk
        root = root or next((match[1] for match in _ROOT.finditer(rest) if match[1]), b"")
        tail = (tail + chunk).rstrip(b" \t\r\n\x00\x1a")[-_TAIL_BYTES:]
        records, rest = _whole_records(rest)
        yield from records
        check_size(len(rest))
    if root.lower() == b"html":
        raise FileError("this is a web page, not a file of records")
    if not re.search(rb"</%b\s*>|<%b(\s[^<>]*)?/>" % (re.escape(root), re.escape(root)), tail):
        raise CutOffError
    records, rest = _whole_records(rest, is_last=True)
    yield from records
    if _has_marc(rest):
        if root.rpartition(b":")[2] == b"record":
            raise CutOffError
        yield rest


def _has_marc(piece: bytes) -> bool:
    if not _MARC_PART.search(piece):
        return False
    visible = _COMMENT.sub(lambda match: b"" if match[0].endswith((b"-->", b"]]>")) else match[0], piece)
    return bool(_MARC_PART.search(visible))


def _record_tags(buffer: bytes, is_last: bool) -> Iterator[re.Match[bytes]]:
    """Those outside comments and CDATA. A comment that never closes is damage, and hides nothing."""
    skip_to, never_closed = 0, set()
    for token in _TOKEN.finditer(buffer):
        if token.start() < skip_to or token[0] in never_closed:
            continue
        if token[0] not in _CLOSERS:
            yield token
        elif (skip_to := buffer.find(_CLOSERS[token[0]], token.end())) < 0:
            if not is_last and len(buffer) - token.end() < _LONGEST_COMMENT:
                return
            never_closed.add(token[0])


def _whole_records(buffer: bytes, is_last: bool = False) -> tuple[list[bytes], bytes]:
    """The innermost record elements, since OAI-PMH and SRU call their envelopes `record` too."""
    records = []
    start, is_open = 0, False
    for token in _record_tags(buffer, is_last):
        closes = bool(token[1])
        piece = buffer[start : token.end() if closes else token.start()]
        check_size(len(piece))
        if closes and is_open:
            if not _DELETED_HEADER.search(piece, 0, 500):
                records.append(piece)
        elif _has_marc(piece):
            records.append(piece.strip())  # It has lost its start tag or its end tag.
        is_open = not closes and not token[0].endswith(b"/>")
        start = token.start() if is_open else token.end()
    return records, buffer[start:]


def parse(data: bytes, encoding: str) -> Parsed:
    element, notes = parse_element(decode(data, encoding))
    record = record_of(element)
    if not record.fields and (packed := _packed_record(element)):
        element, notes = parse_element(packed)
        record = record_of(element)
    if not record.fields:
        raise RecordError("it holds no MARC fields")
    return record, notes


def _packed_record(envelope: etree._Element) -> str:
    """SRU's recordPacking=string and Koha's ILS-DI send the record as escaped text."""
    texts = (str(text).strip() for text in envelope.itertext())
    return re.sub(r"^<\?xml[^>]*>", "", next((text for text in texts if text.startswith("<")), ""))


def parse_element(text: str) -> tuple[etree._Element, tuple[str, ...]]:
    try:
        return _element(text, text[: text.find(">")]), ()
    except (etree.XMLSyntaxError, ValueError):
        pass
    notes = []
    legal = _CHARACTER_REFERENCE.sub("", ILLEGAL_IN_XML.sub("", text))
    if legal != text:
        notes.append("control characters that XML forbids were left out")
    escaped = _BARE_AMPERSAND.sub(lambda match: match[1] or "&amp;", legal)
    if escaped != legal:
        notes.append("a bare & was read as text")
    try:
        return _element(escaped, escaped), tuple(notes)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? line \d+.*|,? use XML_PARSE_HUGE.*", "", error.msg, flags=re.DOTALL)
        raise RecordError(f"it is not well-formed XML: {cause}") from error


def _element(text: str, prefixed: str) -> etree._Element:
    """Declares the prefixes that `prefixed` uses, since the document's own declarations are gone."""
    declarations = ""
    if ":" in prefixed:
        declarations = "".join(
            [f' xmlns:{name}="urn:{name}"' for name in set(_USED_PREFIX.findall(prefixed))]
        )
    wrapper = etree.fromstring(f"<w{declarations}>{text}</w>", _PARSER)
    return wrapper[0] if len(wrapper) == 1 else wrapper


_PARSER = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True, collect_ids=False)


def record_of(element: etree._Element) -> Record:
    leader, fields = "", []
    for child in element:
        name = child.tag
        if name.endswith("datafield"):
            get = child.get
            indicators = (get("ind1") or " ")[0] + (get("ind2") or " ")[0]
            fields.append(new_field((get("tag", ""), indicators, _subfields(child), "")))
        elif name.endswith("controlfield"):
            fields.append(new_field((child.get("tag", ""), "", (), child.text or "")))
        elif name.endswith("leader"):
            leader = child.text or ""
    return Record(leader, tuple(fields))


def _subfields(datafield: etree._Element) -> tuple[Subfield, ...]:
    subfields = []
    for child in datafield:
        if not len(child):
            subfields.append(((child.get("code") or " ")[0], child.text or ""))
        elif child.tag.endswith("embeddeddata"):
            # MarcXchange's spelling of UNIMARC's embedded fields.
            for field in record_of(child).fields:
                start = field.value if field.is_control else two_indicators(field.indicators)
                subfields += [("1", field.tag + start), *field.subfields]
        else:
            subfields.append(((child.get("code") or " ")[0], "".join(map(str, child.itertext()))))
    return tuple(subfields)


def salvage_id(data: bytes) -> bytes:
    return match[1] if (match := _ID.search(data)) else b""

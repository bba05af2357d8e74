"""A union record as the elements of simple Dublin Core."""

from collections.abc import Iterator

from concat_assets.marc.entities import heading_text
from concat_assets.marc.raw import Kind
from concat_assets.marc.record import Record
from concat_assets.publish.records import PUBLIC_NAMES, book_heading
from concat_assets.web.protocols.exchange import leaf

NAMESPACE = "http://purl.org/dc/elements/1.1/"

Elements = Iterator[tuple[str, str]]

_TYPES = {
    "e": "Image", "f": "Image", "k": "Image", "g": "MovingImage", "i": "Sound", "j": "Sound",
    "r": "PhysicalObject",
}  # fmt: skip
_AUTHOR = "070"


def dublin_core(kind: Kind, record: Record, address: str) -> str:
    """The elements, with the prefix dc. `address` is the server's."""
    union_id = record.control("001").partition("-")[0]
    elements = [
        *(_book(record) if kind == "bibs" else _authority(record)),
        ("identifier", f"{address}/{PUBLIC_NAMES[kind]}/{union_id}"),
    ]
    return "".join(leaf(f"dc:{name}", text) for name, text in dict.fromkeys(elements) if text)


def _authority(record: Record) -> Elements:
    """Dublin Core describes documents, so the headings are given as the titles of the record."""
    for field in record.fields:
        if name := {"2": "title", "7": "title", "4": "subject", "5": "relation"}.get(field.tag[0]):
            yield name, heading_text(field)
        elif field.tag in ("300", "340"):
            yield "description", field.first("a")
    yield "type", "Authority record"
    yield "language", record.first("100", "a")[9:12].strip()
    for field in record.tagged("010"):
        yield from (("identifier", f"https://isni.org/isni/{isni}") for isni in field.texts("a"))
    yield from (("identifier", field.first("a")) for field in record.tagged("035"))


def _book(record: Record) -> Elements:
    yield from (("title", " : ".join(field.texts("aehi"))) for field in record.tagged("200"))
    for field in record.fields:
        if "700" <= field.tag < "730":
            wrote = field.tag[2] != "2" or _AUTHOR in field.texts("4")
            yield "creator" if wrote else "contributor", book_heading(field)
        elif field.tag == "610":
            yield from (("subject", text) for text in field.texts("a"))
        elif "600" <= field.tag < "610":
            yield "subject", book_heading(field)
        elif field.tag in ("300", "327", "330"):
            yield "description", " ".join(field.texts("a"))
    for field in record.tagged("210", "214"):
        yield from (("publisher", text) for text in field.texts("c"))
        yield "date", field.first("d")
    yield "type", _TYPES.get(record.leader[6:7], "Text")
    yield "format", record.first("215", "a")
    yield from (("language", code) for field in record.tagged("101") for code in field.texts("a"))
    yield from (("relation", field.first("a")) for field in record.tagged("225"))
    yield from (("relation", field.first("t")) for field in record.tagged("461", "463"))
    for tag, prefix, code in (("010", "urn:isbn:", "a"), ("011", "urn:issn:", "a"), ("856", "", "u")):
        yield from (
            ("identifier", prefix + text) for field in record.tagged(tag) for text in field.texts(code)
        )

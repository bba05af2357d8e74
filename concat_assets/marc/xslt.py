"""Runs a stylesheet from xslt/ over a batch of records."""

from collections.abc import Mapping, Sequence
from functools import cache

from lxml import etree

from concat_assets.marc.record import Record
from concat_assets.marc.syntaxes.marcxml import record_of
from concat_assets.marc.writing import MARCXML_NAMESPACE, to_marcxml
from concat_assets.packaged import packaged

DOCUMENT_RECORDS = 200
"""Small documents stay in the processor's cache, and keep memory flat."""


def transform(
    stylesheet_name: str, records: Sequence[Record], parameters: Mapping[str, str] | None = None
) -> list[Record]:
    """The stylesheet, such as "marc21-authorities-to-unimarc.xsl", turns a MARCXML `collection` into another.

    Parameters are passed as strings.
    """
    stylesheet = _stylesheet(stylesheet_name.removeprefix("xslt/"))
    quoted = {name: etree.XSLT.strparam(value) for name, value in (parameters or {}).items()}
    parser = etree.XMLParser(resolve_entities=False, huge_tree=True, collect_ids=False)
    results: list[Record] = []
    for start in range(0, len(records), DOCUMENT_RECORDS):
        body = "".join(map(to_marcxml, records[start : start + DOCUMENT_RECORDS]))
        document = etree.fromstring(f'<collection xmlns="{MARCXML_NAMESPACE}">{body}</collection>', parser)
        output = stylesheet(document, **quoted)  # type: ignore[arg-type]
        results += map(record_of, output.getroot().iter("{*}record"))
    return results


@cache
def _stylesheet(name: str) -> etree.XSLT:
    return etree.XSLT(etree.parse(str(packaged(f"xslt/{name}"))))

"""Simple Dublin Core, as `oai_dc:dc` or `srw_dc:dc`. It is cut from its document as MARCXML is.

The record has an empty leader and one control field per element that holds text, in the document's order.
The tag is the element's name without its prefix: `Field("title", value="Кобзар")`.
"""

import re

from concat_assets.marc.charsets import decode
from concat_assets.marc.record import Field, Record
from concat_assets.marc.syntaxes.marcxml import parse_element
from concat_assets.marc.syntaxes.pieces import Parsed, RecordError

START = re.compile(rb"<(?:[\w.-]+:)?dc[\s>]")


def parse(data: bytes, encoding: str) -> Parsed:
    element, notes = parse_element(decode(data, encoding))
    named = ((child.tag.rpartition("}")[2], "".join(map(str, child.itertext())).strip()) for child in element)
    fields = tuple(Field(name, value=text) for name, text in named if text)
    if not fields:
        raise RecordError("it holds no Dublin Core elements")
    return Record("", fields), notes

"""How each library's format writes a personal name, and the way to it from UNIMARC."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple
from unicodedata import normalize

import polars as pl

from concat_assets.marc.column_writing import written_apart
from concat_assets.marc.columns import nested
from concat_assets.marc.irbis_authorities import as_text_export
from concat_assets.marc.raw import Format
from concat_assets.marc.record import Field, Record
from concat_assets.marc.xslt import transform
from concat_assets.merge.fields import letters_of
from concat_assets.updates.edits import differences

STYLESHEET = "unimarc-authorities-to-marc21.xsl"


class Layout(NamedTuple):
    heading_tag: str
    name_parts: tuple[str, str, str]
    """The subfield codes of the name itself, of its qualifiers and of its dates."""
    book_tags: tuple[str, ...]
    """The fields of a book that name a person."""
    link_code: str

    @property
    def name_codes(self) -> str:
        return "".join(self.name_parts)


LAYOUTS: dict[Format, Layout] = {
    "unimarc": Layout("200", ("abgd", "c", "f"), ("600", "700", "701", "702"), "3"),
    "marc21": Layout("100", ("abq", "cg", "d"), ("100", "600", "700"), "0"),
    "irbis": Layout("210", ("abgd", "c1", "f"), ("600", "700", "701", "702", "961"), "3"),
}

_IRBIS_TAGS = {"200": "210", "400": "410", "500": "510", "700": "710"} | {
    tag: tag for tag in ("010", "035", "300", "340", "810")
}
_FILING_MARKS = dict.fromkeys([0x88, 0x89, 0x98, 0x9C])


def editable(record: Record, format: Format) -> Record:
    return Record(record.leader, tuple(map(as_text_export, record.fields))) if format == "irbis" else record


def from_unimarc(records: Sequence[Record], format: Format) -> list[list[Field]]:
    """The fields that have a place in the format."""
    if format == "marc21":
        return [list(each.fields) for each in transform(STYLESHEET, records, {"frame": "no"})]
    if format == "irbis":
        return [[_in_irbis(field) for field in each.fields if field.tag in _IRBIS_TAGS] for each in records]
    return [list(each.fields) for each in records]


def _in_irbis(field: Field) -> Field:
    direct_order = (("9", "0"),) if field.indicators == " 0" and field.tag != "300" else ()
    # IRBIS has no way to write its delimiter as text.
    texts = tuple((code, text.replace("^", " ")) for code, text in field.without("78").subfields)
    return Field(_IRBIS_TAGS[field.tag], "  ", texts + direct_order)


def words_of(field: Field) -> Hashable:
    """Equal for fields that differ only in case, punctuation, indicators and control subfields."""
    words = sorted([letters_of(text) for code, text in field.subfields if code.isalpha()])
    return field.tag, letters_of(field.value), tuple(words)


def renamed(field: Field, name: Field, format: Format) -> Field:
    """With the name of another field. Links, relators and local subfields stay where they are."""
    codes = LAYOUTS[format].name_codes
    old = [pair for pair in field.subfields if pair[0] in codes]
    new = [pair for pair in name.subfields if pair[0] in codes]
    if not new or old == new or (len(old) == len(new) and _spelling(old, format) == _spelling(new, format)):
        return field
    start = field.subfields.index(old[0]) if old else len(field.subfields)
    rest = [pair for pair in field.subfields[start:] if pair[0] not in codes]
    if format == "marc21" and old:
        new[-1] = (new[-1][0], _ending_like(new[-1][1], old[-1][1].rstrip()))
    indicators = list(field.indicators)
    form = 0 if format == "marc21" else 1
    if name.indicators[form] in "01":
        indicators[form] = name.indicators[form]
    return Field(field.tag, "".join(indicators), (*field.subfields[:start], *new, *rest), field.value)


def _ending_like(text: str, old: str) -> str:
    """The comma before a relator, or the full stop that ends a book's field."""
    mark = old[-1:]
    is_punctuation = mark == "," or (mark == "." and len(old.split()[-1].split(".")[-2]) > 1)
    return text + mark if is_punctuation and not text.endswith(("-", mark)) else text


def _spelling(subfields: list[tuple[str, str]], format: Format) -> list[tuple[str, str]]:
    """It is no improvement to lose filing marks, or to have MARC 21's punctuation made anew."""
    marks = " ,.()" if format == "marc21" else ""
    return sorted(
        (code.replace("1", "c"), normalize("NFC", text).translate(_FILING_MARKS).strip(marks))
        for code, text in subfields
    )


def in_utf8(record: Record, format: Format) -> Record:
    """MARC 21 names its character set in the leader."""
    if format != "marc21":
        return record
    leader = record.leader.ljust(24)
    return Record(f"{leader[:9]}a{leader[10:]}", record.fields)


def improved_columns(pairs: Sequence[tuple[Record, Record]], format: Format) -> dict[str, pl.Series]:
    """The columns changes, document and iso2709 for harvested records and their improved forms."""
    shown: Callable[[Field], str] = _irbis_line if format == "irbis" else Field.__str__
    counts, befores, afters = [], [], []
    for harvested, improved in pairs:
        edits = differences(harvested, improved)
        counts.append(len(edits))
        for before, after in edits:
            befores.append(shown(before) if before else None)
            afters.append(shown(after) if after else None)
    changes = pl.DataFrame({"before": befores, "after": afters}, {"before": pl.String, "after": pl.String})
    changed = [place for place, count in enumerate(counts) if count]
    documents, binaries = _written([in_utf8(pairs[place][1], format) for place in changed], format)
    written = dict(zip(changed, zip(documents, binaries, strict=True), strict=True))
    rows = [written.get(place, (None, None)) for place in range(len(pairs))]
    return {
        "changes": pl.Series(nested(changes.to_struct().to_arrow(), counts)),
        "document": pl.Series([document for document, _ in rows], dtype=pl.String),
        "iso2709": pl.Series([binary for _, binary in rows], dtype=pl.Binary),
    }


def _written(records: Sequence[Record], format: Format) -> tuple[list[str], list[bytes | None]]:
    if format != "irbis":
        return written_apart(records)
    return ["\r\n".join([*map(_irbis_line, each.fields), "*****"]) for each in records], [None] * len(records)


def _irbis_line(field: Field) -> str:
    text = field.value + "".join(f"^{code.upper()}{text}" for code, text in field.subfields)
    return f"#{field.tag.lstrip('0') or 0}: {' '.join(text.splitlines())}"

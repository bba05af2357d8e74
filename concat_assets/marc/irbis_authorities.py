"""IRBIS personal authorities (the ATHRA database) as UNIMARC.

There 210, 410, 510 and 710 are persons, although UNIMARC keeps those tags for corporate bodies.
"""

from concat_assets.marc.record import Field, Record, Subfield
from concat_assets.marc.syntaxes.irbis import irbis_field

_HEADINGS = {"210": "200", "410": "400", "510": "500", "710": "700"}
_HEADING_CODES = {"3": "3", "5": "5", "7": "7", "8": "8", "a": "a", "b": "b", "g": "g", "d": "d", "c": "c",
                  "1": "c", "f": "f"}  # fmt: skip
_HEADING_ORDER = "3578abgdcf"
# The UNIMARC tag, its indicators, and the subfields that it has.
_OTHERS = {
    "010": ("010", "  ", "ayz"),
    "035": ("035", "  ", "az"),
    "300": ("300", "0 ", "a"),
    "305": ("305", "0 ", "ab"),
    "340": ("340", "  ", "a"),
    "801": ("801", " 0", "abc"),
    "810": ("810", "  ", "ab"),
    "815": ("815", "  ", "a"),
    "830": ("830", "  ", "a"),
    "835": ("835", "  ", "abd"),
    "910": ("340", "  ", "p"),
}
_RECORD_KINDS = {"REF": "y", "EXP": "z"}


def irbis_to_unimarc(record: Record) -> tuple[Record, list[tuple[str, str]]]:
    """Also gives the tag and code of each subfield that found no place."""
    fields: list[Field] = []
    left: list[tuple[str, str]] = []
    kind = "x"
    for source in map(as_text_export, record.fields):
        if source.tag == "920":
            kind = _RECORD_KINDS.get(source.value.strip().upper(), "x")
        elif source.tag in ("001", "005") and source.is_control:
            fields.append(source)
        else:
            field, unused = _heading(source) if source.tag in _HEADINGS else _other(source)
            fields += [field] if field.subfields else []
            left += [(source.tag, code) for code in unused]
    fields.sort(key=lambda field: field.tag)
    return Record(f"00000{record.leader[5:6] or 'n'}{kind}", tuple(_with_language(fields, kind))), left


def as_text_export(field: Field) -> Field:
    """ISO 2709 exports keep ^ as text or turn it into the delimiter, and may have codes in capitals."""
    if field.is_control:
        return irbis_field(field.tag, field.value.strip()) if field.tag >= "010" else field
    return field._replace(subfields=tuple((code.lower(), text) for code, text in field.subfields))


def _subfields(source: Field) -> list[Subfield]:
    """Text that stands outside any subfield is the field's main text."""
    pairs = source.subfields if source.first("a") else (("a", source.value), *source.subfields)
    return [(code, text.strip()) for code, text in pairs if text.strip()]


def _heading(source: Field) -> tuple[Field, list[str]]:
    subfields: list[Subfield] = []
    unused = []
    for code, text in _subfields(source):
        target = _HEADING_CODES.get(code)
        if target and (target == "c" or all(target != taken for taken, _ in subfields)):
            subfields.append((target, text))
        elif code != "9":
            unused.append(code)
    if not any(code.isalpha() for code, _ in subfields):
        return Field(source.tag), [code for code, _ in _subfields(source)]
    subfields.sort(key=lambda subfield: _HEADING_ORDER.index(subfield[0]))
    return Field(_HEADINGS[source.tag], f" {_form_of_name(source)}", tuple(subfields)), unused


def _form_of_name(source: Field) -> str:
    """0 for a name entered under a forename, 1 for one under a surname."""
    if (stated := source.first("9").strip()) in ("0", "1"):
        return stated
    return "1" if source.first("b") or (source.first("g") and not source.first("d")) else "0"


def _other(source: Field) -> tuple[Field, list[str]]:
    tag, indicators, codes = _OTHERS.get(source.tag, (source.tag, "", ""))
    if source.is_control and "a" not in codes:
        return Field(tag), [""]
    pairs = _subfields(source)
    kept = tuple(pair for pair in pairs if pair[0] in codes)
    return Field(tag, indicators, kept), [code for code, _ in pairs if code not in codes]


def _with_language(fields: list[Field], kind: str) -> list[Field]:
    """Starts a field 100 where the heading names its language. The rest of it is filled in later."""
    language = next((field.first("8")[:3] for field in fields if field.tag == "200"), "")
    if len(language) < 3:
        return fields
    changed = next((field.value[:8] for field in fields if field.tag == "005"), "")
    coded = Field("100", "  ", (("a", f"{changed:8}{'a' if kind == 'x' else 'x'}{language}"),))
    return sorted([*fields, coded], key=lambda field: field.tag)

"""What a UNIMARC authority record is about, and how its headings are shown."""

from concat_assets.marc.record import Field, Record

PERSON = "a"
SUBDIVISIONS = "jxyz"

_OTHER_PERSONS_OF_A_BOOK = ("701", "702")
_NAME_AND_TITLE, _SUBJECT = "h", "j"
_TYPES = {
    "200": PERSON, "210": "b", "215": "c", "216": "d", "217": "d", "220": "e", "230": "f", "231": "f",
    "232": "f", "235": "g", "240": "h", "241": "h", "242": "h", "243": "h", "245": "i", "250": "j",
    "260": "k", "280": "l",
}  # fmt: skip


def heading_field(record: Record) -> Field | None:
    """The first 2XX that holds any text."""
    for field in record.fields:
        if field.tag[:1] == "2" and any(code.isalpha() and text.strip() for code, text in field.subfields):
            return field
    return None


def entity_type(record: Record) -> str:
    """The right leader/09, or an empty string if there is no heading. An unknown 2XX counts as a subject."""
    heading = heading_field(record)
    if heading is None:
        return ""
    if heading.tag == "200":
        codes = {code for code, text in heading.subfields if text.strip()}
        if "t" in codes:
            return _NAME_AND_TITLE
        if not codes.isdisjoint(SUBDIVISIONS):
            return _SUBJECT
    return _TYPES.get(heading.tag, _SUBJECT)


def heading_text(field: Field) -> str:
    """Any 2XX, 4XX, 5XX or 7XX as readers see it: "Шевченко, Тарас Григорович, 1814-1861"."""
    if field.tag[1:] == "00" or field.tag in _OTHER_PERSONS_OF_A_BOOK:
        name = _personal_name(field)
    else:
        name = _joined([(code, text) for code, text in field.subfields if code.isalpha()], field.tag)
    return " -- ".join(filter(None, [name, *_texts(field, SUBDIVISIONS)]))


def _texts(field: Field, codes: str) -> list[str]:
    return list(dict.fromkeys(filter(None, (text.strip(" ,") for text in field.texts(codes)))))


def _personal_name(field: Field) -> str:
    forenames = [text.strip("()") for text in _texts(field, "g")] or _texts(field, "b")
    name = ", ".join([*_texts(field, "a"), *forenames[:1]])
    name = " ".join([name, *_texts(field, "d")]).strip()
    if qualifiers := [text.removeprefix("(").removesuffix(")") for text in _texts(field, "c")]:
        name += f" ({'; '.join(qualifiers)})"
    name = ", ".join(filter(None, [name, *(text.strip("() ") for text in _texts(field, "f"))]))
    return _sentences([name, *_texts(field, "t")])


def _joined(subfields: list[tuple[str, str]], tag: str) -> str:
    """Parts of a name or title follow a full stop, and the additions to a body's name stand in brackets."""
    bracketed = {"10": "cdef", "20": "cdf"}.get(tag[1:], "")
    parts: list[str] = []
    additions: list[str] = []
    for code, text in subfields:
        if code not in SUBDIVISIONS and (text := text.strip(" ,")):
            (additions if code in bracketed else parts).append(text)
    brackets = f" ({'; '.join(text.strip('()') for text in additions)})" if additions else ""
    return (_sentences(parts) + brackets).strip()


def _sentences(parts: list[str]) -> str:
    return " ".join(
        [*(part if part.endswith(".") else f"{part}." for part in parts[:-1] if part), *parts[-1:]]
    )

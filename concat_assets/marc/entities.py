"""What a UNIMARC authority record is about, and how its headings are shown."""

from concat_assets.marc.record import Field, Record

PERSON = "a"
SUBDIVISIONS = "jxyz"

_OTHER_PERSONS_OF_A_BOOK = ("701", "702")
_BEYOND_A_NAME = {"t", *SUBDIVISIONS}
_NAME_AND_TITLE, _SUBJECT = "h", "j"
_TYPES = {
    "200": PERSON, "210": "b", "215": "c", "216": "d", "217": "d", "220": "e", "230": "f", "231": "f",
    "232": "f", "235": "g", "240": "h", "241": "h", "242": "h", "243": "h", "245": "i", "250": "j",
    "260": "k", "280": "l",
}  # fmt: skip


def heading_field(record: Record, tag: str = "2") -> Field | None:
    """The first 2XX that holds any text, or the first such field with another tag."""
    for field in record.fields:
        if field.tag.startswith(tag):
            for code, text in field.subfields:
                if code.isalpha() and text.strip():
                    return field
    return None


def entity_type(record: Record) -> str:
    """The right leader/09, or an empty string if there is no heading. An unknown 2XX counts as a subject."""
    heading = heading_field(record)
    if heading is None:
        return ""
    if heading.tag == "200" and not _BEYOND_A_NAME.isdisjoint(dict(heading.subfields)):
        codes = [code for code, text in heading.subfields if code in _BEYOND_A_NAME and text.strip()]
        if "t" in codes:
            return _NAME_AND_TITLE
        if codes:
            return _SUBJECT
    return _TYPES.get(heading.tag, _SUBJECT)


def heading_text(field: Field) -> str:
    """Any 2XX, 4XX, 5XX or 7XX as readers see it: "Шевченко, Тарас Григорович, 1814-1861"."""
    texts = _distinct_texts(field)
    if field.tag[1:] == "00" or field.tag in _OTHER_PERSONS_OF_A_BOOK:
        name = _personal_name(texts)
    else:
        name = _joined([(code, text) for code, text in field.subfields if code.isalpha()], field.tag)
    return " -- ".join(filter(None, [name, *texts["x"]])) if "x" in texts else name


def _distinct_texts(field: Field) -> dict[str, list[str]]:
    """By subfield code, with all the subdivisions under x."""
    texts: dict[str, list[str]] = {}
    for code, text in field.subfields:
        if code > "9" and (text := text.strip(" ,")):
            code = "x" if code in SUBDIVISIONS else code
            if code not in texts:
                texts[code] = [text]
            elif text not in texts[code]:
                texts[code].append(text)
    return texts


def _personal_name(texts: dict[str, list[str]]) -> str:
    forenames = [texts["g"][0].strip("()")] if "g" in texts else texts.get("b", [])[:1]
    name = ", ".join(texts.get("a", []) + forenames)
    name = " ".join([name, *texts["d"]]).strip() if "d" in texts else name.strip()
    if "c" in texts:
        name += f" ({'; '.join(text.removeprefix('(').removesuffix(')') for text in texts['c'])})"
    for text in texts.get("f", ()):
        if dates := text.strip("() "):
            name = f"{name}, {dates}" if name else dates
    return _sentences([name, *texts["t"]]) if "t" in texts else name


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

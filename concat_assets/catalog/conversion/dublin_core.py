"""Simple Dublin Core to UNIMARC. Its elements are loose text, so their shape decides where they go."""

import re
from collections.abc import Iterator

from concat_assets.catalog.conversion.coded import general_data, leader
from concat_assets.catalog.conversion.origins import MARK
from concat_assets.catalog.description.book import isbns
from concat_assets.marc.record import Field, Record, Subfield
from concat_assets.names.languages import language_code
from concat_assets.names.personal import LONGEST_NAME

_PLAIN = {
    "subject": "610",
    "description": "330",
    "coverage": "610",
    "rights": "310",
    "source": "324",
    "relation": "311",
    "type": "608",
}
_DATES = re.compile(r"[,\s(]+(\d{3,4}\??\s*[-–—]\s*(?:\d{3,4}\??|\.+)?)\)?\.?\s*$")
_INITIALS = r"(?:[^\W\d]\.[\s-]*)+"
_BODY = re.compile(
    r"\b(univers|institut|societ|librar|minist|academ|associat|council|committee|museum|"
    r"університет|университет|інститут|институт|бібліотек|библиотек|міністерств|министерств|академ|товариств)",
    re.IGNORECASE,
)


def from_dublin_core(record: Record, language: str) -> Record:
    def values(name: str) -> list[str]:
        return [" ".join(field.value.split()) for field in record.tagged(name)]

    titles = values("title")
    # A repository also lists the days on which it took the item in; the year of publication is the earliest.
    dates = sorted(year[0] for text in values("date") if (year := re.search(r"\d{4}", text)))[:1]
    imprint = [pair for text in values("publisher") for pair in _publisher(text)] + [("d", d) for d in dates]
    languages = filter(None, (language_code(re.split("[-_]", text)[0]) for text in values("language")))
    fields = [
        general_data("".join(dates), "".join(titles[:1]), language),
        Field("101", "0 ", tuple(("a", code) for code in dict.fromkeys(languages))),
        *(Field("200", "1 ", (("a", title),)) for title in titles[:1]),
        *(Field("517", "1 ", (("a", title),)) for title in titles[1:]),
        Field("210", "  ", tuple(imprint)),
        *(Field("215", "  ", (("a", text),)) for text in values("format") if re.search(r"\d ?[pс]", text)),
        *(Field(tag, "  ", (("a", text),)) for name, tag in _PLAIN.items() for text in values(name)),
        *(field for text in values("identifier") for field in _identifier(text)),
        *(_name(text, "creator", n) for n, text in enumerate(values("creator"), 1)),
        *(_name(text, "contributor", n) for n, text in enumerate(values("contributor"), 1)),
    ]
    level = "a" if any("article" in text.lower() for text in values("type")) else "m"
    return Record(leader(level), tuple(sorted(fields, key=lambda field: field.tag)))


def _publisher(text: str) -> list[Subfield]:
    place, _, name = text.rpartition(": ")
    return [(code, part.strip()) for code, part in (("a", place), ("c", name)) if part.strip()]


def _identifier(text: str) -> Iterator[Field]:
    if re.match("(https?|ftp)://", text):
        yield Field("856", "4 ", (("u", text),))
    elif doi := re.match(r"(?i:doi:\s*)?(10\.\d{4,}/\S+)", text):
        yield Field("017", "70", (("a", doi[1]), ("2", "doi")))
    elif found := isbns(text):
        yield from (Field("010", "  ", (("a", number),)) for number in found)
    else:
        yield Field("035", "  ", (("a", text),))


def _name(text: str, element: str, occurrence: int) -> Field:
    rank = 2 if element == "contributor" else int(occurrence > 1)
    mark = (MARK, f"{element}/{occurrence}")
    if _BODY.search(text):
        return Field(f"71{rank}", "02", (("a", text), mark))
    if len(text) > LONGEST_NAME:
        return Field(f"70{rank}", " 0", (("a", text), mark))
    name, dates, _ = [*_DATES.split(text), "", ""][:3]
    surname, comma, forenames = name.partition(",")
    if not comma:
        if trailing := re.fullmatch(rf"(.{{2,}}?)\s+({_INITIALS})", name):
            surname, forenames = trailing.groups()
        else:
            forenames, _, surname = name.rpartition(" ")
    parts = [(code, part.strip()) for code, part in zip("abf", (surname, forenames, dates), strict=True)]
    return Field(f"70{rank}", " 1" if forenames else " 0", (*(pair for pair in parts if pair[1]), mark))

"""A spreadsheet's cell as the personal name headings that it may stand for."""

import re

from concat_assets.marc.record import Field
from concat_assets.names.heading import Heading
from concat_assets.names.personal import clean_name
from concat_assets.names.words import is_particle


def readings(text: str, birth: str, death: str) -> list[Heading]:
    """Without a comma or initials, the surname may come first or last, so both are tried."""
    field = clean_name(Field("200", " 1", (("a", text),))).field
    if any(years := [_year(birth), _year(death)]):
        field = field._replace(subfields=(*field.without("f").subfields, ("f", "-".join(years))))
    words = field.first("a").split()
    fields = [field]
    if len(words) > 1 and not field.texts("bg"):
        names = [place for place, word in enumerate(words) if not is_particle(word)] or [0]
        first, rest = names[0] + 1, field.without("a").subfields
        last = names[-2] + 1 if len(names) > 1 else 0
        divisions = [(words[:first], words[first:]), (words[last:], words[:last]), (words[-1:], words[:-1])]
        fields += [
            Field("200", " 1", (("a", " ".join(surname)), ("g", " ".join(forenames)), *rest))
            for surname, forenames in divisions
            if forenames
        ]
    headings = (clean_name(each).heading for each in fields)
    return list(dict.fromkeys(heading for heading in headings if heading.entry_element))


def _year(text: str) -> str:
    """Of a year or a whole date."""
    found = re.search(r"\d{3,4}", text)
    return found[0] if found else ""

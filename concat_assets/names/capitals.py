"""Headings typed in capitals, often with the whole name in $a."""

import re

from concat_assets.marc.record import Field
from concat_assets.names.initials import is_initial, only_initials
from concat_assets.names.scripts import CYRILLIC, GREEK, LATIN, script_of
from concat_assets.names.subfields import added, edited, replaced
from concat_assets.names.words import is_particle, is_patronymic

_WORD = re.compile(r"[^\W\d_]+(?:['\u0300-\u036fʹʼʻ]+[^\W\d_]*)*")


def in_capitals(text: str) -> bool:
    return (
        text.isupper()
        and script_of(text) in (LATIN, CYRILLIC, GREEK)
        and any(len(word) > 1 and not is_initial(word) for word in text.split())
    )


def unsplit_name(field: Field) -> tuple[str, str, bool]:
    """For capitals in $a that hold surname and forenames: the two, and whether the division is sure."""
    entry = field.first("a")
    if not in_capitals(entry) or field.indicators[1:] == "0" or field.texts("bgd"):
        return entry, "", True
    words = entry.split()
    first = next((place for place, word in enumerate(words) if not is_particle(word)), 0) + 1
    names = [word for word in words[first:] if not is_particle(word) and not is_initial(word)]
    # With two more words and no patronymic, the middle one may belong to either side.
    sure = len(names) < 2 or (len(names) == 2 and is_patronymic(names[1]))
    return " ".join(words[:first]), " ".join(words[first:]), sure


def capitals_mended(field: Field) -> Field:
    if not any(map(str.isupper, field.texts("ag"))) and not in_capitals(field.first("b")):
        return field
    surname, forenames, sure = unsplit_name(field)
    if not sure:
        return field
    if forenames:
        field = added(replaced(field, "a", surname), "b" if only_initials(forenames) else "g", forenames)
    # A short name that stands alone may be an acronym, such as JR or RZA.
    if len(surname) > 4 or (field.texts("bgd") and len(surname) > 1):
        field = edited(field, "a", lambda text: capitalised(text) if in_capitals(text) else text)
    # Up to three capitals in $b are initials that lack their stops.
    field = edited(field, "b", lambda text: forenames_capitalised(text) if len(text) > 3 else text)
    return edited(field, "g", forenames_capitalised)


def capitalised(text: str) -> str:
    return _WORD.sub(lambda found: _word_capitalised(found[0]), text)


def forenames_capitalised(text: str) -> str:
    if not in_capitals(text):
        return text
    first, *others = capitalised(text).split()
    return " ".join(
        [first, *(word.lower() if is_particle(word) and len(word) > 1 else word for word in others)]
    )


def _word_capitalised(word: str) -> str:
    if re.fullmatch(r"[IVX]{2,}", word) and word != "XI":
        return word
    # O'Brien and Д'Аламбер, but В'ячеслав.
    if prefix := re.match(r"[ODLОД]'(?![ЯЮЄЇ])(?=..)|MC(?=...)", word):
        return prefix[0].capitalize() + word[prefix.end() :].capitalize()
    return word.capitalize()

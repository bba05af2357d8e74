"""Recognises at a glance the name that needs no mending, as most do. It spares them two dozen rules."""

import re
from functools import lru_cache

from concat_assets.marc.record import Field
from concat_assets.names.dates import date_fault
from concat_assets.names.initials import initials_of
from concat_assets.names.words import has_title


def _pattern(capital: str, small: str) -> re.Pattern[str]:
    word = f"[{capital}][{small}]+(?:-[{capital}][{small}]+)?"
    names, initials = f"{word}(?: {word})*", rf"[{capital}]\.(?:[ -][{capital}]\.)*"
    return re.compile(
        rf"\$a(?P<surname>{word})"
        rf"(?:\$b(?P<rest>{names})|\$b(?P<initials>{initials})(?:\$g(?P<forenames>{names}))?)?"
        r"(?:\$f(?P<dates>[0-9]{4}-(?:[0-9]{4}|\.{4})?))?"
    )


_CYRILLIC = _pattern("А-ЯЁЄІЇҐ", "а-яёєіїґ")
_LATIN = _pattern("A-ZÀ-ÖØ-ÞČŁŠŽ", "a-zß-öø-ÿāčēīłńšūž")


def is_plain(field: Field) -> bool:
    """Indicators aside."""
    parts = ["$" + code + text for code, text in field.subfields if not code.isdigit()]
    line = "".join(parts)
    found = _CYRILLIC.fullmatch(line) or _LATIN.fullmatch(line)
    if not found or line.count("$") != len(parts):
        return False
    surname, rest, initials, forenames, dates = found.groups("")
    if forenames and (initials != initials_of(forenames) or surname in forenames):
        return False
    return not _titled(rest or forenames) and not (dates and date_fault(dates))


@lru_cache(maxsize=100_000)
def _titled(forenames: str) -> bool:
    return has_title(forenames)

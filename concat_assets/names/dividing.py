"""Divides a name that was typed whole into $a."""

import re

from concat_assets.marc.record import Field
from concat_assets.names.initials import initials_of, is_initial, only_initials, spaced
from concat_assets.names.scripts import CYRILLIC, script_of
from concat_assets.names.subfields import added, replaced
from concat_assets.names.text import folded
from concat_assets.names.words import has_title, is_particle, is_patronymic

_GLUED_INITIAL = re.compile(r"(?<=[^\W\d_]{2})(?=[^\W\d_]\.)")


def run_together(field: Field) -> Field:
    """Forenames or initials typed into $a, where a comma, a stop or a patronymic shows the division."""
    entry, rest = field.first("a"), field.first("b")
    surname, forenames = _divided(entry, field.indicators[1:] == "0")
    if not forenames:
        surname, forenames = _divided_as_elsewhere(field)
    if not forenames:
        return field
    if forenames[0].islower() and not is_particle(forenames.split()[0]):
        return added(replaced(field, "a", surname), "c", forenames)
    code = "b" if only_initials(spaced(forenames)) or not initials_of(forenames) else "g"
    if code == "g" and rest and not only_initials(rest):
        return field
    if folded(field.first(code)) not in ("", folded(forenames)):
        return field
    return replaced(replaced(field, "a", surname), code, field.first(code) or forenames)


def _divided(entry: str, direct: bool) -> tuple[str, str]:
    surname, comma, forenames = entry.replace("،", ",", 1).partition(",")
    if comma:
        forenames = forenames.strip()
        named = not direct or forenames[:1].islower() or only_initials(spaced(forenames))
        titled = has_title(forenames) and not direct
        return (surname.strip(), forenames) if surname and (named or titled) else (entry, "")
    if " " not in entry and "." not in entry:
        return entry, ""
    glued = next((found.start() for found in _GLUED_INITIAL.finditer(entry) if _case_rises(entry, found)), 0)
    words = spaced(f"{entry[:glued]} {entry[glued:]}".strip()).split()
    short = [is_initial(word) and len(word.partition(".")[0]) <= 2 for word in words]
    if len(words) == 3 and not direct and is_patronymic(words[2]) and not is_patronymic(words[1]):
        return words[0], " ".join(words[1:])
    # One letter may be part of the name, as in Malcolm X.
    doubtful = "." not in entry or (direct and script_of(entry) != CYRILLIC)
    if not any(short) or all(short) or (doubtful and sum(short) < 2):
        return entry, ""
    first = short.index(True)
    if first and all(short[first:]):
        return " ".join(words[:first]), " ".join(words[first:])
    if not direct and all(short[:-1]):
        return words[-1], " ".join(words[:-1])
    return entry, ""


def _divided_as_elsewhere(field: Field) -> tuple[str, str]:
    """$a ends with forenames that $g gives again, or in capitals with those that $b abbreviates."""
    entry, rest = field.first("a"), field.first("b")
    surname, _, others = entry.partition(" ")
    repeated = "" != folded(others) == folded(field.first("g"))
    abbreviated = entry.isupper() and not field.first("g") and initials_of(others) == spaced(rest) != ""
    return (surname, others) if (repeated or abbreviated) and not is_particle(surname) else (entry, "")


def _case_rises(text: str, found: re.Match[str]) -> bool:
    return text[found.start() - 1].islower() and text[found.start()].isupper()

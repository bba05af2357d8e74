"""Initials: how they are spaced, how they are made from forenames, and whether the two agree."""

import re
from functools import lru_cache

from concat_assets.names.text import folded
from concat_assets.names.words import is_generation, is_particle

_LETTER = r"[^\W\d_][\u0300-\u036f\ufe20-\ufe23]*"
_ABBREVIATION = re.compile(rf"(?:{_LETTER}){{1,4}}\.|{_LETTER}")
_UNSPACED = re.compile(r"(?<=[^\W\d_]\.)(?=[^\W\d_])")
_STRAY = re.compile(r"(?<=[^\W\d_]) ?[.,]{1,3}(?=[ -]|$|[^\W\d_])")


@lru_cache(maxsize=100_000)
def is_initial(word: str) -> bool:
    """Т., Дж., Ж.-П. or a lone capital."""
    parts = word.split("-")
    return parts[0][:1].isupper() and all(_ABBREVIATION.fullmatch(part) for part in parts)


@lru_cache(maxsize=100_000)
def only_initials(text: str) -> bool:
    """Particles may stand among them, as in "L. van"."""
    words = [word for word in text.split() if not (word.islower() and is_particle(word))]
    return bool(words) and all(map(is_initial, words))


@lru_cache(maxsize=20_000)
def spaced(text: str) -> str:
    """Т.Г and Т,Г. become Т. Г. Among full names only the spaces are put right."""
    if re.fullmatch(r"(?:[а-яёєіїґ]\.[ -]?){2,3}", text):
        text = text.upper()
    dotted = _UNSPACED.sub(" ", _STRAY.sub(".", text))
    if only_initials(dotted) and all(len(part) <= 3 for part in re.split("[ -]", dotted) if "." in part):
        return re.sub(r"(?<![^ -])([^\W\d_])(?![^ -])", _dotted_capital, dotted)
    return _UNSPACED.sub(" ", text)


@lru_cache(maxsize=100_000)
def initials_of(forenames: str) -> str:
    """Particles give none. Scripts without capitals give none at all."""
    made = []
    for word in forenames.split():
        letters = [letter for part in word.split("-") if (letter := _initial(part))]
        if letters:
            made.append("-".join(letters))
    return " ".join(made)


@lru_cache(maxsize=100_000)
def agree(initials: str, forenames: str) -> bool:
    """Whether the two say the same as far as the shorter goes."""
    shorts = _parts(initials)
    return any(
        all(map(_abbreviates, shorts, names)) or all(map(_abbreviates, _parts(initials, True), names))
        for names in (_parts(forenames), _parts(forenames, True), _first_parts(forenames))
    )


@lru_cache(maxsize=100_000)
def fullest(rest: str, forenames: str) -> str:
    """$b and $g as one: Т. Г. with Тарас is Тарас Г., and W. R. with Richard is W. Richard."""
    waiting = forenames.split()
    if rest == initials_of(forenames) or len(_parts(forenames)) >= len(_parts(rest)):
        return forenames
    merged = []
    for word in rest.split():
        matches = waiting and _abbreviates(folded(word).partition(" ")[0], folded(waiting[0]))
        merged.append(waiting.pop(0) if matches else word)
    if not waiting:
        return " ".join(merged)
    return forenames if only_initials(rest) else rest


def _dotted_capital(found: re.Match[str]) -> str:
    return found[1] + "." if found[1].isupper() else found[1]


def _initial(part: str) -> str:
    if is_generation(part):
        return ""
    if is_initial(part):
        return part.rstrip(".") + "."
    # The first capital, since d'Arcy and ʻAbd begin with something else.
    return next((letter + "." for letter in part if letter.isupper()), "")


def _parts(text: str, skip_particles: bool = False) -> list[str]:
    """Lower-case words are left out, and on request capitalised particles too."""
    parts = [part for part in re.split("[ -]", text) if not part.islower()]
    return [key for part in parts if not (skip_particles and is_particle(part)) and (key := folded(part))]


def _first_parts(text: str) -> list[str]:
    return _parts(" ".join(word.partition("-")[0] for word in text.split()))


def _abbreviates(short: str, name: str) -> bool:
    """Вл. and Wm. both keep the first letter and the order of the others."""
    letters = iter(name)
    return short[:1] == name[:1] and all(letter in letters for letter in short)

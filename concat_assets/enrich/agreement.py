"""Whether a heading and an outside name are one name, in any script.

An identifier already ties the two, so this is more lenient than matching. It must still tell relatives apart.
"""

import re
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple
from unicodedata import category

from rapidfuzz.distance import Levenshtein

from concat_assets.enrich.identity import Identity, OutsideName
from concat_assets.names.heading import Heading
from concat_assets.names.keys.forenames import forename, patronymic
from concat_assets.names.keys.initials import letter, possible_initials
from concat_assets.names.keys.sounds import sounds
from concat_assets.names.keys.words import MAX_WORD, MAX_WORDS
from concat_assets.names.text import composed
from concat_assets.names.words import is_particle, is_patronymic

LEAST_LIKENESS = 0.72

Words = tuple[str, ...]
_NUMERAL = re.compile(r"\b(?:[IVXІХ]{2,}\b|(?<=\w\w )[IVXІХ]$)")
_WORD = re.compile(rf"[^\W_]{{1,{MAX_WORD}}}")
_UNSPOKEN = ("Lm", "Mn", "Mc", "Me")
_LATIN_NUMERAL = str.maketrans("ІХ", "IX")


class Fit(Enum):
    NONE = auto()
    CLASH = auto()
    """The same name, but with another patronymic or numeral."""
    AGREES = auto()
    FULLY = auto()
    """The patronymic or numeral agrees too."""


class Name(NamedTuple):
    surname: Words
    """All the words of a name that is not divided."""
    forenames: Words
    numeral: str = ""

    @property
    def reversed(self) -> "Name":
        return Name(self.forenames, self.surname, self.numeral)


@lru_cache(maxsize=100_000)
def words_of(text: str | None) -> Words:
    """As keys.words.name_words and without_particles give them for a column."""
    bare = "".join(each for each in composed(text or "").lower() if category(each) not in _UNSPOKEN)
    words = _WORD.findall(re.sub("['’‘`]", "", bare))[:MAX_WORDS]
    return tuple(word for word in words if not is_particle(word)) or tuple(words)


def name_of(heading: Heading) -> Name:
    return Name(words_of(heading.entry_element), words_of(heading.forenames), heading.numeral or "")


@lru_cache(maxsize=100_000)
def outside_name(name: OutsideName) -> Name:
    numeral = _NUMERAL.search(name.surname)
    surname = _NUMERAL.sub("", name.surname)
    return Name(
        words_of(surname), words_of(name.forenames), numeral[0].translate(_LATIN_NUMERAL) if numeral else ""
    )


def agrees(own: Iterable[Name], names: Sequence[OutsideName]) -> bool:
    """A fuller name that clashes outweighs a shorter one that agrees: Алексей Толстой is two people."""
    found = set()
    for heading in own:
        for name in names:
            other = outside_name(name)
            # A bare surname among the aliases would fit the whole family.
            if name.preferred or not heading.forenames or len(other.surname + other.forenames) > 1:
                result = _in_any_order(heading, other)
                if result is Fit.FULLY:
                    return True
                if name.preferred or result is not Fit.CLASH:
                    found.add(result)
    return Fit.AGREES in found and Fit.CLASH not in found


def agrees_in_order(own: Name, other: Name) -> bool:
    """For two divided names: surname with surname, and forenames with forenames."""
    return (
        bool(own.forenames and other.forenames)
        and any(alike(word, each) for word in own.surname for each in other.surname)
        and _forenames_fit(own.forenames, other.forenames) in (Fit.AGREES, Fit.FULLY)
    )


@lru_cache(maxsize=1000)
def divided(name: OutsideName, identity: Identity, surnames: Words = ()) -> OutsideName:
    """A label parted into surname and forenames, if the person's known names or a patronymic show where."""
    parts = name.surname.split()
    if name.divided or len(parts) < 2 or _NUMERAL.search(name.surname):
        return name
    family = _marked(parts, surnames + _all_words(identity.family_names))
    given = _marked(parts, _all_words(identity.given_names))
    if not any(family) or all(family):
        if len(parts) == 3 and is_patronymic(parts[1]) != is_patronymic(parts[2]):
            family = [is_patronymic(parts[2]), False, is_patronymic(parts[1])]
        else:
            family = [not each for each in given] if given.count(False) == 1 else []
    if not family or family[0] == family[-1]:
        return name
    edge = family.index(False) if family[0] else len(family) - family[::-1].index(False)
    start, end = " ".join(parts[:edge]), " ".join(parts[edge:])
    return (
        name._replace(surname=start, forenames=end)
        if family[0]
        else name._replace(surname=end, forenames=start)
    )


@lru_cache(maxsize=200_000)
def alike(word: str, other: str) -> bool:
    if word == other:
        return True
    if min(len(word), len(other)) < 2:
        return False
    return any(
        Levenshtein.normalized_similarity(sound, each) >= LEAST_LIKENESS
        for sound in _readings(word)
        for each in _readings(other)
    )


def _all_words(names: Iterable[str]) -> Words:
    return tuple(word for name in names for word in words_of(name))


def _marked(parts: Sequence[str], known: Words) -> list[bool]:
    return [
        not (is_patronymic(part) and part.lower() not in known and len(parts) > 2)
        and any(alike(word, each) for word in words_of(part) for each in known)
        for part in parts
    ]


# A record is verified again after each reply that it waits for, mostly with the same names.
@lru_cache(maxsize=200_000)
def _in_any_order(own: Name, other: Name) -> Fit:
    result = _fit(own, other)
    if result is Fit.NONE and own.forenames and len(own.forenames[0]) > 1:
        result = _fit(own.reversed, other)
    if result is Fit.AGREES and own.numeral and other.numeral:
        return Fit.FULLY if own.numeral == other.numeral else Fit.CLASH
    return result


def _fit(own: Name, other: Name) -> Fit:
    words = other.forenames + other.surname
    if not own.forenames:
        shorter, longer = sorted((own.surname, words), key=len)
        spelled = [word for word in longer if len(word) > 1]
        found = shorter and all(any(same_forename(word, each) for each in spelled) for word in shorter)
        return Fit.AGREES if found else Fit.NONE
    rest = list(words)
    # Each word takes one partner, since a forename may resemble the surname: Іван Іванов.
    for word in (*own.surname, *(["".join(own.surname)] if len(own.surname) > 1 else [])):
        partners = [each for each in rest if alike(word, each)]
        if partners:
            rest.remove(max(partners, key=lambda each: _likeness(word, each)))
    if len(rest) == len(words):
        return Fit.NONE
    return _forenames_fit(own.forenames, tuple(rest)) if rest else Fit.AGREES


def _forenames_fit(own: Words, other: Words) -> Fit:
    own_given, own_father = _parted(own)
    other_given, other_father = _parted(other)
    firsts = [(own[0], each) for each in other_given] + [(other[0], each) for each in own_given if each[1:]]
    if not any(same_forename(*pair) for pair in firsts):
        return Fit.NONE
    if own_father and other_father:
        return Fit.FULLY if _same_father(own_father, other_father) else Fit.CLASH
    father, rest = (own_father, other[1:]) if own_father else (other_father, own[1:])
    if father and len(rest) == 1 and len(rest[0]) == 1:
        return Fit.FULLY if same_forename(father, rest[0]) else Fit.CLASH
    return Fit.AGREES


def _parted(forenames: Words) -> tuple[Words, str]:
    """The given names, and the patronymic."""
    if len(forenames) > 1 and _father(forenames[-1]):
        return forenames[:-1], forenames[-1]
    return forenames, ""


@lru_cache(maxsize=100_000)
def same_forename(word: str, other: str) -> bool:
    if len(word) == 1 or len(other) == 1:
        return bool(letter(word) & possible_initials(other) or letter(other) & possible_initials(word))
    known, other_known = forename(word, *_readings(word)), forename(other, *_readings(other))
    return bool(known and other_known and known.family == other_known.family) or alike(word, other)


def _same_father(word: str, other: str) -> bool:
    # The shared ending makes any two patronymics look alike, so only their stems are compared.
    return _father(word) == _father(other) or alike(word[:-4], other[:-4])


def _father(word: str) -> str:
    found = next(filter(None, map(patronymic, _readings(word))), None) if len(word) > 4 else None
    return found[0] if found else ""


def _likeness(word: str, other: str) -> float:
    return Levenshtein.normalized_similarity(_readings(word)[0], _readings(other)[0])


@lru_cache(maxsize=200_000)
def _readings(word: str) -> Words:
    return tuple(dict.fromkeys(reading[0] for reading in sounds([word]).values()))

"""Forenames that stand for one another across languages, and the patronymics made from them."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

import polars as pl

from concat_assets.names.keys.sounds import READINGS, skeleton, sounds


class Forename(NamedTuple):
    name: str | None
    """Shared by the Ukrainian, Russian and Belarusian forms of one name: Микола and Николай."""
    family: str
    """Shared with its translations and familiar forms too: Nicholas and Nick."""
    gender: str
    spellings: tuple[str, ...]
    """Those that stand between the same bars."""


# These patterns read sounds, in which each consonant is followed by its class.
_PATRONYMIC = re.compile(r"(.+?)(?:(?P<male>(?:[oe]uV)?i(?:qS|tTsSgK))|[oei]uVnNa|i(?:nNi)?qSnNa)")
_PATRONYMIC_ENDS = ("qS", "gK", "nNa")
_STEM_END = re.compile(r"[aeio]+$")
_IRREGULAR_STEMS = {
    "lLuV": "лев",
    "iakKouVlL": "яків",
    "iakK": "яків",
    "ilL": "ілля",
    "pPauVlL": "павло",
    "mMikKolL": "микола",
}


def forename(word: str, *readings: str) -> Forename | None:
    """The known forename with this spelling, or else with one of these sounds."""
    known = _known()
    if word in known:
        return known[word]
    for sound in readings:
        if found := known.get("/" + sound):
            return found
    return None


def patronymic(*readings: str) -> tuple[str, str] | None:
    """The father's name as a key, and the bearer's gender, if a word's sound has a patronymic's ending."""
    for sound in readings:
        if sound.endswith(_PATRONYMIC_ENDS) and (found := _PATRONYMIC.fullmatch(sound)):
            stem = _stem(found[1])
            return _fathers().get(stem) or skeleton(stem) or stem, "male" if found["male"] else "female"
    return None


def may_be_known(word: pl.Expr, *readings: pl.Expr) -> pl.Expr:
    """False for a word in which neither `forename` nor `patronymic` can find anything."""
    keys = pl.Series(list(_known())).implode()
    return pl.any_horizontal(
        word.is_in(keys),
        *(("/" + sound).is_in(keys) for sound in readings),
        *(sound.str.ends_with(end) for sound in readings for end in _PATRONYMIC_ENDS),
    )


@cache
def _known() -> dict[str, Forename]:
    """By spelling, and by a slash and the sound. Where two names share a sound, a Cyrillic one keeps it."""
    by_spelling: dict[str, Forename] = {}
    gender = ""
    for line in Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            gender = line.strip("[]")
        elif line and not line.startswith("#"):
            for group in line.split("|"):
                spellings = tuple(group.split())
                name = spellings[0] if spellings[0] >= "а" else None
                entry = Forename(name, line.split()[0], gender, spellings)
                by_spelling.update({word: entry for word in spellings if word not in by_spelling})
    known = dict(by_spelling)
    heard = dict(zip(by_spelling, sounds(list(by_spelling))[READINGS[0]], strict=True))
    for spelling in sorted(by_spelling, key=lambda word: word[0] < "а"):
        known.setdefault(f"/{heard[spelling]}", by_spelling[spelling])
    return known


@cache
def _fathers() -> dict[str, str]:
    fathers = {
        _stem(key[1:]): entry.family
        # A name in its Ukrainian or Russian form comes last, and so wins.
        for key, entry in sorted(_known().items(), key=lambda item: item[1].name == item[1].family)
        if key.startswith("/") and entry.gender == "male"
    }
    return fathers | _IRREGULAR_STEMS


def _stem(sound: str) -> str:
    return _STEM_END.sub("", sound)

"""Years, places and publishers."""

import re
from functools import lru_cache
from typing import NamedTuple

from concat_assets.catalog.description.words import STOP_WORDS, key, typed_digits, vocabulary

_YEAR = re.compile(r"(?<!\d)(1[4-9]\d\d|20\d\d)(?!\d)(?:-(\d\d)(?![\d?-]))?")
_DOUBT = re.compile(
    r"\d\?|\b(?:ca|circa|between|or|не|бл|близько|ок|около|між|между|после|після)\b|\d\]?\s*-", re.I
)

_UNKNOWN = re.compile(
    r"(s [ln]|n p|b [miv]|b vid|b izd|o o|sine (loco|nomine)|bez m\w+|bez (vid|izd)\w+)( (s n|b [iv]))?$"
    r"|.*\bnot identified|.*\bnon identifie"
)

# A place's usual abbreviations, and its names in other languages and times. The first is its key.
_PLACES = (
    "Київ, К., Киев, Кіевъ, Kyiv, Kyyiv, Kiev, Kijów",
    "Москва, М., Moscow, Moscou, Moskau",
    "Санкт-Петербург, СПб., С.-Петербург, С.-Пб., Петербург, St. Petersburg, Saint Petersburg",
    "Харків, Х., Харьков",
    "Одеса, О., Одесса",
    "Дніпропетровськ, Д., Днепропетровск, Дніпро",
    "Мінськ, Мн., Минск",
    "Петроград, Пг.",
    "Ростов-на-Дону, Ростов н/Д",
    "Нижний Новгород, Н. Новгород",
    "Львів, Львов, Lwów, Lemberg",
    "Чернівці, Черновцы",
    "Запоріжжя, Запорожье",
    "Вінниця, Винница",
    "Тернопіль, Тернополь",
    "Сімферополь, Симферополь",
    "New York, N.Y., N. York, New York City",
    "London, L., Lond., Londini, Londres",
    "Paris, P.",
)
_PLACE_KEYS = {key(name): [key(row.split(",")[0])] for row in _PLACES for name in row.split(",")}
# Л. is Leningrad in Russian records and Lviv in Ukrainian ones.
_PLACE_KEYS["l"] = [key("Ленинград"), key("Львів"), "london"]
_PLACE_FILLER = vocabulary("etc al та ін др printed at")

_PUBLISHER_FILLER = STOP_WORDS | vocabulary(
    """co company inc incorporated ltd limited corp pub publ publishing publisher publishers publications
    published press pr print printed printing printer printers sons son bros brothers etc books book house
    sold verlag ed editions вид во видавництво видавничий видав дім изд издательство издат издательский дом
    тип типография друк друкарня тов ооо зао оао пп ват"""
)


class Years(NamedTuple):
    all: tuple[int, ...]
    """The year of publication comes first."""
    uncertain: bool


@lru_cache(maxsize=20_000)
def years(date: str) -> Years:
    """[198?] and [б. г.] hold no year."""
    found: list[int] = []
    for year, end in _YEAR.findall(typed_digits(date)):
        found += [int(year), int(year[:2] + end)] if end > year[2:] else [int(year)]
    return Years(tuple(dict.fromkeys(found)), bool(found and _DOUBT.search(date)))


@lru_cache(maxsize=50_000)
def places(text: str, romanised: bool = False) -> tuple[str, ...]:
    found: list[str] = []
    for part in re.split(r"[;,:\[\]()]| and | & | [-–—] ", text):
        name = " ".join(word for word in key(part).split() if word not in _PLACE_FILLER)
        if name and not _UNKNOWN.match(name) and name != "i":
            name = name if name in _PLACE_KEYS else key(part, romanised) if romanised else name
            found += _PLACE_KEYS.get(name, [name])
    return tuple(found)


@lru_cache(maxsize=100_000)
def publisher_words(text: str, romanised: bool = False) -> tuple[str, ...]:
    name = key(text, romanised)
    if _UNKNOWN.match(name):
        return ()
    return tuple(
        word for word in name.split() if len(word) > 1 and word.isalpha() and word not in _PUBLISHER_FILLER
    )

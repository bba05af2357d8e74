"""Numbers of volumes and editions, whether in digits, Roman numerals or words."""

import re
from functools import lru_cache

from concat_assets.catalog.description.words import key, vocabulary

_ORDINALS = (
    "first one premier premiere erste erster перший перша перше первый первая первое",
    "second two deuxieme seconde zweite zweiter другий друга друге второй вторая второе",
    "third three troisieme dritte dritter третій третя третє третий третья третье",
    "fourth four quatrieme vierte четвертий четверта четверте четвертая четвертое",
    "fifth five п'ятий п'ята п'яте пятая пятое",
    "sixth six шостий шоста шосте шестой шестая шестое",
    "seventh seven сьомий сьома сьоме седьмой седьмая седьмое",
    "eighth eight восьмий восьма восьме восьмой восьмая восьмое",
    "ninth nine дев'ятий дев'ята дев'яте девятая девятое",
    "tenth ten х десятий десята десяте десятая десятое",
    "eleventh",
    "twelfth",
    "thirteenth",
    "fourteenth",
    "fifteenth",
    "sixteenth",
    "seventeenth",
    "eighteenth",
    "nineteenth",
    "twentieth",
)
_WORD_VALUES = {word: value for value, words in enumerate(_ORDINALS, 1) for word in vocabulary(words)}
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
ROMAN = {"x" * (value // 10) + _UNITS[value % 10]: value for value in range(1, 40)}

_CAPTIONS = vocabulary(
    """v vol vols volume pt part no nr num number bk book bd band teil heft t tome tom fasc issue
    ч част частина часть кн книга книжка вип випуск вып выпуск зош зошит"""
)
_DESIGNATION = re.compile(
    r"(?:^|[.,:;(\[—–-] ?| (?=\w[\w.]))"
    r"(?=(\w{1,8}\.? ?(?:\d{1,6}(?:[-,/]\d{1,6}){0,9}|\w{1,12}))(?:$|[.,:;)\]]))"
)
_EDITION_FILLER = vocabulary(
    "ed edn edition aufl auflage ausg вид видання изд издание st nd rd th d e ge te the and with i ta"
)
_EDITION_SYNONYMS = {"vip": "isp", "per": "rev"}


def number(word: str) -> int | None:
    if word.isdecimal():
        return int(word) if len(word) < 7 else None
    return ROMAN.get(word) or _WORD_VALUES.get(word)


def numbers(text: str) -> list[str]:
    """From "Т. II, кн. 4", 2 and 4. A leading "v." is a caption, not five."""
    words = key(text).split()
    if words[:1] == ["v"] and len(words) > 1:
        del words[0]
    return [str(value) for word in words if (value := number(word)) is not None]


@lru_cache(maxsize=50_000)
def is_designation(text: str) -> bool:
    """It only numbers a volume: "Вип. 13", "Том второй"."""
    words = key(text).split()
    return bool(words and words[0] in _CAPTIONS and numbers(text)) and all(
        word in _CAPTIONS or number(word) is not None for word in words
    )


def split_designation(text: str) -> tuple[str, str, str]:
    """From "Твори. Т. 2. Драми": the text before the volume's designation, the designation, and the rest."""
    for found in _DESIGNATION.finditer(text) if text else ():
        # The Cyrillic в has the key of v., but is a preposition.
        if is_designation(found[1]) and not found[1].lower().startswith("в "):
            return text[: found.start()], found[1], text[found.end(1) :]
    return text, "", ""


def edition(statement: str) -> tuple[int | None, list[str]]:
    """The edition's number, and the first letters of the statement's other words."""
    words = [word for word in key(statement).split() if word not in _EDITION_FILLER]
    values = [value for word in words if (value := number(word)) and value < 1000]
    stems = {word[:3] for word in words if number(word) is None}
    return (values[0] if values else None), sorted({_EDITION_SYNONYMS.get(stem, stem) for stem in stems})

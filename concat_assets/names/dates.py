"""Life dates as cataloguers of several countries write them. What is uncertain stays marked so."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from concat_assets.names.numerals import roman_value
from concat_assets.names.text import clean_text, plain_dashes

LONGEST_LIFE = 125
LAST_YEAR = 2100


class Dates(NamedTuple):
    birth_year: int | None = None
    death_year: int | None = None
    birth_uncertain: bool = False
    death_uncertain: bool = False
    active_from: int | None = None
    active_to: int | None = None


NO_DATES = Dates()


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d])(?:{pattern})(?![^\W\d]|')\.?", re.IGNORECASE)


_BEFORE_ERA = _words(
    r"av(?:\.|ant)? ?J\.?-? ?C|B\.? ?C(?:\.? ?E)?|v\.? ?Chr|до ?н\.? ?[эе]|до Р\.? ?Х|př\. ?(?:Kr|n\. ?l)"
    r"|p\. ?n\. ?e|a\. ?C|v(?=\d)"
)
_OUR_ERA = _words(r"apr?\.? ?J\.?-? ?C|A\.? ?D|C\.? ?E|n\.? ?Chr|н\.? ?[эе]|po Kr|n\. ?e|d\. ?C")
_CENTURY = _words(
    r"cent(?:ury|uries)?|Jh|Jahrhundert|siècles?|séc|sec|stol(?:etí)?|w|вв?|век[аи]?|ст|століття"
)
_ACTIVE = _words(
    r"fl|flourished|active|actif|lebte(?: noch)?|wirkte|činn[ýá]|работал|працював|مزدهر|اشتهر|فل"
)
_DIED = _words(r"d|died|gest|mort|morte|m|zm|zemř|ум|умер|пом|помер|†|ت|د|נפ")
_BORN = _words(r"b|born|geb|née?|ur|nar|род|нар|р")
_ABOUT = _words(
    r"ca?|circa|approx(?:imately)?|about|vers|um|asi|ok|ок|около|бл|близько|прибл|or|oder|ou|или|або|чи|nebo"
    r"|after|before|not|après|avant|nach|vor|po|после|після|до|не|between|между|між|حو|ح|أو|او|או"
)
_FILLER = _words(r"гг?|рр?|года?|роки|рік|th|st|nd|rd|e|è|ème|й|пол|нач|кон|поч|кін|сер")
_DAY = re.compile(
    r"\b\d\d?\.\d\d?\.(?=\d{4})|(?<=\d{4}) [A-Z][a-z]{2,8}\.? \d\d?\b|\b\d\d? [^\W\d]{3,}\.? (?=\d{4})"
)
_ISO_DAY = re.compile(r"(?<=\d{4})-[01]\d-[0-3]\d\b")
_TWO_YEARS = re.compile(r"([12][0-9]{3})-(?:([12][0-9]{3})|\.{4})?")
_YEAR = re.compile(r"(?<!\d)\d{1,4}(?!\d)")
# In 121-180. the stop is not the unknown last digit that it is in 1920-198.
_CLOSING_STOP = re.compile(r"((?<!\d)\d{1,3}\??-\d{3})\.(?!\.)")
_OPEN_DIGITS = re.compile(r"(?<!\d)(?:(\d\d)[.?XxХх_]{2}|(\d{3})[.XxХх_](?<=1\d\d.)(?=$|[^.]))")
_ROMAN = re.compile(r"(?<![^\W\d])[IVXІХ]+(?=è|e\b|\b)")


@lru_cache(maxsize=100_000)
def parse_dates(text: str) -> Dates:
    """Nothing, if the text gives no year or years that no life could have."""
    dates = _as_written(_plain(text))
    return NO_DATES if _impossible(dates) else dates


@lru_cache(maxsize=100_000)
def date_fault(text: str) -> str:
    """Why a date cannot be used; empty if it can, or if it only says that nothing is known."""
    plain = _plain(text)
    dates = _as_written(plain)
    if dates == NO_DATES:
        return "no year can be read in it" if re.search(r"[^\W_xXхХ]", plain) else ""
    return _impossible(dates)


def is_date(text: str) -> bool:
    """Whether the text is a date and nothing else."""
    if not re.search(r"\d\d|[IVXІХ]\b", text) or parse_dates(text) == NO_DATES:
        return False
    rest = _ROMAN.sub("", _plain(text))
    for words in (_BEFORE_ERA, _OUR_ERA, _CENTURY, _ACTIVE, _DIED, _BORN, _ABOUT, _FILLER):
        rest = words.sub("", rest)
    return not any(map(str.isalpha, rest))


def _plain(text: str) -> str:
    if _TWO_YEARS.fullmatch(text):
        return text
    text = plain_dashes(clean_text(text)).replace("־", "-").replace("؟", "?").replace("…", "....")
    if not text.isascii():
        text = "".join(str(unicodedata.decimal(character, character)) for character in text)
    text = _CLOSING_STOP.sub(r"\1", text)
    return _ISO_DAY.sub("", _DAY.sub("", text))


def _as_written(text: str) -> Dates:
    if years := _TWO_YEARS.fullmatch(text):
        return Dates(int(years[1]), int(years[2]) if years[2] else None)
    text = _OUR_ERA.sub("+", _BEFORE_ERA.sub("<", text))
    start, dash, end = text.partition("-")
    end = end.partition("-")[0]
    end_sign = -1 if "<" in end else 1
    start_sign = -1 if "<" in start or end_sign < 0 else 1
    if _CENTURY.search(text) and not re.search(r"\d{3}", text):
        return _spanning(_century(start, start_sign) + _century(end, end_sign))
    (first, first_uncertain), (last, last_uncertain) = _year(start, start_sign), _year(end, end_sign)
    if first is None and last is None:
        return _spanning(_open_digits(start, start_sign) + _open_digits(end, end_sign))
    if _ACTIVE.search(text):
        return Dates(active_from=first or last, active_to=last or first)
    if last is None and (_DIED.search(start) or "†" in start):
        return Dates(death_year=first, death_uncertain=first_uncertain)
    if not dash and not _BORN.match(start) and "*" not in start:
        # A bare year is most often the birth, but nothing says so.
        if 0 < (first or 0) < 100:
            return NO_DATES
        first_uncertain = True
    return Dates(first, last, first_uncertain, last_uncertain)


def _year(text: str, sign: int) -> tuple[int | None, bool]:
    found = max(_YEAR.finditer(text), key=lambda number: len(number[0]), default=None)
    if not found or _OPEN_DIGITS.match(text, found.start()) or re.match(r"\d\.{3}", text[found.start() :]):
        return None, False
    if not int(found[0]):
        return None, False
    return sign * int(found[0]), bool(re.search(r"[?/~]|\[\d", text) or _ABOUT.search(text))


def _open_digits(text: str, sign: int) -> list[int]:
    """19.. is some year of that century."""
    found = _OPEN_DIGITS.search(text)
    if not found:
        return []
    span = 100 if found[1] else 10
    first = int(found[1] or found[2]) * span
    return [sign * first, sign * (first + span - 1)]


def _century(text: str, sign: int) -> list[int]:
    numbers = [int(number) for number in re.findall(r"\d+(?!\d| ?пол)", text)]
    numbers += [roman_value(numeral) for numeral in _ROMAN.findall(text)]
    return [sign * year for number in numbers if number for year in (number * 100 - 99, number * 100)]


def _spanning(years: list[int]) -> Dates:
    return Dates(active_from=min(years), active_to=max(years)) if years else NO_DATES


def _impossible(dates: Dates) -> str:
    birth, death = dates.birth_year, dates.death_year
    if max(birth or 0, death or 0, dates.active_to or 0) > LAST_YEAR:
        return "it lies in the future"
    if (dates.active_from or 0) > (dates.active_to or 0):
        return "it ends before it begins"
    if birth is None or death is None:
        return ""
    if death < birth:
        return "the death comes before the birth"
    return f"the life would last {death - birth} years" if death - birth > LONGEST_LIFE else ""

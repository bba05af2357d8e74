"""The Roman numerals of popes and monarchs, often typed with Cyrillic letters."""

import re
import unicodedata
from functools import lru_cache

# Typewriters had no I or V, so П stood for II, Ш for III and У for V.
_TYPED_AS = str.maketrans({"І": "I", "Х": "X", "У": "V", "П": "II", "Ш": "III", "Ι": "I", "Χ": "X"})
_NUMERAL = re.compile(r"(?=.)(?:XL|L?X{0,3})(?:IX|IV|V?I{0,3})")
_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50}


def roman_numeral(text: str) -> str:
    """The numeral in Latin capitals; empty if the text is not one."""
    numeral = unicodedata.normalize("NFKC", text).strip(" .,").upper().translate(_TYPED_AS)
    return numeral if _NUMERAL.fullmatch(numeral) else ""


def roman_value(text: str) -> int:
    values = [_VALUES[letter] for letter in roman_numeral(text)]
    following = [*values[1:], 0]
    return sum(-value if value < after else value for value, after in zip(values, following, strict=False))


def as_roman(number: int) -> str:
    """For 1 to 39."""
    return "X" * (number // 10) + ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")[number % 10]


@lru_cache(maxsize=1000)
def numeral_in(text: str) -> str:
    """The numeral of a $d such as "XII", "2" or "II Karol"."""
    for word in text.split():
        if found := re.fullmatch(r"([1-3]?[0-9])(?:\.|-?[^\W\d]{1,3})?", word):
            return as_roman(int(found[1]))
        if numeral := roman_numeral(word.removesuffix("er")):
            return numeral
    return ""

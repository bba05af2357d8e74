"""Rules for characters: one Unicode form, no invisible marks, one apostrophe and one hyphen."""

import re
import unicodedata
from functools import lru_cache

_CYRILLIC = "\u0400-\u052f"
# Controls, soft hyphens, direction marks, and the marks around words that filing skips. Joiners stay:
# Persian and the Indic scripts spell with them.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\ufffe\uffff]"
)
_STRESS = re.compile("(?<=[аеєиіїоуыэюяёАЕЄИІЇОУЫЭЮЯЁ])[\u0300\u0301]+")
_QUOTE_AS_APOSTROPHE = re.compile("[’‘`´′＇]")
# In romanised names these are letters of their own (alif, ayn, the soft sign), so only Cyrillic loses them.
_CYRILLIC_APOSTROPHE = re.compile(f'(?<=[{_CYRILLIC}])(?:[ʼʻʹ](?=[{_CYRILLIC}])|(?<=[бпвмфрз])"(?=[яюєї]))')
_DASH = re.compile("[‐‑‒–—―−]")
_SPACED_HYPHEN = re.compile(r"(?<=[^\W\d]|\.) - ?(?=[^\W\d])|(?<=[^\W\d]|\.)- (?=[A-ZА-ЯІЇЄҐ])")


def composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def visible(text: str) -> str:
    return _INVISIBLE.sub("", text)


def single_spaced(text: str) -> str:
    return " ".join(text.split())


def clean_text(text: str) -> str:
    """What suits any text: a note, a title or a name."""
    if text.isprintable() and "  " not in text:  # Invisible marks and odd spaces are not printable.
        return unicodedata.normalize("NFC", text).strip()
    return single_spaced(composed(visible(text)))


def unstressed(text: str) -> str:
    return _STRESS.sub("", text)


def plain_apostrophes(text: str) -> str:
    return _CYRILLIC_APOSTROPHE.sub("'", _QUOTE_AS_APOSTROPHE.sub("'", text))


def plain_dashes(text: str) -> str:
    return _DASH.sub("-", text)


@lru_cache(maxsize=10_000)
def plain_hyphens(text: str) -> str:
    return _SPACED_HYPHEN.sub("-", plain_dashes(text))


@lru_cache(maxsize=100_000)
def folded(text: str) -> str:
    """A key for comparing within one script: lower case, no accents or punctuation. й and ї survive."""
    kept = []
    for character in composed(text).casefold():
        for part in character if character in "йїў" else unicodedata.normalize("NFKD", character):
            kind = unicodedata.category(part)
            if kind[0] in "LN" and kind != "Lm":
                kept.append(part)
            elif kind[0] != "M" and kind != "Lm" and part not in "'’`":
                kept.append(" ")
    return single_spaced("".join(kept))


def unbracketed(text: str) -> str:
    """Without the round brackets that enclose all of it."""
    while text.startswith("(") and text.endswith(")") and ")" not in text[1:-1]:
        text = text[1:-1].strip()
    return text

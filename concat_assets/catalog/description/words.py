"""Text as keys: lower-case words in Latin letters, the same for Cyrillic and its romanisation."""

import re
from functools import lru_cache

from anyascii import anyascii

from concat_assets.names.scripts import without_look_alikes
from concat_assets.names.text import clean_text

# ALA-LC, with the letters on which Ukrainian and Russian differ folded together: г is g, and и, і, ы are i.
_ROMANISED = str.maketrans(
    dict(zip("абвгґдеёэѣзиіїйыѵклмнопрстуўфѳ", "abvggdeeeeziiiiiiklmnoprstuuff", strict=True))
    | {"є": "ie", "ж": "zh", "х": "kh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "shch", "ю": "iu", "я": "ia"}
    | dict.fromkeys("ъь'’ʼ`ʹʺ", "")
    | {"&": " and ", "№": " no ", "©": " "}
)
_TYPED_NUMERAL = re.compile(r"\b[IVXІХ]{2,}\b")
_NUMERAL_LETTERS = str.maketrans("ІХ", "IX")
_TYPED_ONE = re.compile(r"(?<![a-bd-z])l(?=\d[\dl]\d)|(?<=\d)l(?=\d| p)")
_CYRILLIC = re.compile("[а-яєії]")
_LATIN = re.compile("[A-Za-z]")
_WORD = re.compile(r"[a-z]+(?:\+\+|#)?|\d+")

_STOP_WORDS = """a an the and or of in on to for from by with at as its their being de la le les l du des d et
    un une der die das und von el los las del i v u z s k o na po do za iz ot ob ta dlia pro pri ili abo"""
STOP_WORDS = frozenset(_STOP_WORDS.split())


@lru_cache(maxsize=200_000)
def key(text: str, romanised: bool = False) -> str:
    """`romanised` says that Latin letters here stand for Ukrainian, Russian or Belarusian."""
    if text.isascii():
        text = text.lower()
    else:
        text = clean_text(text)
        if _CYRILLIC.search(text.lower()) and _LATIN.search(text):
            (text,) = without_look_alikes([text])
        text = _TYPED_NUMERAL.sub(lambda found: found[0].translate(_NUMERAL_LETTERS), text).lower()
    text = typed_digits(text)
    if romanised and not _CYRILLIC.search(text):
        text = re.sub(r"(?<![zkcs])h", "g", anyascii(text.translate(_ROMANISED)).replace("y", "i"))
    return " ".join(_WORD.findall(anyascii(text.translate(_ROMANISED)).lower()))


def typed_digits(text: str) -> str:
    """Typewriters had no 1, and l920 lives on in converted card catalogues."""
    return _TYPED_ONE.sub("1", text)


def telling(text_key: str) -> list[str]:
    """The distinct words of a key, without articles, prepositions and conjunctions."""
    return [word for word in dict.fromkeys(text_key.split()) if word not in STOP_WORDS]


def vocabulary(text: str) -> frozenset[str]:
    """The keys of words that are listed in their own spelling."""
    return frozenset(key(text).split())

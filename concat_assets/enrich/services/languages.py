"""Between Wikidata's language codes and those of MARC. Unlike a typed code, these are never guessed at."""

from concat_assets.names.languages import CODES, SYNONYMS

# The first synonym of a language is its ISO 639-1 code.
_TWO_LETTERS = {code: short for short, code in reversed(SYNONYMS.items()) if len(short) == 2}


def marc_code(code: str) -> str:
    return code if code in CODES else SYNONYMS.get(code, "")


def two_letter_code(language: str) -> str:
    return _TWO_LETTERS.get(language, "")

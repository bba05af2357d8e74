"""The pages' words in Ukrainian. The code and the templates are in English, and the TOML files translate."""

import re
import tomllib
from functools import cache
from pathlib import Path

LANGUAGES = {"uk": "Українська", "en": "English"}

_FOLDER = Path(__file__).parent
_LONGEST_PHRASE = 1000


def translate(language: str, text: str, /, **values: object) -> str:
    """A page's own words, with {name} where a value goes."""
    words = catalogue().get(text, text) if language == "uk" else text
    return words.format(**values) if values else words


def retell(language: str, phrase: str) -> str:
    """What a stage wrote in English, such as a reason. A part that is not known stays as it is."""
    if language != "uk" or len(phrase) > _LONGEST_PHRASE:
        return phrase
    if phrase in catalogue():
        return catalogue()[phrase]
    if "; " in phrase:
        return "; ".join(retell(language, part) for part in phrase.split("; "))
    for pattern, told in _patterns():
        if found := pattern.fullmatch(phrase):
            return told.format(*(retell(language, part) for part in found.groups()))
    return phrase


def preferred_language(accepted: str) -> str:
    """From an Accept-Language header, which browsers write in the order of preference."""
    asked = (part.strip()[:2].lower() for part in accepted.split(","))
    return next((language for language in asked if language in LANGUAGES), "en")


@cache
def catalogue() -> dict[str, str]:
    files = (tomllib.loads(path.read_text("utf-8")) for path in sorted(_FOLDER.glob("*.toml")))
    return {text: told for entries in files for text, told in entries.items()}


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """Entries with {} for their variable parts, in the order in which they stand."""
    return [
        (re.compile("(.+?)".join(map(re.escape, text.split("{}")))), told)
        for text, told in catalogue().items()
        if "{}" in text
    ]

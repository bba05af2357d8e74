"""Which script a name is in, and letters of another script that only look like its own."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache

LATIN, CYRILLIC, GREEK = "ba", "ca", "ga"
RIGHT_TO_LEFT = {"fa", "ha"}
_CODES = {
    "LATIN": LATIN,
    "CYRILLIC": CYRILLIC,
    "GREEK": GREEK,
    "HIRAGANA": "da",
    "KATAKANA": "da",
    "CJK": "ea",
    "ARABIC": "fa",
    "HEBREW": "ha",
    "THAI": "ia",
    "DEVANAGARI": "ja",
    "HANGUL": "ka",
    "TAMIL": "la",
    "GEORGIAN": "ma",
    "ARMENIAN": "mb",
}

# For each script, the letters of the others that can pass for one of its own.
_PASSES_FOR = {
    CYRILLIC: dict(
        zip(
            "ABCEHIKMOPTXYaceiopxyËëÏïáéóýJjƏəΑΒΓΕΗΙΚΜΟΠΡΤΦΧοκ",
            "АВСЕНІКМОРТХУасеіорхуЁёЇїаеоуЈјӘәАВГЕНІКМОПРТФХок",
            strict=True,
        )
    ),
    LATIN: dict(
        zip(
            "АВСЕНІКМОРТХУасеіорхуЁёЇїЈјЅѕӘәӓӧΑΒΕΖΗΙΚΜΝΟΡΤΥΧο",
            "ABCEHIKMOPTXYaceiopxyËëÏïJjSsƏəäöABEZHIKMNOPTYXo",
            strict=True,
        )
    ),
    GREEK: dict(zip("ABEZHIKMNOPTYXoóАВЕНІКМОРТХо", "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοόΑΒΕΗΙΚΜΟΡΤΧο", strict=True)),
}
_WORD = re.compile(r"[^\W\d_]+(?:'[^\W\d_]+)*")
_IN_ONE_SCRIPT = re.compile(r"([Ѐ-џҐґ])[Ѐ-џҐґ .,'-]*|[A-Za-z][ -~À-ÖØ-öø-ſ]*")
_NUMERAL = re.compile(r"[IVX]+")
# Among Cyrillic words, a lone J is a Latin initial far more often than a Serbian one.
_NEVER_ALONE = set("Jjáéóý")


@cache
def letter_script(letter: str) -> str:
    """The UNIMARC code of a letter's script; empty for what belongs to none."""
    if not letter.isalpha() or unicodedata.category(letter) == "Lm" or letter in "ªº":
        return ""
    return _CODES.get(unicodedata.name(letter, "?").split()[0], "zz")


def scripts_in(text: str) -> set[str]:
    if usual := _IN_ONE_SCRIPT.fullmatch(text):
        return {CYRILLIC if usual[1] else LATIN}
    return set(map(letter_script, set(text))) - {""}


def script_of(text: str) -> str:
    """The script of most of the letters; empty if there are none."""
    scripts = scripts_in(text)
    if len(scripts) < 2:
        return "".join(scripts)
    if "da" in scripts:
        return "da"
    return Counter(filter(None, map(letter_script, text))).most_common(1)[0][0]


def without_look_alikes(parts: Sequence[str]) -> list[str]:
    """The parts of one heading, each word in one script. A word that could be in either follows the rest."""
    whole = " ".join(parts)
    if len(scripts_in(whole) & _PASSES_FOR.keys()) < 2:
        return list(parts)
    words = [word for word in _WORD.findall(whole) if not _NUMERAL.fullmatch(word)]
    decided = {fits[0] for word in words if len(fits := _possible_scripts(word)) == 1}
    context = decided.pop() if len(decided) == 1 else "" if decided else script_of("".join(words))
    return [_WORD.sub(lambda found: _mended(found, context), part) for part in parts]


def word_without_look_alikes(text: str) -> str:
    """For text in which scripts may alternate: only words that themselves mix two are mended."""
    if len(scripts_in(text)) < 2:
        return text
    return _WORD.sub(lambda found: _mended(found, ""), text)


def mixed_words(text: str) -> list[str]:
    if len(scripts_in(text)) < 2:
        return []
    return [word for word in _WORD.findall(text) if len(scripts_in(word) & _PASSES_FOR.keys()) > 1]


def _possible_scripts(word: str) -> list[str]:
    own = scripts_in(word)
    return [
        script
        for script, passes in _PASSES_FOR.items()
        if (script in own or (script != GREEK and not _NEVER_ALONE.intersection(word)))
        and all(letter_script(letter) in (script, "") or letter in passes for letter in word)
    ]


def _mended(found: re.Match[str], context: str) -> str:
    word = found[0]
    if _NUMERAL.fullmatch(word) and (len(word) > 1 or _follows_a_name(found)):
        return word
    fits = _possible_scripts(word)
    if context in fits:
        script = context
    elif len(scripts_in(word)) > 1 and fits:
        script = fits[0] if len(fits) == 1 else script_of(word)
    else:
        return word
    return "".join(_PASSES_FOR.get(script, {}).get(letter, letter) for letter in word)


def _follows_a_name(found: re.Match[str]) -> bool:
    """Tells the numeral of "Карл X" from the initial of "X. M."."""
    before, after = found.string[: found.start()], found.string[found.end() :]
    return before.rstrip()[-1:].isalpha() and not after.startswith(".")

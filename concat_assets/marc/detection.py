"""Tells a legacy encoding from the bytes, since leaders and field 100 often name the wrong one.

General detectors are trained on prose, and know neither MARC-8 nor ISO 5426.
"""

import math
import re
from collections import Counter

from concat_assets.marc.charsets import ISO5426, MARC8, can_decode
from concat_assets.marc.record import Record

SAMPLE_BYTES = 200_000

# Letters per thousand in Russian and Ukrainian text together, rounded.
_FREQUENCIES = {
    "о": 95, "а": 88, "е": 68, "и": 68, "н": 66, "р": 55, "в": 50, "т": 48, "с": 48, "л": 45, "к": 42,
    "і": 28, "м": 31, "д": 29, "у": 26, "п": 23, "я": 18, "ч": 17, "г": 18, "ь": 17, "б": 17, "й": 17,
    "з": 15, "ы": 9, "х": 10, "ж": 8, "ш": 8, "ф": 8, "ю": 7, "ц": 7, "щ": 3, "э": 3, "ї": 3, "є": 3,
    "ё": 1, "ґ": 1, "ў": 1, "ъ": 1,
}  # fmt: skip
_SIGNS = "«»–—№’“”„…\xa0©°·•"
_SCORES = {letter: math.log(count / 1000) for letter, count in _FREQUENCIES.items()} | dict.fromkeys(
    _SIGNS, -4.0
)
_STRANGE = -10.0
_ILL_FORMED = re.compile(r"(?<=[а-яіїєґё])[А-ЯІЇЄҐЁ]|(?<![^\W\d])[ьъЬЪ]|(?<=[аеиоуыэюя])[ьъы]")
# KOI8-U has every letter of KOI8-R. The numbers favour the pages that libraries mostly use.
_CYRILLIC_PAGES = {"cp1251": 3.0, "koi8-u": 0.0, "cp866": 0.0, "iso8859-5": -3.0, "mac-cyrillic": -6.0}
_TYPICAL_SCORE, _SLACK, _LEAD = -3.3, 3.0, 4.0

_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_HIGH_WORD = re.compile(rb"[\x80-\xff]{3,}|(?<![A-Za-z]{2})[\x80-\xff]{1,2}(?![A-Za-z])")
_MARC8_ESCAPE = re.compile(rb"\x1b(?:[(,)-][BNQS234]|\$[,)-]?1|[)-]!?E|[gbps])")
# An accent followed by a letter that takes it in some language or romanisation, or a letter of the set's own.
_LATIN_SETS = {
    MARC8: re.compile(
        rb"(?i)[\xe0\xe1\xe5\xe8][\xe2-\xe6]?[aeiouy\xb8\xbc\xbd]|\xe2[\xe3\xe6]?[aeiouycnszlrgk\xb8]"
        rb"|\xe3[\xe0-\xe4]?[aeiousc]|\xe4[aoneiu]|\xe6[aeioug\xb8]|\xe7[ezigcnm]|\xe9[cszrendtlgaiou]|\xea[au]"
        rb"|\xeb[itzkn]|\xec[aeuoshg]|\xee[ou]|\xf0[cstgklnr]|\xf1[aeiuo]|\xf2[a-z]|\xf7[st]|[\xf3-\xf9]h"
        rb"|[\xa1-\xa8\xac-\xae\xb0-\xb8\xba\xbc\xbd\xc0-\xc3\xc5-\xc8]"
    ),
    ISO5426: re.compile(
        rb"(?i)[\xc1\xc5\xc8\xc9][aeiouy\xf5]|\xc2[aeiouycnszlrgk\xf5]|\xc3[aeiousc\xf5]|\xc4[aoneiu]"
        rb"|\xc6[aeioug]|\xc7[ezigcnm]|\xca[au]|\xcd[ou]|\xcf[cszrendtlgaiou]|[\xd0\xd2][cstgklnr]|\xd3[aeiuo]"
        rb"|\xd6[a-z]|\xdd[itzk]|\xde[aeuosh]|[\x88\x89\xab\xad\xb0\xb1\xb9\xbb\xbd\xbe\xe1\xea\xf1\xf2\xf5\xf8-\xfb]"
        rb"|\xe8(?=[a-z])|\xe9(?=[a-z])"
    ),
}
_USUAL_IN_UTF8 = re.compile(
    r"[A-Za-z]{2}[\xc0-\u036f]|[\xc0-\u036f][A-Za-z]|[^\x00-\x7f\ufffd]{4}|[\u2010-\u2026]"
)
_UNIMARC_SETS = {"50": "utf-8", "89": "cp1251", "79": "cp866", "99": "koi8-u", "03": ISO5426}


def is_utf8(data: bytes) -> bool:
    """MARC-8 spells Cyrillic in ASCII bytes between escapes, which would pass for UTF-8."""
    if data.isascii():
        return not (b"\x1b" in data and _MARC8_ESCAPE.search(data))
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def is_damaged_utf8(data: bytes) -> bool:
    """Nearly all of its bytes beyond ASCII form UTF-8 characters."""
    text = data.decode(errors="replace")
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    return good >= 2 * bad > 0


def is_utf8_by_chance(data: bytes) -> bool:
    """A short name can be: "Лі" in Windows-1251 is the UTF-8 of a sign that no record uses."""
    text = data.decode(errors="replace")
    return not data.isascii() and not _USUAL_IN_UTF8.search(text)


def legacy_encoding(sample: bytes) -> str | None:
    """None where no encoding stands out."""
    sample = sample[:SAMPLE_BYTES]
    if _MARC8_ESCAPE.search(sample):
        return MARC8
    high = sum(map(len, _HIGH_RUN.findall(sample)))
    in_words = sum(map(len, _HIGH_WORD.findall(sample)))
    return _cyrillic_page(sample) if in_words > 0.6 * high else _latin_set(sample, high)


def _cyrillic_page(sample: bytes) -> str | None:
    words = b" ".join(_HIGH_RUN.findall(sample))
    letters = len(words) - words.count(b" ")
    ranked = sorted((_cyrillic_score(words, page) + prior, page) for page, prior in _CYRILLIC_PAGES.items())
    (second, _), (best, page) = ranked[-2:]
    reads_well = best >= _TYPICAL_SCORE * letters - _SLACK * math.sqrt(letters)
    return page if letters >= 3 and reads_well and best - second >= _LEAD else None


def _cyrillic_score(words: bytes, page: str) -> float:
    text = words.decode(page, "replace")
    letters = Counter(text.lower().replace(" ", ""))
    score = sum(_SCORES.get(letter, _STRANGE) * count for letter, count in letters.items())
    return score + _STRANGE / 2 * len(_ILL_FORMED.findall(text))


def _latin_set(sample: bytes, high: int) -> str | None:
    """The set that explains nearly every byte beyond ASCII, some of them as accents."""
    for encoding, pattern in _LATIN_SETS.items():
        unexplained = sum(map(len, _HIGH_RUN.findall(pattern.sub(b"", sample))))
        fits = unexplained <= 0.05 * high and _has_telling_accents(sample, encoding)
        # A stray byte in MARC-8 costs only its record.
        if fits and (encoding == MARC8 or can_decode(sample, encoding)):
            return encoding
    return None


def _has_telling_accents(sample: bytes, encoding: str) -> bool:
    """Windows-1252's é and è, and its capitals, are accents in these sets, so they prove nothing."""
    if encoding == MARC8:
        return bool(
            re.search(rb"[\xe1-\xe6\xeb\xf0\xf2][A-Za-z]|\xe8[aouAOU]|\xe9[CSZcz]|[\xa1-\xb8]", sample)
        )
    return bool(re.search(rb"[A-Za-z][\xc1-\xd6][a-z]|[\xc1-\xcf][A-Z][a-z]", sample))


def declared_encoding(record: Record) -> str | None:
    """What UNIMARC's 100 or MARC 21's leader says of an ISO 2709 record."""
    coded = record.first("100", "a")
    if coded[:8].isdigit():
        sets = coded[13:17] if record.leader[6:7] in ("x", "y", "z") else coded[26:30]
        named = _UNIMARC_SETS.get(sets[:2]) or _UNIMARC_SETS.get(sets[2:])
        return named or (f"the character set {sets.strip()}" if sets[:2].isdigit() else None)
    if len(record.control("008")) >= 38:
        return {" ": MARC8, "a": "utf-8"}.get(record.leader[9:10])
    return None

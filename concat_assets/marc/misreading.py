"""Whether an encoding that the settings name is plainly not that of the records.

Most code pages give every byte some character, so a wrong one garbles the text and raises nothing.
"""

import re
from collections.abc import Sequence

from concat_assets.marc import detection
from concat_assets.marc.charsets import can_decode, decode

FEWEST_LETTERS = 20
"""With fewer beyond ASCII, the bytes can mislead, and naming the encoding is the remedy."""

_SUBFIELD_MARK = re.compile(r"[\x1f$^].")
_WORD = re.compile(r"[^\W\d_]+")
_LATIN_AND_CYRILLIC = re.compile(r"[A-Za-z][Ѐ-ӿ]|[Ѐ-ӿ][A-Za-z]")


def misreading(records: Sequence[bytes], encoding: str) -> str:
    """Why the records do not read in this encoding. Empty if they do, or if that cannot be told."""
    telling = [data for data in records if not (data.isascii() and detection.is_utf8(data))]
    unicode = [data for data in telling if detection.is_utf8(data) and not detection.is_utf8_by_chance(data)]
    if 2 * len(unicode) > len(telling):
        return "" if encoding == "utf-8" else "they read as utf-8"
    sample = b"\n".join(telling)[: detection.SAMPLE_BYTES]
    told = detection.legacy_encoding(sample)
    readable = [data for data in telling if can_decode(data, encoding)]
    if 2 * len(readable) < len(telling):
        return f"they read as {told}" if told not in (None, encoding) else "it has no such bytes"
    if told and told != encoding and _reads_better(readable, told, encoding):
        return f"they read as {told}"
    return _mixed_scripts(" ".join(decode(data, encoding) for data in readable))


def _reads_better(records: Sequence[bytes], told: str, named: str) -> bool:
    """A page that differs in a few letters, as Kazakh's does from Windows-1251, may well be meant."""
    readable = [data for data in records if can_decode(data, told)]
    better, given = ("".join(decode(data, name) for data in readable) for name in (told, named))
    letters = [letter for letter in better if not letter.isascii() and letter.isalpha()]
    if len(letters) < FEWEST_LETTERS:
        return False
    if len(better) != len(given):
        return True
    changed = [
        other for letter, other in zip(better, given, strict=True) if letter != other and letter.isalpha()
    ]
    return (
        2 * len(changed) > len(letters) or sum(not other.isalpha() for other in changed) > len(letters) / 100
    )


def _mixed_scripts(text: str) -> str:
    """Western accents read in a Cyrillic page: Mйrimйe."""
    words = [word for word in _WORD.findall(_SUBFIELD_MARK.sub(" ", text)) if not word.isascii()]
    mixed = list(filter(_LATIN_AND_CYRILLIC.search, words))
    return f'it gives words like "{mixed[0][:40]}"' if len(mixed) > max(2, len(words) / 2) else ""

"""Decoding: Python's own codecs, and the two library character sets that it lacks."""

import codecs
import re
import unicodedata
from contextlib import suppress

from concat_assets.errors import UsageError
from concat_assets.marc.marc8 import decode_marc8

MARC8, ISO5426 = "marc-8", "iso-5426"

_OWN_NAMES = {"marc8": MARC8, "ansel": MARC8, "iso5426": ISO5426, "win1251": "cp1251"}
# These can spell half of a surrogate pair, which no table could hold.
_ESCAPE_CODECS = ("utf-7", "unicode-escape", "raw-unicode-escape", "punycode")
_UNASSIGNED = "\ufffe"
_ISO5426_TABLE = (
    "".join(map(chr, range(0x80)))
    + "????????\x98\x9c??????????????????????".replace("?", _UNASSIGNED)
    + (
        "?¡„£$¥†§′‘“«♭©℗®"
        "ʻʼ‚???‡·″’”»♯ʹʺ¿"
        "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c"
        "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d?\ufe20\ufe21\ufe23"
        "?ÆĐ???Ĳ?ŁØŒ?Þ???"
        "?æđð?ıĳ?łøœßþ???"
    ).replace("?", _UNASSIGNED)
)
_ACCENTS_FIRST = re.compile(r"([\u0300-\u036f\ufe20-\ufe23]{1,4})([^\x00-\x1f\u0300-\u036f\ufe20-\ufe23])")


def canonical(encoding: str) -> str:
    """One name for each encoding, however it is spelled."""
    if own := _OWN_NAMES.get(re.sub(r"[\W_]", "", encoding.lower())):
        return own
    with suppress(LookupError, ValueError):
        b"a".decode(encoding, "ignore")  # Refuses most codecs that are not character sets, such as base64.
        if (name := codecs.lookup(encoding).name.removesuffix("-sig")) not in _ESCAPE_CODECS:
            return name
    raise UsageError(
        f'encoding: "{encoding}" is not known. Usual ones are utf-8, utf-16, windows-1251, koi8-r, '
        "koi8-u, cp866, marc-8 and iso-5426."
    )


def decode(data: bytes, encoding: str) -> str:
    """Raises UnicodeDecodeError rather than replace a byte."""
    if encoding == MARC8:
        return decode_marc8(data)
    if encoding == ISO5426:
        text, _ = codecs.charmap_decode(data, "strict", _ISO5426_TABLE)
        return unicodedata.normalize("NFC", _ACCENTS_FIRST.sub(r"\2\1", text))
    return data.decode(encoding)


def can_decode(data: bytes, encoding: str) -> bool:
    try:
        decode(data, encoding)
    except UnicodeDecodeError:
        return False
    return True

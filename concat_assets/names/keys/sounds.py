"""How a word of a name may sound, in one small alphabet for Cyrillic and Latin spellings.

A Latin spelling does not say which language it follows, so a word has several readings: Chauvin is
Шовен only in the French one. In a sound, J is ж or дж, X is ш or щ, Q is ч and C is ц. The letter g stands
for г, ґ, х, g, h and kh alike, and i for і, и, ы, й and y, since the languages trade them freely.
"""

import re
import unicodedata
from collections.abc import Sequence

from anyascii import anyascii

Rules = list[tuple[re.Pattern[str], str]]


def _rules(text: str) -> Rules:
    """From "pattern>replacement" items. V in a pattern is any vowel, and K any consonant."""
    items = (item.rpartition(">") for item in text.split())
    return [(_compiled(pattern), sound) for pattern, _, sound in items]


def _compiled(pattern: str) -> re.Pattern[str]:
    # A pattern that starts with a letter is found many times quicker, so its context is checked second.
    pattern = re.sub(r"^(?:\(\?<=([^()]+)\)|(\^))(\w)(?![?*+{])", r"\3(?<=\1\2\3)", pattern)
    return re.compile(pattern.replace("V", "[aeiouyAEIOUY]").replace("K", "[^aeiouyAEIOUY\\n]"), re.M)


def _letters(text: str) -> dict[int, str]:
    items = (item.partition(">") for item in text.split())
    return {ord(letter): sound for letters, _, sound in items for letter in letters}


# Capitals are finished sounds, which the rules for Latin spellings pass by.
_CYRILLIC = _letters(
    """а>A б>B вў>W гґхғҳһ>G д>D еэєә>E ё>Ë жђџ>J зѕ>Z иіїйыѣѵј>I кқ>k л>L м>M нң>N оө>O п>P р>R с>S т>T
    уүұ>U фѳ>F ц>C чћ>Q шщ>X ъь> ю>IU я>IA љ>L њ>N"""
)
_MARKED_LATIN = _letters("šşșś>X čć>Q žżźǧ>J ţț>C ñń>N ß>S ç>Ç ř>RJ đ>J ğ>G ḫẖ>G ę>EN ą>ON öø>Ö ü>Ü å>O")
_YOTATED = _rules("(?<=[ьъ])о>ё")

_ROMANISED = "s[hc]h?ch>X sch>X t?ch>Q sh>X zh>J [kg]h>G cz>Q sz>X t[sz]>C"
_READINGS = {
    "romanised": _ROMANISED,
    "english": r"""Ë>E ^kn>N ^wr>R wh>W chr>kR sch>Sk tch>Q ch>Q sh>X c(?=[eiy])>S c>k
        (?<=V)ti(?=on)>X augh>O ough>O eigh>EI
        igh>AI (?<=V)gh> dge?>J ^ge(?=[or])>J ge$>J g(?=[iy]l|in|en)>J a(?=Kes?$)>EI
        [iy](?=Kes?$)>AI u(?=Kes?$)>IU ie(?=s$)>I
        (?<=V[bdfgklmnprstvzJS])e(?=s?$)> (?<=K)le$>L (?<=VK)e$> ee>I ea>I oo>U oa>OU
        ey$>I ie$>I a[iy]>EI a[uw]>O ew>IU ow(?!V)>OU ou(?=K)>AU u(?=KK|K$)>A ur(?=K)>ER ir(?=K)>ER
        (?<=V)h(?!V)> a(?=kk|nd|tt|mp)>E""",
    "french": r"""chr>kR ch>X ph>F th>T h> gn>NI gu(?=[eiy])>G qu>k g(?=[eiy])e?(?=[ao])>J g(?=[eiy])>J
        c(?=[eiy])>S c>k
        e?au(?:l?[dtx])$>O e?au>O ean>AN oi>UA oy>UA ou>U o?eu>E (?<=V)ill>I [ae]i>E ay>E
        [ae]?in(?=K|$)>EN en(?=[^aeiouyn\n])>AN (?<=V)s(?=V)>Z (?<=..)e[rtz]$>E
        (?<=[aeiouAEIOUrnN])[stdx]$> (?<=..K)es?$> u>IU""",
    "german": r"""t[z]?sch>Q sch>X ^s(?=[pt])>X chs>kS ch>G t?z>C (?<=V)h(?!V)> e[iy]>AI eu>OI ie>I ij>EI
        oe>Ö ue>Ü ae>E j>I ^s(?=V)>Z (?<=V)s(?=V)>Z dt>T""",
    "slavic": r"szcz>X sz>X cz>Q rz>J ch>G cs>Q zs>J gy>D sh>X zh>J ck>Ck c>C j>I (?<=[tdp])h>G",
    "italian": r"""sch>Sk c?ch>k gh>G sci(?=V)>X sc(?=[ei])>X c?ci(?=V)>Q c?c(?=[ei])>Q g?gi(?=V)>J
        g?g(?=[ei])>J gli>LI gn>NI zz?>C i?us$>I (?<=V)s(?=V)>Z j>I""",
    "spanish": r"ch>Q h> j>G gu(?=[ei])>G qu>k ll>LI [zx]>S",
}
READINGS = tuple(_READINGS)
"""The first follows the usual romanisations of Cyrillic, and leaves other spellings much as they stand."""
_READING_RULES = {reading: _rules(rules) for reading, rules in _READINGS.items()}

_REMAINING_LATIN = _rules(
    r"^mc>mak ph>F th>T dh>D ck>k qu>kW c(?=[eiy])>S [cq]>k x>kS j>J h>G y>I Ç>S Ë>IO Ö>E Ü>IU"
)
_LOWER = str.maketrans("ABDEFGILMNOPRSTUWZw", "abdefgilmnoprstuvzv")
_EVENED = _rules(
    r"""(.)\1+>\1 ts>C tC>C tQ>Q dJ>J dz>z XQ>X (?<=[oe])f$>v u(?=[aeio])>v skaia$>ska Ckaia$>Cka
    ie>e ei(?=[aeou])>e (?<=[JQX])i(?=[aou])> (.)\1+>\1"""
)

# A consonant is written as itself and its class, so that plain edit distance charges 1 for a vowel or a
# kindred consonant and 2 for anything else. The sound v is half a u.
_SPELLED_OUT = _letters(
    "b>bP p>pP d>dT t>tT g>gK k>kK v>uV f>fV s>sS z>zS C>cS X>xS Q>qS J>jS l>lL r>rR m>mM n>nN"
)
_NOT_CLASS = re.compile(r"[a-z0-9]+")
MERGED_CLASSES = "PTKVS"
"""Those with several consonants. A run of one such class counts once in a skeleton."""
_REPEATED = re.compile(rf"([{MERGED_CLASSES}])\1+")


def sounds(words: Sequence[str]) -> dict[str, list[str]]:
    """Each reading of each lower-case word, spelled out for edit distance.

    All words go through each rule as one text, which is many times quicker than one by one.
    """
    if not words:
        return {reading: [] for reading in READINGS}
    text = _apply(_YOTATED, unicodedata.normalize("NFC", "\n".join(words)))
    text = text.translate(_CYRILLIC | _MARKED_LATIN | _other_letters(text))
    read = {reading: _apply(rules, text).split("\n") for reading, rules in _READING_RULES.items()}
    # The readings of a word mostly agree by now.
    distinct = list(set().union(*read.values()))
    text = _apply(_EVENED, _apply(_REMAINING_LATIN, "\n".join(distinct)).translate(_LOWER))
    finished = dict(zip(distinct, text.translate(_SPELLED_OUT).split("\n"), strict=True))
    return {reading: list(map(finished.__getitem__, each)) for reading, each in read.items()}


def skeleton(sound: str) -> str:
    """The classes of a sound's consonants, which most respellings leave alone."""
    return _REPEATED.sub(r"\1", _NOT_CLASS.sub("", sound))


def _other_letters(text: str) -> dict[int, str]:
    known = _CYRILLIC.keys() | _MARKED_LATIN.keys() | {ord("\n")}
    return {
        ord(letter): re.sub("[^a-z0-9]", "", anyascii(letter).lower())
        for letter in set(text)
        if ord(letter) not in known
    }


def _apply(rules: Rules, text: str) -> str:
    for pattern, sound in rules:
        text = pattern.sub(sound, text)
    return text

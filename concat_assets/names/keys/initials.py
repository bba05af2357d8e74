"""Which initials can stand for a word, in any of the languages. A set of letters is a bit mask."""

from collections.abc import Iterable
from functools import cache, lru_cache

from anyascii import anyascii

_ALPHABET = "abcdefghijklmnopqrstuvwxyzабвгдеєжзиіїйклмнопрстуфхцчшщэюя"
_SAME_LETTER = {"ґ": "г", "ё": "е", "ы": "и"}

# A beginning, and the letters that other languages start the same word with. The longest beginning counts.
_BEGINNINGS = """
а>a б>b в>vw г>ghх д>d дж>jg е>eэєy є>еey ж>zjg з>zs и>iі і>iи ї>yiи й>yjiи к>kcq л>l м>m н>n о>o п>p р>r
с>sc т>t у>uw уи>wв уо>wв уэ>wв ф>f фи>fp х>khг ху>jhkг хо>jhkг ц>tcz ч>c ш>sc щ>s э>eе ю>yij я>yij a>а b>б
c>кk ce>сцч ci>счц ch>чшкх d>д e>еэє f>ф g>г ge>гджх gi>гдж h>гх i>иі ia>яy iu>юy ie>єеy j>джйяюхи k>кc kh>х
l>л m>м n>н o>о p>п ph>фf q>к r>р s>сз sh>шщ sch>ш sz>шс t>т ts>ц u>ую v>вw w>вуv x>кс y>йяюєеи z>зц zh>ж
"""
_USUAL = dict(item.split(">") for item in _BEGINNINGS.split())
# Letters that trade places only in some names: Олексій and Алексей, Микола and Николай, Henri and Анри.
_RARER = "оаao оеeo еєэeyi иіїйyij мнmn гхhgk фпfp фхf фтt вуwv юyuiгg аэaе hаэеоу сзшs кчхc цсc яyj"
_CLASSES = str.maketrans("oeiuyhjcqwzn", "aaaaagdkkvsm")


def initial_class(word: str) -> str:
    """A class so wide that one person's initials mostly fall into the same one in every language."""
    first = _first(word)
    return {"х": "g", "ж": "d"}.get(first) or anyascii(first)[:1].translate(_CLASSES)


def letter(word: str) -> int:
    return _mask(_first(word))


def usual_initials(words: Iterable[str]) -> int:
    """The letters with which these spellings of a name, or an initial, usually begin in any language."""
    return _mask("".join(_usual(_first(word) + word[1:3]) for word in words))


def possible_initials(word: str) -> int:
    """Those and the letters that they give way to in some names."""
    return usual_initials([word]) | _rarer(_first(word))


@cache
def _rarer(first: str) -> int:
    return _mask("".join(group for group in _RARER.split() if first in group))


@cache
def _usual(start: str) -> str:
    if len(start) == 1:
        return start + "".join(letters for beginning, letters in _USUAL.items() if beginning[0] == start)
    return start[0] + next((_USUAL[start[:n]] for n in (3, 2, 1) if start[:n] in _USUAL), "")


def _first(word: str) -> str:
    first = _SAME_LETTER.get(word[0], word[0])
    return first if first in _ALPHABET else anyascii(word).lower().lstrip("`'")[:1] or first


@lru_cache(maxsize=10_000)
def _mask(letters: str) -> int:
    return sum(1 << _ALPHABET.index(each) for each in set(letters) if each in _ALPHABET)

"""Marks what differs between two texts. A name in another script is not a difference if it sounds alike."""

import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher, get_close_matches

from anyascii import anyascii

from concat_assets.search.terms import sounds_of

Piece = tuple[str, bool]
"""Text, and whether it is marked."""

_WORD = re.compile(r"([^\W_]+(?:['’][^\W_]+)*)")
_CYRILLIC = re.compile("[а-яіїєґ]")
_MOST_WORDS = 200


class Marker:
    def __init__(self, texts: Iterable[str]) -> None:
        self._sounds = sounds_of(list({_plain(word) for word in _words(texts)}))

    def marked(self, text: str, others: Sequence[str]) -> list[Piece]:
        """Nothing is marked against silence, which is no contradiction."""
        theirs = [_plain(word) for word in _words(others)]
        if not theirs or len(theirs) > _MOST_WORDS:
            return [(text, False)]
        pieces: list[Piece] = []
        for place, part in enumerate(_WORD.split(text)):
            pieces += self._word(part, theirs) if place % 2 else [(part, False)]
        return [piece for piece in pieces if piece[0]]

    def _word(self, word: str, theirs: Sequence[str]) -> list[Piece]:
        plain = _plain(word)
        if plain in theirs or any(self._transliterates(plain, other) for other in theirs):
            return [(word, False)]
        if any(_share_an_initial(plain, other) for other in theirs):
            return [(word[0], False), (word[1:], True)]
        close = get_close_matches(plain, theirs, 1, 0.7)
        if not close or word.isdigit():
            return [(word, True)]
        changes = SequenceMatcher(None, [letter.lower() for letter in word], close[0]).get_opcodes()
        pieces = [(word[start:end], change != "equal") for change, start, end, _, _ in changes if end > start]
        return pieces if any(marked for _, marked in pieces) else [(word, True)]

    def _transliterates(self, one: str, other: str) -> bool:
        two_scripts = bool(_CYRILLIC.search(one)) != bool(_CYRILLIC.search(other))
        return two_scripts and any(
            sound in self._sounds.get(other, ()) for sound in self._sounds.get(one, ())
        )


def _share_an_initial(one: str, other: str) -> bool:
    """One of them is an initial, and may stand for the other."""
    initial, word = sorted((one, other), key=len)
    return len(initial) == 1 and initial.isalpha() and anyascii(word).startswith(anyascii(initial))


def _words(texts: Iterable[str]) -> list[str]:
    return [word for text in texts for word in _WORD.findall(text)]


def _plain(word: str) -> str:
    return re.sub("['’ʹʺ]", "", word.lower()) or word

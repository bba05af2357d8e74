"""Changes to an input that libFuzzer's own are slow to find."""

import ast
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from random import Random

import concat_assets
from benchmarks.fuzz.target import Target

# Digits that int() refuses, letters that change length with their case, numbers past each column's range.
_AWKWARD = [
    *"²①٣½ⅣßİıŉǅﬁΣ\u0301\u200b\u202e\ufeff\uffff\U0001d7d8\0\t\r\n\x1b\x1d\x1e\x1f\x85\xa0",
    *" ,.-–—()[]<>'\"’?*&%\\/|:;=+_",
    *("", "0", "-1", "0000", "9999", "99999", "4294967296", "9" * 20, "1e999", "nan", "null", "[]", "{}"),
    *("0001-01-01", "9999-12-31", "\\ud800", "&#0;", "&#xD800;", "9" * 4400),
]
_PART = re.compile(rb"[\w\x80-\xff]+|.", re.DOTALL)
_VALUE = re.compile(rb'(?<=\$.)[^$\n]*|(?<=>)[^<>]+|"[^"]*"|\w+')


class Mutator:
    def __init__(self, target: Target, seeds: list[bytes]) -> None:
        own = sorted({*target.words.split(), *_constants(target.sources)})
        parts = sorted({part for seed in seeds for part in _PART.findall(seed)})
        kinds = [[word.encode() for word in _AWKWARD], [word.encode() for word in own], parts]
        self._kinds = list(filter(None, kinds))
        self._lines = [line for seed in seeds for line in seed.splitlines(keepends=True)]

    def changed(self, data: bytes, random: Random) -> bytes:
        """With a line of another seed, or with words added or put in the place of a value."""
        if random.random() < 0.15:
            lines = data.splitlines(keepends=True)
            lines.insert(random.randint(0, len(lines)), random.choice(self._lines))
            return b"".join(lines)
        start, end = _span(data, random)
        start, end = random.choice([(start, end), (start, start), (end, end)])
        words = [self._word(random) for _ in range(random.choice([1, 1, 1, 2, 3]))]
        return data[:start] + random.choice([b"", b" "]).join(words) + data[end:]

    def stretch(self, data: bytes, random: Random) -> tuple[bytes, bytes, bytes]:
        """What stands before a short piece that is to be repeated, the piece, and what follows."""
        place = random.choice(_span(data, random))
        own = data[place : place + random.choice([1, 2, 4, 12, 40])]
        piece = random.choice([own, self._word(random), self._word(random) + b" ", b" "])
        return data[:place], piece[:40] or b"1", random.choice([b"", b"x", b"!"]) + data[place:]

    def _word(self, random: Random) -> bytes:
        return random.choice(random.choice(self._kinds))


def _span(data: bytes, random: Random) -> tuple[int, int]:
    """The second match after a random place, since the first may be half a word."""
    start = random.randint(-8, len(data))
    spans = [found.span() for found in islice(random.choice([_PART, _VALUE]).finditer(data, start), 2)]
    return spans[-1 if start > 0 else 0] if spans else (len(data), len(data))


def _constants(sources: tuple[str, ...]) -> Iterator[str]:
    for source in sources:
        path = Path(concat_assets.__file__).parent / source
        for module in path.glob("*.py") if path.is_dir() else [path]:
            nodes = list(ast.walk(ast.parse(module.read_bytes())))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            for node in nodes:
                if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
                    yield from re.findall(r"\w+", re.sub(r"\\\w", " ", node.value))

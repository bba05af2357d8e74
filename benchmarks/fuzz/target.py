"""What a fuzzer needs to know of a parser."""

from collections.abc import Callable, Iterable
from typing import NamedTuple


class Target(NamedTuple):
    check: Callable[[bytes], object]
    """Raises only if the parser did wrong. A refusal with a reason is right."""
    seeds: Callable[[], Iterable[bytes]]
    words: str = ""
    """Marks of the syntax, between blanks. Coverage cannot lead a fuzzer to those that a pattern hides."""
    sources: tuple[str, ...] = ()
    """Folders or modules of the package, whose string constants give further words."""


def text_of(data: bytes) -> str:
    return data.decode(errors="ignore")

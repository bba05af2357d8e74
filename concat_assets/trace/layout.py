"""The plain-text form of an explanation."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

_OUTCOMES = {"same": "Together", "different": "Apart", "review": "Apart, awaiting review"}
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def section(title: str, lines: Iterable[str]) -> Iterator[str]:
    """Nothing at all if there are no lines."""
    if body := list(indented(lines)):
        yield from ("", title, *body)


def indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}" for line in lines)


def verdict(outcome: str, reason: str, probability: float | None, evidence: Iterable[Any]) -> Iterator[str]:
    yield f"{_OUTCOMES[outcome]}: {reason}." + (
        "" if probability is None else f" Probability {probability:.4f}."
    )
    for comparison, finding, weight in evidence:
        yield f"  {weight:+6.1f} bits  {comparison}: {finding}"


def printable(line: str) -> str:
    """A raw record may hold characters that would steer the terminal."""
    return _CONTROLS.sub(lambda found: f"\\x{ord(found[0]):02x}", line)

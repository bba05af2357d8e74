"""A MARC record of any format, as plain immutable tuples."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

Subfield = tuple[str, str]
"""A code and its text."""


class Field(NamedTuple):
    """A data field has two indicators and subfields. A control field has only a value."""

    tag: str
    indicators: str = ""
    subfields: tuple[Subfield, ...] = ()
    value: str = ""

    @property
    def is_control(self) -> bool:
        return not self.indicators

    def first(self, code: str) -> str:
        """The text of the first subfield with this code, or an empty string."""
        for found, text in self.subfields:
            if found == code:
                return text
        return ""

    def texts(self, codes: str) -> list[str]:
        """The texts of all subfields with any of these codes, in their order."""
        return [text for code, text in self.subfields if code in codes]

    def without(self, codes: str) -> "Field":
        for code, _ in self.subfields:
            if code in codes:
                return self.with_subfields([pair for pair in self.subfields if pair[0] not in codes])
        return self

    def with_subfields(self, subfields: Iterable[Subfield]) -> "Field":
        return new_field((self.tag, self.indicators, tuple(subfields), self.value))

    def with_tag(self, tag: str) -> "Field":
        return new_field((tag, self.indicators, self.subfields, self.value))

    def __str__(self) -> str:
        if not self.indicators:
            return f"{self.tag} {self.value}"
        return "$".join([f"{self.tag} {self.indicators.replace(' ', '#')} ", *map("".join, self.subfields)])


new_field: Callable[[tuple[str, str, tuple[Subfield, ...], str]], Field] = partial(tuple.__new__, Field)
"""Makes a Field from a tuple of its four parts, in half the time. For loops over every field."""


class Record(NamedTuple):
    leader: str
    fields: tuple[Field, ...]

    def control(self, tag: str) -> str:
        """The value of the first control field with this tag, or an empty string."""
        for field in self.fields:
            if field.tag == tag:
                return field.value
        return ""

    def tagged(self, *tags: str) -> list[Field]:
        return [field for field in self.fields if field.tag in tags]

    def first(self, tag: str, code: str) -> str:
        """The first such subfield in any field with this tag, or an empty string."""
        for field in self.fields:
            if field.tag == tag and (text := field.first(code)):
                return text
        return ""

    def __str__(self) -> str:
        return "\n".join([f"LDR {self.leader}", *map(str, self.fields)])

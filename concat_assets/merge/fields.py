"""The rules by which the fields of several records become those of one, each remembering its source."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import polars as pl

from concat_assets.config.merging import FieldRule
from concat_assets.marc.columns import nested, string_lists
from concat_assets.marc.record import Field

_PUNCTUATION = re.compile(r"[\W_]+")
_FILLERS = re.compile(r"[ |#?]")


class Sourced(NamedTuple):
    field: Field
    sources: tuple[str, ...] = ()
    """Records as LIBRARY:RECORD_ID, or outside services. Empty for what Concat itself wrote."""


new_sourced: Callable[[tuple[Field, tuple[str, ...]]], Sourced] = partial(tuple.__new__, Sourced)
"""As new_field, for loops over every field."""


class FieldRules(dict[str, FieldRule]):
    """A rule per tag. X stands for any digit, the most exact pattern wins, and settings beat defaults."""

    def __init__(self, defaults: Mapping[str, FieldRule], settings: Mapping[str, FieldRule]) -> None:
        self._patterns = [
            (re.compile(pattern.replace("X", r"\d")), rules[pattern])
            for rules in (settings, defaults)
            for pattern in sorted(rules, key=lambda pattern: (pattern.count("X"), pattern))
        ]

    def __missing__(self, tag: str) -> FieldRule:
        """A tag that no pattern fits is dropped."""
        self[tag] = next((rule for pattern, rule in self._patterns if pattern.fullmatch(tag)), "drop")
        return self[tag]


def merge_fields(
    offered: Iterable[Sourced], rules: FieldRules, key: Callable[[Field], Hashable] | None = None
) -> list[Sourced]:
    """`offered` comes best source first, and the result in the order of tags.

    Fields with one `key` are one value; by default those that differ only in case and punctuation.
    """
    by_tag = defaultdict(list)
    for sourced in offered:
        by_tag[sourced.field.tag].append(sourced)
    merged: list[Sourced] = []
    for tag in sorted(by_tag):
        rule, values = rules[tag], by_tag[tag]
        if rule == "drop":
            continue
        if len(values) > 1:
            merged += _apply(rule, _distinct(values, key or value_key), values[0])
        else:
            merged += _apply(rule, values, values[0]) if rule == "distinct_with_library" else values
    return merged


@lru_cache(maxsize=10_000)
def value_key(field: Field) -> Hashable:
    if field.is_control:
        return field.value
    # In identifiers, class numbers, coded data and addresses, punctuation and position carry meaning.
    if field.tag < "200" or field.tag == "856" or "660" <= field.tag < "700":
        return field.without("6789").subfields
    # The indicators of these say what the text is: an agency's role, a place of birth or of death.
    role = field.indicators if field.tag in ("640", "801") else ""
    letters = [(code, letters_of(text)) for code, text in field.subfields if code.isalpha() or code in "34"]
    return role, tuple(letters)


@lru_cache(maxsize=50_000)
def letters_of(text: str) -> str:
    return _PUNCTUATION.sub("", unicodedata.normalize("NFC", text)).casefold()


def _apply(rule: FieldRule, values: list[Sourced], best: Sourced) -> list[Sourced]:
    match rule:
        case "priority":
            return [value for value in values if value.sources[:1] == best.sources[:1]]
        case "longest":
            return [max(values, key=lambda value: len(_text(value.field)))]
        case "fullest":
            return [max(values, key=lambda value: _fullness(value.field))]
        case "distinct_with_library":
            return [_with_libraries(value) for value in values]
    return values


def _distinct(offered: Sequence[Sourced], key: Callable[[Field], Hashable]) -> list[Sourced]:
    firsts: dict[Hashable, Sourced] = {}
    sources: dict[Hashable, list[str]] = {}
    for value in offered:
        same = key(value.field)
        if same in firsts:
            sources.setdefault(same, [*firsts[same].sources]).extend(value.sources)
        else:
            firsts[same] = value
    for same, names in sources.items():
        firsts[same] = Sourced(firsts[same].field, tuple(dict.fromkeys(names)))
    return list(firsts.values())


def _text(field: Field) -> str:
    return field.value + "".join(text for _, text in field.subfields)


def _fullness(field: Field) -> tuple[int, int]:
    """Kinds of subfield, then filled positions. In coded data, u stands for unknown."""
    filled = _FILLERS.sub("", _text(field))
    return len({code for code, _ in field.subfields}), len(
        filled.replace("u", "") if field.tag[0] == "1" else filled
    )


def _with_libraries(value: Sourced) -> Sourced:
    field = value.field
    if field.is_control:
        return value
    # $5 names an institution, except in references, where it codes the relationship.
    code = "9" if field.tag[0] in "45" else "5"
    libraries = dict.fromkeys(source.partition(":")[0] for source in value.sources)
    return value._replace(
        field=field._replace(subfields=(*field.subfields, *((code, name) for name in libraries)))
    )


def sources_column(records: Sequence[Sequence[Sourced]]) -> pl.Series:
    """The column field_sources, to go beside the records' fields."""
    sources = [value.sources for fields in records for value in fields]
    return pl.Series("field_sources", nested(string_lists(sources), map(len, records)))

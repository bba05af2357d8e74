"""Keeps a merged record within what ISO 2709 can hold. What is cut stays in the source records."""

from collections import Counter, defaultdict
from collections.abc import Collection

from concat_assets.marc.record import Field
from concat_assets.merge.fields import Sourced

_MAX_FIELD = 9_999
# A little is left free, for the fields that a library system adds on import.
_MAX_RECORD = 99_000
_DIRECTORY_ENTRY = 12


def fitted(fields: list[Sourced], protected: Collection[str] = ()) -> list[Sourced]:
    """Shortens overlong fields, then drops the last of the bulkiest tag's fields until the record fits.

    The first field of each tag stays as long as any other can go, and `protected` tags go last of all.
    """
    # Four bytes a character is the most that UTF-8 takes, so most records need no encoding to be cleared.
    characters = 0
    for (_, _, subfields, control), _ in fields:
        characters += len(control) + 4
        for _, text in subfields:
            characters += len(text) + 1
    if 4 * characters <= _MAX_FIELD:
        return fields
    fields = [value._replace(field=_shortened(value.field)) for value in fields]
    sizes = [_size(field) + _DIRECTORY_ENTRY for field, _ in fields]
    places: dict[str, list[int]] = defaultdict(list)
    bulk: Counter[str] = Counter()
    for place, (field, _) in enumerate(fields):
        places[field.tag].append(place)
        bulk[field.tag] += sizes[place]
    excess, dropped = sum(sizes) - _MAX_RECORD, set()
    while excess > 0:
        tag = max(
            bulk, key=lambda tag: (bool(places[tag]), tag not in protected, len(places[tag]) > 1, bulk[tag])
        )
        dropped.add(place := places[tag].pop())
        bulk[tag] -= sizes[place]
        excess -= sizes[place]
    return [value for place, value in enumerate(fields) if place not in dropped]


def _size(field: Field) -> int:
    text = field.value + field.indicators + "".join(f"${code}{text}" for code, text in field.subfields)
    return len(text.encode()) + 1


def _shortened(field: Field) -> Field:
    if _size(field) <= _MAX_FIELD:
        return field
    if field.is_control:
        return field._replace(value=_cut(field.value, _MAX_FIELD - 1))
    subfields, room = [], _MAX_FIELD - 3
    for code, text in field.subfields:
        room -= 1 + len(code.encode())
        if len(text.encode()) > room:
            subfields += [(code, _cut(text, room))] if room > len("…".encode()) else []
            break
        subfields.append((code, text))
        room -= len(text.encode())
    return field._replace(subfields=tuple(subfields))


def _cut(text: str, size: int) -> str:
    return text.encode()[: size - len("…".encode())].decode(errors="ignore") + "…"

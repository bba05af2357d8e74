"""Small edits to a field, shared by the rules."""

from collections.abc import Callable

from concat_assets.marc.record import Field

NAME = "abg"
"""The subfields that spell the name itself: entry element, rest of the name, forenames in full."""
_PLACES = {"a": "", "b": "a", "g": "ab", "d": "abg", "c": "abgdc", "f": "abgdc"}


def edited(field: Field, codes: str, edit: Callable[[str], str]) -> Field:
    """With `edit` applied to these subfields. One that it empties is dropped."""
    subfields, changed = [], False
    for pair in field.subfields:
        if pair[0] in codes and ((new := edit(pair[1])) != pair[1] or not new):
            changed = True
            if new:
                subfields.append((pair[0], new))
        else:
            subfields.append(pair)
    return field.with_subfields(subfields) if changed else field


def replaced(field: Field, code: str, text: str) -> Field:
    """With this text in the first such subfield, which is added or dropped as needed."""
    for place, (found, _) in enumerate(field.subfields):
        if found == code:
            new = ((code, text),) if text else ()
            return field._replace(subfields=field.subfields[:place] + new + field.subfields[place + 1 :])
    return added(field, code, text)


def added(field: Field, code: str, text: str) -> Field:
    """With one more part of the name in its usual place, unless it is there already."""
    if not text or (code, text) in field.subfields:
        return field
    earlier = [place for place, (found, _) in enumerate(field.subfields) if found in _PLACES[code]]
    place = earlier[-1] + 1 if earlier else 0
    return field._replace(subfields=(*field.subfields[:place], (code, text), *field.subfields[place:]))

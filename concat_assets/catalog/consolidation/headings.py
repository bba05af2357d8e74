"""Keeps one field for each person, body and subject, however the libraries wrote them."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import lru_cache

from concat_assets.catalog.description.book import isbns
from concat_assets.catalog.description.words import key
from concat_assets.catalog.linking.provisional_records import SERIES as PROVISIONAL
from concat_assets.marc.record import Field
from concat_assets.merge.fields import Sourced, value_key

_UNION_ID = re.compile(r"[A-Z]\d{9}\b")
_MOST_NAMESAKES = 50
_MAIN_ENTRIES = ("700", "710", "720")


@lru_cache(maxsize=10_000)
def field_key(field: Field) -> Hashable:
    """What makes two fields with one tag the same value."""
    if field.tag == "010" and (numbers := isbns(field.first("a"))):
        return numbers
    if field.tag[0] == "6" and (entity := _entity(field)):
        return entity, tuple(map(key, field.texts("tjxyz")))
    if field.tag[0] == "4" and field.first("t"):
        return key(" ".join(field.texts("thiv"))), _entity(field)
    return value_key(field)


def one_field_a_name(offered: Sequence[Sourced]) -> list[Sourced]:
    """Each 7XX, best source first, as the one field that its bearer gets, with all of the bearer's roles."""
    if len({field for field, _ in offered}) < 2:
        return list(offered)
    bearers: list[Field] = []
    by_entity: dict[str, int] = {}
    by_entry: dict[tuple[str, str], list[int]] = defaultdict(list)
    places = []
    has_main_entry = False
    for field, _ in offered:
        entity, alike = _entity(field), by_entry[_entry(field)]
        named = (place for place in alike[:_MOST_NAMESAKES] if _may_be_one(bearers[place], field))
        place = by_entity.get(entity, next(named, len(bearers)))
        if place == len(bearers):
            is_main = field.tag in _MAIN_ENTRIES
            bearers.append(field._replace(tag=field.tag[:2] + "1") if is_main and has_main_entry else field)
            has_main_entry |= is_main
            alike.append(place)
        else:
            bearers[place] = _combined(bearers[place], field)
        if entity:
            by_entity.setdefault(entity, place)
        places.append(place)
    return [Sourced(bearers[place], sources) for place, (_, sources) in zip(places, offered, strict=True)]


def _entity(field: Field) -> str:
    """The union authority record that it links to, in whichever language."""
    return next((found[0] for link in field.texts("3") if (found := _UNION_ID.match(link))), "")


def _standing(field: Field) -> int:
    """0 with no link, 1 linked to a provisional record, 2 to an established one."""
    entity = _entity(field)
    return 0 if not entity else 1 if entity.startswith(PROVISIONAL) else 2


def _entry(field: Field) -> tuple[str, str]:
    return field.tag[1], key(" ".join(field.texts("ad" if field.tag[1] == "0" else "abdef")))


def _may_be_one(one: Field, other: Field) -> bool:
    """Of two fields with one entry element, on one book: О. may be Олег Петрович, but Ольга may not."""
    if _standing(one) == _standing(other) == 2:
        return _entity(one) == _entity(other)
    forenames = (key(field.first("g") or field.first("b")).split() for field in (one, other))
    return all(a.startswith(b) or b.startswith(a) for a, b in zip(*forenames, strict=False))


def _combined(first: Field, later: Field) -> Field:
    form = max(first, later, key=_standing)
    roles = dict.fromkeys(first.texts("4") + later.texts("4"))
    if list(roles) == form.texts("4"):
        return form._replace(tag=first.tag)
    return Field(first.tag, form.indicators, (*form.without("4").subfields, *(("4", role) for role in roles)))

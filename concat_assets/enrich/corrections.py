"""Mends a record by its verified identities: swapped names, and the languages of its headings."""

from collections.abc import Sequence
from typing import NamedTuple

from concat_assets.enrich.agreement import (
    Name,
    agrees_in_order,
    divided,
    name_of,
    outside_name,
    same_forename,
    words_of,
)
from concat_assets.enrich.comparison import Person
from concat_assets.enrich.identity import Identity
from concat_assets.marc.record import Field, Record
from concat_assets.names.authority import with_language
from concat_assets.names.heading import Heading
from concat_assets.names.languages import UNDETERMINED, suits
from concat_assets.names.personal import Change, swap_names


class Correction(NamedTuple):
    person: Person
    changes: list[tuple[int, Change]]
    confirmed: set[int]
    """The places of the headings whose language a label shows, and their letters did not."""


def corrected(person: Person, identities: Sequence[Identity]) -> Correction:
    swaps = _swaps(person, identities)
    person = _changed(person, swaps)
    labels = {
        name.language: set(words_of(str(name)))
        for identity in identities
        for name in identity.names
        if identity.service == "wikidata" and name.preferred
    }
    changes, confirmed = [], set()
    for place, heading in person.headings:
        field = person.record.fields[place]
        if field.tag in ("200", "700") and (language := _language_shown(heading, labels)):
            confirmed.add(place)
            if language != heading.language:
                mended = with_language(field, field.first("8")[:3], language, heading.script)
                changes.append((place, Change("language_by_label", field, mended)))
    return Correction(_changed(person, changes), swaps + changes, confirmed)


def _changed(person: Person, changes: Sequence[tuple[int, Change]]) -> Person:
    if not changes:
        return person
    mended = {place: change.after for place, change in changes}
    fields = tuple(mended.get(place, field) for place, field in enumerate(person.record.fields))
    return Person(Record(person.record.leader, fields))


def _swaps(person: Person, identities: Sequence[Identity]) -> list[tuple[int, Change]]:
    """A cataloguer who swapped one heading did so in all, except those that the outside names show right."""
    names = [
        outside_name(divided(name, each)) for each in identities for name in each.names if name.preferred
    ]
    own = [(place, person.record.fields[place], name_of(heading)) for place, heading in person.headings]
    leanings = {place: _leaning(name, names) for place, field, name in own if field.tag != "500"}
    deciding = [leanings[place] for place, field, _ in own if field.tag == "200" and leanings[place]]
    deciding = deciding or [leanings[place] for place, field, _ in own if field.tag == "700"]
    if sum(deciding) >= 0:
        return []
    # A variant in the other order is often a deliberate cross-reference, so it alone decides nothing.
    swapped: list[tuple[int, Field]] = [(p, field) for p, field, _ in own if leanings.get(p, 1) <= 0]
    changes = [(place, Change("names_swapped", field, swap_names(field))) for place, field in swapped]
    return [(place, change) for place, change in changes if change.after != change.before]


def _leaning(own: Name, names: Sequence[Name]) -> int:
    """How many more of the outside names have this order than the reverse."""
    return sum(agrees_in_order(own, name) - agrees_in_order(own.reversed, name) for name in names)


def _language_shown(heading: Heading, labels: dict[str, set[str]]) -> str:
    """Its own language if that label spells it so, or the only other one whose label does."""
    if heading.language_certain:
        return ""
    name = name_of(heading)
    words = {*name.surname, *(word for word in name.forenames[:1] if len(word) > 1)}
    spelling = [
        language
        for language, label in labels.items()
        if words <= label and language != "mul" and suits(language, heading.script or "")
    ]
    if heading.language in spelling:
        return heading.language
    # A missing label says nothing against a language, and neither does one that gives another name.
    refuted = heading.language == UNDETERMINED or heading.language in labels
    return (
        spelling[0]
        if refuted and len(spelling) == 1 and _respells(labels.get(heading.language), words)
        else ""
    )


def _respells(label: set[str] | None, words: set[str]) -> bool:
    return label is None or all(any(same_forename(word, each) for each in label) for word in words)

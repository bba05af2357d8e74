"""A library's record beside an outside identity: are they one person?"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from concat_assets.catalog.description.words import STOP_WORDS, key
from concat_assets.enrich.agreement import Name, agrees, name_of, outside_name
from concat_assets.enrich.identity import Date, Identity, OutsideName
from concat_assets.marc.record import Record
from concat_assets.names.authority import headings_of
from concat_assets.names.dates import LONGEST_LIFE
from concat_assets.names.heading import Heading
from concat_assets.names.scripts import CYRILLIC, LATIN, script_of

# Two calendars and ages counted back from a death put honest sources a year or two apart.
YEARS_APART = 2
UNCERTAIN_YEARS_APART = 10

_COMMON_TITLE_WORDS = frozenset(
    key(
        """selected collected complete works poems stories essays letters papers short other oeuvres complètes
        choisies gesammelte ausgewählte sämtliche werke schriften gedichte вибрані вибране твори творів
        зібрання повне поезії вірші оповідання повісті избранные избранное произведения сочинения сочинений
        собрание полное стихи стихотворения рассказы повести"""
    ).split()
)


@dataclass(frozen=True)
class Person:
    """A person's authority record."""

    record: Record
    titles: Sequence[str] = ()
    """The keys of its library's books that link to it."""

    @cached_property
    def headings(self) -> list[tuple[int, Heading]]:
        return [(place, heading) for place, heading in headings_of(self.record) if heading.entry_element]

    def tagged(self, *tags: str) -> list[Heading]:
        """In the order of the tags."""
        fields = self.record.fields
        return [heading for tag in tags for place, heading in self.headings if fields[place].tag == tag]

    @cached_property
    def own(self) -> list[Heading]:
        return self.tagged("200", "700", "400")

    @cached_property
    def names(self) -> list[Name]:
        """Without a variant that is only the surname, which would fit the whole family."""
        names = list(dict.fromkeys(map(name_of, self.own)))
        surnames = {name.surname for name in names if name.forenames}
        return [name for name in names if name.forenames or name.surname not in surnames]

    @cached_property
    def life(self) -> Heading | None:
        """The first heading that gives a year."""
        return next(
            (each for each in self.own if each.birth_year or each.death_year or each.active_from), None
        )

    @cached_property
    def other_identities(self) -> list[Name]:
        """The related names (500), such as a pseudonym with a record of its own."""
        own = [OutsideName(each.entry_element or "", each.forenames or "") for each in self.tagged("200")]
        return [name for name in map(name_of, self.tagged("500")) if not agrees([name], own)]


class Finding(NamedTuple):
    outcome: Literal["agrees", "other name", "other dates", "no person", "untold"]
    backing: str = ""
    """What agrees besides the name."""


def compare(person: Person, identity: Identity, known: Sequence[Identity] = ()) -> Finding:
    """`known` are identities already found to be this person. Their names bridge unlike scripts."""
    if identity.kind == "other":
        return Finding("no person")
    bridges = [outside_name(name) for each in known for name in each.names if name.preferred]
    if not (agrees(person.names, identity.names) or agrees(bridges, identity.names)):
        return Finding("other name" if _comparable(person, identity) else "untold")
    if person.life and _dates_conflict(person.life, identity):
        return Finding("other dates")
    return Finding("agrees", _same_year(person.life, identity) or _same_title(person, identity))


def _comparable(person: Person, identity: Identity) -> bool:
    """Only Latin and Cyrillic are read well enough for a failure across scripts to mean anything."""
    own = {heading.script for heading in person.own}
    outside = {script_of(name.surname) for name in identity.names}
    return bool(own & outside or (own & {LATIN, CYRILLIC} and outside & {LATIN, CYRILLIC}))


def _dates_conflict(life: Heading, identity: Identity) -> bool:
    if _far(life.birth_year, life.birth_uncertain, identity.births):
        # A bare year is read as an uncertain birth, but may be the death.
        bare = life.birth_uncertain and not life.death_year
        if not bare or _far(life.birth_year, False, identity.deaths or identity.births):
            return True
    if _far(life.death_year, life.death_uncertain, identity.deaths):
        return True
    own = [year for year in (life.birth_year, life.death_year) if year]
    outside = [dates[0].year for dates in (identity.births, identity.deaths) if dates]
    if not outside:
        return False
    if not own:
        return (
            not (life.active_from or 0) - LONGEST_LIFE <= outside[0] <= (life.active_to or 0) + LONGEST_LIFE
        )
    born = life.birth_year or (identity.births[0].year if identity.births else None)
    died = life.death_year or (identity.deaths[0].year if identity.deaths else None)
    return bool(born and died and not -UNCERTAIN_YEARS_APART <= died - born <= LONGEST_LIFE)


def _far(year: int | None, uncertain: bool, dates: Sequence[Date]) -> bool:
    allowed = UNCERTAIN_YEARS_APART if uncertain else YEARS_APART
    return bool(year and dates and all(abs(date.year - year) > allowed for date in dates))


def _same_year(life: Heading | None, identity: Identity) -> str:
    if life and any(date.year == life.birth_year for date in identity.births):
        return "the year of birth"
    if life and any(date.year == life.death_year for date in identity.deaths):
        return "the year of death"
    return ""


def _same_title(person: Person, identity: Identity) -> str:
    """One of the record's books, or a work that it cites as its source (810)."""
    cited = [key(text) for field in person.record.tagged("810") for text in field.texts("a")]
    if not (cited or person.titles):
        return ""
    # A namesake may also have written Selected works, or have a book named after him.
    untelling = _COMMON_TITLE_WORDS.union(*(key(heading.heading or "").split() for heading in person.own))
    for title in identity.titles:
        words = key(title).split()
        if len(words) < 2 or not any(len(word) > 3 and word not in untelling for word in words):
            continue
        whole = " ".join(words)
        # The keys of books have lost their articles.
        spellings = {whole, " ".join(words[1:])} if words[0] in STOP_WORDS else {whole}
        if not spellings.isdisjoint(person.titles) or any(f" {whole} " in f" {text} " for text in cited):
            return f'the title "{title}"'
    return ""

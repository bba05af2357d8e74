"""What verified identities add: names as evidence for matching, and fields for the union record."""

from collections.abc import Iterator, Sequence
from urllib.parse import urlsplit

from concat_assets.enrich.agreement import Words, agrees, divided, name_of
from concat_assets.enrich.comparison import Person
from concat_assets.enrich.identity import Date, Identity, OutsideName
from concat_assets.enrich.services.languages import marc_code
from concat_assets.marc.record import Field
from concat_assets.names.authority import with_language
from concat_assets.names.heading import Heading
from concat_assets.names.languages import UNDETERMINED, suits
from concat_assets.names.personal import CleanedName, clean_name
from concat_assets.names.scripts import script_of

MOST_NAMES = 20
"""Of one identity, as evidence. The preferred ones come first."""


def evidence(person: Person, identity: Identity) -> list[tuple[str, Heading]]:
    """Each name with a tag: 700 for a label or a library's heading, 400 for an alias."""
    found: dict[tuple[str | None, str | None], tuple[str, Heading]] = {}
    for name in identity.names:
        if len(found) == MOST_NAMES:
            break
        name = _parted(name, person, identity)
        if not name.divided and person.own[0].under_surname:
            # For matching, the likeliest division is better than none.
            forenames, _, surname = name.surname.rpartition(" ")
            name = name._replace(surname=surname, forenames=forenames)
        bare = not (name.preferred or name.divided or " " in name.surname)
        if not bare and not agrees(person.other_identities, [name]):
            heading = _cleaned(name, identity, name.language).heading
            tag = "700" if name.preferred else "400"
            found.setdefault((heading.entry_element, heading.forenames), (tag, heading))
    return list(found.values())


def added_fields(
    person: Person, identities: Sequence[Identity], languages: Sequence[str]
) -> dict[str, list[Field]]:
    """By service. Each tag comes from the first that has it, and none from one with two identities."""
    services = [identity.service for identity in identities]
    sole = [identity for identity in identities if services.count(identity.service) == 1]
    fields: dict[str, list[Field]] = {identity.service: [] for identity in sole}
    taken: set[str] = set()
    for identity in sole:
        fields[identity.service] += [f for f in _facts(identity, languages) if f.tag not in taken]
        taken |= {field.tag for field in fields[identity.service]}
    own = {heading.language for heading in person.tagged("200", "700")}
    for language in languages:
        if language not in own and (found := _heading_in(language, person, sole)):
            fields[found[0].service].append(found[1])
    return {service: sorted(each, key=lambda field: field.tag) for service, each in fields.items() if each}


def _facts(identity: Identity, languages: Sequence[str]) -> Iterator[Field]:
    if identity.languages:
        yield Field("101", "  ", tuple(("a", code) for code in identity.languages))
    if identity.countries:
        yield Field("102", "  ", tuple(("a", code) for code in identity.countries))
    dates = [(code, _agreed(each)) for code, each in (("a", identity.births), ("b", identity.deaths))]
    if coded := tuple((code, _coded(date)) for code, date in dates if date):
        yield Field("104", "  ", coded)
    if identity.gender:
        yield Field("120", "  ", (("a", "aa" if identity.gender == "female" else "ba"),))
    for address in identity.articles:
        if marc_code(urlsplit(address).netloc.partition(".")[0]) in languages:
            yield Field("856", "4 ", (("u", address), ("z", "Wikipedia")))


def _agreed(dates: Sequence[Date]) -> Date | None:
    """As much of the date as all the sources agree on."""
    if len({date.year for date in dates}) != 1:
        return None
    days = {date for date in dates if date.month}
    return days.pop() if len(days) == 1 else Date(dates[0].year)


def _coded(date: Date) -> str:
    digits = f"{abs(date.year):04}" + "".join(f"{part:02}" for part in (date.month, date.day) if part)
    return f"{'c' if date.year < 0 else 'd'}{digits:<9}"


def _heading_in(
    language: str, person: Person, identities: Sequence[Identity]
) -> tuple[Identity, Field] | None:
    """The Library of Congress's form for English, else Wikidata's label. An alias is never a heading."""
    preferred = [(each, name) for each in identities for name in each.names if name.preferred]
    main = [name_of(heading) for heading in person.tagged("200", "700")]
    # A record under the real name must not get the pen name as its form in another language.
    if not agrees(main, [name for _, name in preferred]):
        return None
    candidates = [pair for pair in preferred if language == "eng" and pair[1].source == "lc"]
    candidates += [pair for code in (language, "mul") for pair in preferred if pair[1].language == code]
    cataloguing = person.record.first("200", "8")[:3] or language
    for identity, name in candidates:
        name = _parted(name, person, identity)
        clear = name.divided or " " not in name.surname or not person.own[0].under_surname
        if clear and suits(language, script := script_of(str(name))):
            field = _cleaned(name, identity, language).field
            return identity, with_language(field, cataloguing, language, script)
    return None


def _parted(name: OutsideName, person: Person, identity: Identity) -> OutsideName:
    if not person.own[0].under_surname:
        return name
    parted = divided(name, identity)
    surnames: Words = tuple(word for each in person.tagged("200", "700") for word in name_of(each).surname)
    return parted if parted.divided else divided(name, identity, surnames)


def _cleaned(name: OutsideName, identity: Identity, language: str) -> CleanedName:
    code = "b" if "." in name.forenames else "g"
    parts = (("a", name.surname), (code, name.forenames), ("f", _years(identity) or name.dates))
    field = Field("700", " 1" if name.divided else " 0", tuple(part for part in parts if part[1]))
    return clean_name(field, UNDETERMINED if language in ("", "mul") else language)


def _years(identity: Identity) -> str:
    dates = [_agreed(identity.births), _agreed(identity.deaths)]
    years = [f"{abs(date.year)}{' B.C.' if date.year < 0 else ''}" if date else "" for date in dates]
    return "-".join(years) if any(years) else ""

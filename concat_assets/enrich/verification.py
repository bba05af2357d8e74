"""Decides which of a record's identifiers stand, and which outside identities are its person."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from concat_assets.config.enrichment import Enrichment
from concat_assets.enrich.agreement import agrees, name_of
from concat_assets.enrich.answers import Inquiry, Urgency
from concat_assets.enrich.comparison import Finding, Person, compare
from concat_assets.enrich.identity import SERVICE_TITLES, Identity, Question
from concat_assets.enrich.search import Hit, search
from concat_assets.enrich.services.sparql import PROPERTIES
from concat_assets.names.coded import undifferentiated

Key = tuple[str, str]
"""A scheme and a value."""

_OBJECTIONS = {
    "other name": "no heading agrees with that name",
    "other dates": "the dates conflict",
    "no person": "that is not a person",
}


class Standing(NamedTuple):
    status: Literal["unverified", "verified", "invalid", "refuted", "superseded"]
    origin: str
    note: str = ""

    @property
    def stands(self) -> bool:
        return self.status in ("unverified", "verified")


class Case(NamedTuple):
    person: Person
    carried: Mapping[Key, Standing]
    decided: Mapping[Key, bool]
    """Whether a cataloguer said that the identifier is this person's."""


@dataclass
class Verification:
    case: Case
    inquiry: Inquiry
    settings: Enrichment | None
    identifiers: dict[Key, Standing] = field(default_factory=dict)
    identities: list[Identity] = field(default_factory=list)
    """Those that are this person."""
    suggestions: list[Hit] = field(default_factory=list)
    unidentified: bool = False

    def run(self) -> "Verification":
        case = self.case
        self.identifiers.update(case.carried)
        for key, same in case.decided.items():
            origin = "record" if key in case.carried else "cataloguer"
            if same:
                self._check(key, Standing("verified", origin, "a cataloguer confirmed it"), trusted=True)
            elif key in case.carried:
                self.identifiers[key] = Standing("refuted", origin, "a cataloguer rejected it")
        for key, standing in case.carried.items():
            if standing.stands and key not in case.decided:
                self._check(key, standing)
        self._search()
        self._take_identifiers()
        return self

    @property
    def sources(self) -> list[Identity]:
        """The identities from which the record may take something, the most believed first."""
        order = list(SERVICE_TITLES)
        return sorted(filter(self._is_this_identity, self.identities), key=lambda i: order.index(i.service))

    def _is_this_identity(self, identity: Identity) -> bool:
        """Wikidata has one item for a writer and her pseudonym, where libraries keep two records."""
        person = self.case.person
        if not agrees(person.other_identities, identity.names):
            return True
        preferred = [name for name in identity.names if name.preferred]
        own = agrees(map(name_of, person.tagged("200")), preferred)
        return own and not agrees(person.other_identities, preferred)

    def _check(self, key: Key, standing: Standing, trusted: bool = False) -> None:
        findings = self._findings(key, verified=standing.status == "verified")
        if trusted:
            accepted = [each for each, f in findings if f.outcome == "agrees" or each.service == key[0]]
        else:
            standing, accepted = _verdict(standing, findings)
        self.identifiers[key] = standing
        self.identities += [each for each in accepted if each not in self.identities]
        current = next((each for each, _ in findings if each.service == key[0]), None)
        if current and current.value != key[1] and standing.stands:
            self.identifiers[key] = Standing("superseded", standing.origin, f"merged into {current.value}")
            if self.case.decided.get((key[0], current.value), True):
                self.identifiers.setdefault((key[0], current.value), standing._replace(origin=key[0]))

    def _findings(self, key: Key, verified: bool) -> list[tuple[Identity, Finding]]:
        """What each service has under this identifier."""
        if not self.settings:
            return []
        scheme, value = key
        person, urgency = self.case.person, Urgency.ADDS if verified else Urgency.VERIFIES
        items = self._items([key], urgency)
        held = []
        if scheme == "isni" or (scheme == "viaf" and self.settings.viaf_url):
            if any(compare(person, item).outcome == "agrees" for item in items):
                urgency = Urgency.ADDS
            question = Question("isni" if scheme == "isni" else "viaf", f"{scheme}:{value}")
            held = self.inquiry.identities(question, urgency)
        for each in held if not items else ():
            numbers = [(scheme, number) for number in (each.value, *each.merged)]
            items = self._items([*numbers, *(k for k in each.identifiers if k[0] == "wikidata")], urgency)
        found = [each for each in (*items, *held) if self.case.decided.get((each.service, each.value), True)]
        known = [each for each in found if compare(person, each).outcome == "agrees"]
        known += self.identities if verified else []
        return [(each, compare(person, each, known)) for each in found]

    def _items(self, keys: Sequence[Key], urgency: Urgency) -> list[Identity]:
        asked = [f"{scheme}:{value}" for scheme, value in keys if scheme in (*PROPERTIES, "wikidata")]
        found = (self.inquiry.identities(Question("wikidata", text), urgency) for text in asked)
        return list(dict.fromkeys(identity for each in found for identity in each))

    def _search(self) -> None:
        person = self.case.person
        identified = any(each.stands and key[0] in SERVICE_TITLES for key, each in self.identifiers.items())
        self.unidentified = not (identified or self.identities or self.inquiry.is_open)
        if not (self.unidentified and self.settings and self.settings.searches_per_day):
            return
        rejected = [key for key, same in self.case.decided.items() if not same]
        for hit in [] if undifferentiated(person.record) else search(person, self.inquiry, rejected):
            if hit.taken:
                key = (hit.identity.service, hit.identity.value)
                self.identifiers[key] = Standing("verified", hit.identity.service, hit.reason)
                self.identities.append(hit.identity)
            else:
                self.suggestions.append(hit)

    def _take_identifiers(self) -> None:
        """Fills each scheme the record lacks. Of several values none is taken: any may be a pen name's."""
        done: list[Identity] = []
        while source := next((each for each in self.sources if each not in done), None):
            done.append(source)
            standing = Standing("verified", source.service, f"given by {_named(source)}")
            schemes = [scheme for scheme, _ in source.all_identifiers]
            for key in source.all_identifiers:
                filled = any(scheme == key[0] and s.stands for (scheme, _), s in self.identifiers.items())
                settled = key in self.identifiers or key in self.case.decided
                if filled or settled or schemes.count(key[0]) > 1:
                    continue
                self.identifiers[key] = standing
                if key[0] in ("isni", "wikidata"):
                    self._check(key, standing)
                    if self.identifiers[key].status == "refuted":
                        del self.identifiers[key]


def _verdict(
    standing: Standing, findings: Sequence[tuple[Identity, Finding]]
) -> tuple[Standing, list[Identity]]:
    """One agreeing source is enough, unless it has only the name and another shows a namesake."""
    agreeing = [each for each, finding in findings if finding.outcome == "agrees"]
    objections = [(each, finding.outcome) for each, finding in findings if finding.outcome in _OBJECTIONS]
    namesakes = [objection for objection in objections if objection[1] == "other dates"]
    backed = any(finding.backing for _, finding in findings)
    if agreeing and (backed or not namesakes):
        note = standing.note if standing.status == "verified" else f"agrees with {_named(agreeing[0])}"
        return Standing("verified", standing.origin, note), agreeing
    for identity, outcome in namesakes or objections:
        note = f"it belongs to {identity.label}, {_named(identity)}, and {_OBJECTIONS[outcome]}"
        return Standing("refuted", standing.origin, note), []
    return standing, []


def _named(identity: Identity) -> str:
    return f"{SERVICE_TITLES[identity.service]} {identity.value}"

"""Looks for a person without identifiers by name. A namesake taken is worse than a person not found."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from concat_assets.enrich.answers import Inquiry, Urgency
from concat_assets.enrich.comparison import Person, compare
from concat_assets.enrich.identity import Identity, NameForm, Question, ServiceName
from concat_assets.names.initials import only_initials
from concat_assets.names.scripts import LATIN, script_of

MOST_FORMS = 3
MOST_SUGGESTIONS = 5
LONGEST_FORM = 150


class Hit(NamedTuple):
    identity: Identity
    reason: str
    """Why it is taken, or why it is only suggested."""
    taken: bool = False


def search(person: Person, inquiry: Inquiry, rejected: Collection[tuple[str, str]]) -> list[Hit]:
    """ISNI's budget is small, so it gets one form, and only when Wikidata has nobody to offer."""
    forms = _name_forms(person)
    latin_first = sorted(forms, key=lambda form: script_of(form.surname) != LATIN)
    rounds: list[tuple[ServiceName, list[NameForm]]] = [("wikidata", forms), ("isni", latin_first[:1])]
    for service, asked in rounds:
        answers = [inquiry.ask(Question(service, form.question), Urgency.SEARCHES) for form in asked]
        if None in answers:
            break
        found = {identity.value: identity for answer in answers if answer for identity in answer.identities}
        allowed = [each for each in found.values() if set(rejected).isdisjoint(each.all_identifiers)]
        if hits := _judged(person, allowed, all(answer and answer.complete for answer in answers)):
            return hits
    return []


def _name_forms(person: Person) -> list[NameForm]:
    """A surname alone, or with initials, has too many bearers to be worth a request."""
    forms: dict[tuple[str, str], NameForm] = {}
    for heading in person.own:
        surname = " ".join(filter(None, [heading.entry_element, heading.numeral]))
        forenames = heading.forenames or ""
        telling = not only_initials(forenames) if forenames else not heading.under_surname
        if telling and 2 < len(surname + forenames) <= LONGEST_FORM and surname[0].isalpha():
            forms.setdefault((surname, forenames), NameForm(heading.language, surname, forenames))
    return list(forms.values())[:MOST_FORMS]


def _judged(person: Person, found: Sequence[Identity], complete: bool) -> list[Hit]:
    findings = [(each, compare(person, each)) for each in found if each.kind == "person"]
    good = [(each, finding.backing) for each, finding in findings if finding.outcome == "agrees"]
    if len(good) == 1 and complete and good[0][1]:
        return [Hit(good[0][0], f"found by name, and {good[0][1]} agrees", taken=True)]
    if len(good) > 1:
        doubt = f"{len(good)} people of this name fit"
    else:
        doubt = "nothing but the name agrees" if complete else "more people bear this name than were compared"
    good.sort(key=lambda hit: not hit[1])
    return [
        Hit(each, f"{backing} agrees, but {doubt}" if backing else doubt)
        for each, backing in good[:MOST_SUGGESTIONS]
    ]

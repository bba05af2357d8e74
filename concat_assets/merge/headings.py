"""Which of a cluster's names heads the union record in each language."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from concat_assets.marc.entities import PERSON, entity_type, heading_field
from concat_assets.marc.record import Field
from concat_assets.merge.fields import Sourced, letters_of, new_sourced
from concat_assets.merge.members import Member
from concat_assets.names.personal import swap_names
from concat_assets.names.subfields import replaced

# These tie a field to other fields and records of its own library, and mean nothing in the union file.
LOCAL_SUBFIELDS = "369"

# A record generated from a book may have kept the person's role in that book.
_RELATOR = "4"
_SPELLED_OUT = re.compile(r"\w{2,}\b(?!\.)")
_PLAIN_YEARS = re.compile(r"(\d{3,4})-(\d{3,4})?\.*")


class Form(NamedTuple):
    """A name that some source uses as its heading in a language."""

    field: Field
    language: str
    source: str
    member: Member
    main: bool
    """It is the first 2XX of a library's record, not a parallel heading or an outside service's."""

    @property
    def malformed(self) -> bool:
        return self.main and self.member.malformed


class Choice(NamedTuple):
    """A language's heading, and the forms that lost to it."""

    heading: Sourced
    form: Form
    others: list[Form]
    has_record: bool
    """Some library heads a record in this language, so the union file does too."""


def choose_headings(members: Sequence[Member], languages: Sequence[str]) -> dict[str, Choice]:
    """By language, the preferred one first: a pinned heading's, then in the order of `languages`."""
    forms = defaultdict(list)
    for form in _forms(members):
        forms[form.language].append(form)
    choices = {language: _choose(rivals) for language, rivals in forms.items()}
    candidates = [choice.heading for choice in choices.values()] + [
        Sourced(form.field, (form.source,)) for choice in choices.values() for form in choice.others
    ]
    offers = [
        (years, each)
        for each in candidates
        if (years := _PLAIN_YEARS.fullmatch(each.field.first("f"))) and not _backwards(years)
    ]

    def preference(language: str) -> tuple[object, ...]:
        form = choices[language].form
        place = languages.index(language) if language in languages else len(languages)
        pinned = form.member.pinned if form.main else 0
        return (
            not choices[language].has_record,
            -pinned,
            form.malformed,
            place,
            -form.member.priority,
            language,
        )

    if len(choices) > 1:
        choices = {language: choices[language] for language in sorted(choices, key=preference)}
    return (
        {language: _with_years(choice, offers) for language, choice in choices.items()} if offers else choices
    )


def name_key(field: Field) -> Hashable:
    """Equal for personal names that differ only in punctuation, case, dates and qualifiers."""
    first = dict(reversed(field.subfields))
    rest = "" if first.keys().isdisjoint("djxyz") else letters_of("".join(field.texts("djxyz")))
    return letters_of(first.get("a", "")), letters_of(first.get("g") or first.get("b", "")), rest


def language_of(field: Field) -> str:
    """Cleaning leaves it in the second half of $8."""
    return field.first("8")[-3:]


def _forms(members: Sequence[Member]) -> Iterator[Form]:
    for member in members:
        main = heading_field(member.record)
        assert main is not None, "conversion rejects records that have no heading"
        field = swap_names(main) if member.swapped else main
        name = member.name
        if language_of(field) not in ("", member.language) and field.tag == "200":
            # The record's books have settled its language.
            field = replaced(field, "8", field.first("8")[:3] + member.language)
        yield Form(field.without(LOCAL_SUBFIELDS + _RELATOR), member.language, name, member, True)
        for source, fields in ((name, member.record.fields), *member.outside):
            for field in fields:
                is_parallel = field.tag in ("200", "700") and field is not main and field.first("a")
                if is_parallel and entity_type(member.record) == PERSON:
                    parallel = field.without(LOCAL_SUBFIELDS + "025").with_tag("200")
                    yield Form(parallel, language_of(field) or "und", source, member, False)


def _choose(rivals: list[Form]) -> Choice:
    if len(rivals) == 1:
        only = rivals[0]
        return Choice(new_sourced((only.field, (only.source,))), only, [], only.main)
    has_record = any(form.main for form in rivals)
    spellings = Counter(letters_of(form.field.first("a")) for form in rivals)

    def rank(form: Form) -> tuple[object, ...]:
        member = form.member
        correctness = (
            not form.malformed,
            form.source == member.name,
            spellings[letters_of(form.field.first("a"))],
            not (form.main and member.defective),
        )
        pinned = member.pinned if form.main else 0
        return pinned, correctness, _fullness(form.field), form.main, member.priority, member.books

    best, *others = sorted(rivals, key=rank, reverse=True)
    agreeing = [form.source for form in others if name_key(form.field) == name_key(best.field)]
    return Choice(
        Sourced(best.field, tuple(dict.fromkeys([best.source, *agreeing]))), best, others, has_record
    )


def _fullness(field: Field) -> tuple[int, ...]:
    """Forenames written out, then years, initials, numeral and qualifiers."""
    forenames = field.first("g") or field.first("b")
    return (
        len(_SPELLED_OUT.findall(forenames)),
        len(re.findall(r"\d{3,4}", field.first("f"))),
        len(forenames.split()),
        bool(field.first("d")),
        len("".join(field.texts("c"))),
    )


def _with_years(choice: Choice, offers: list[tuple[re.Match[str], Sourced]]) -> Choice:
    """Plain years read the same in every language, so a heading that lacks them takes another's."""
    field, sources = choice.heading
    own = field.first("f")
    begun = _PLAIN_YEARS.fullmatch(own)
    if begun and _backwards(begun) and choice.form.malformed:
        own, begun = "", None
    if (
        field.tag != "200"
        or (own and (not begun or begun[2]))
        or (choice.form.main and choice.form.member.pinned)
    ):
        return choice
    if begun:
        offers = [(years, other) for years, other in offers if years[1] == begun[1] and years[2]]
    if not offers:
        return choice
    years, giver = max(offers, key=lambda offer: bool(offer[0][2]))
    subfields = (*field.without("f").subfields, ("f", years[0].rstrip(".")))
    heading = Sourced(field.with_subfields(subfields), tuple(dict.fromkeys((*sources, giver.sources[0]))))
    return Choice(heading, *choice[1:])


def _backwards(years: re.Match[str]) -> bool:
    return bool(years[2]) and int(years[2]) < int(years[1])

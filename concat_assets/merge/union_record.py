"""A cluster's union records: one for each language in which a library heads a record."""

from collections.abc import Hashable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from concat_assets.config import Settings
from concat_assets.config.merging import FieldRule
from concat_assets.marc.entities import PERSON, entity_type, heading_field, heading_text
from concat_assets.marc.record import Field, Subfield, new_field
from concat_assets.merge.fields import FieldRules, Sourced, merge_fields, new_sourced, value_key
from concat_assets.merge.headings import LOCAL_SUBFIELDS, Choice, choose_headings, name_key
from concat_assets.merge.members import Member
from concat_assets.merge.relations import Reference, reference_fields
from concat_assets.merge.size import fitted

DEFAULT_RULES: dict[str, FieldRule] = {
    "00X": "drop",
    "0XX": "distinct",
    "1XX": "priority",
    "103": "fullest",
    "104": "fullest",
    "120": "fullest",
    **{f"{block}XX": "distinct" for block in "345678"},
    # UNIMARC leaves tags with a 9 to local use, so they mean different things in different libraries.
    **{pattern: "drop" for block in "01345678" for pattern in (f"{block}9X", f"{block}X9")},
}

# Rewritten from the identifiers that stand, so that a refuted one does not slip through.
_IDENTIFIER_TAGS = ("010", "017", "033", "035")
_REWRITTEN = {"100", *_IDENTIFIER_TAGS}
_REWRITTEN_FOR_PERSONS = {*_REWRITTEN, "200", "700"}
_TAG = attrgetter("field.tag")
_PREFIXES = {"lc": "DLC", "gnd": "DE-588"}


class UnionRecord(NamedTuple):
    language: str
    control_number: str
    entity_type: str
    heading: str
    leader: str
    fields: list[Sourced]


class Merger:
    def __init__(self, settings: Settings) -> None:
        self.rules = FieldRules(DEFAULT_RULES, settings.merging.authorities)
        self.issuer = Sourced(Field("801", " 3", (("b", settings.merging.agency),)))
        ranked = sorted(settings.libraries.items(), key=lambda item: (-item[1].priority, item[0]))
        self.languages = [library.language for _, library in ranked]

    def merge(
        self, union_id: str, members: Sequence[Member], references: Sequence[Reference]
    ) -> list[UnionRecord]:
        """The preferred language comes first."""
        members = sorted(members, key=lambda member: (member.malformed, -member.priority, -member.books))
        choices = choose_headings(members, self.languages)
        kind = entity_type(members[0].record)
        common = [*_identifiers(members), *_carried_over(members, kind), self.issuer]
        # Only names and references differ from one language's record to another's.
        names: list[Sourced] = []
        others: list[Sourced] = []
        for value in common:
            (names if value.field.tag[0] in "47" else others).append(value)
        shared = merge_fields(others, self.rules)
        if version := max([member.record.control("005") for member in members]):
            shared.insert(0, Sourced(Field("005", value=version)))
        leader = f"00000n{_record_type(members)}  {kind}2200000   450 "
        refers = bool(references) or any(f.tag[0] == "5" for member in members for f in member.record.fields)
        records = []
        for language, choice in choices.items():
            if not choice.has_record:
                break
            heading = choice.heading.field
            offered = [
                *_names(union_id, language, choices),
                *(reference_fields(union_id, members, references, language) if refers else ()),
                *names,
            ]
            merged = offered and [
                value
                for value in merge_fields(offered, self.rules, _key)
                if value.field.tag != "400" or kind != PERSON or name_key(value.field) != name_key(heading)
            ]
            control_number = f"{union_id}-{language}"
            fields = [
                new_sourced((new_field(("001", "", (), control_number)), ())),
                _general_data(choice),
                *_catalogued_in(language, heading.first("7")[4:], [choice.heading, *merged]),
                *shared,
            ]
            fields.sort(key=_TAG)
            kept = fitted(fields, protected=("001", "100", heading.tag, "700"))
            records.append(UnionRecord(language, control_number, kind, heading_text(heading), leader, kept))
        return records


def _catalogued_in(language: str, script: str, fields: list[Sourced]) -> Iterator[Sourced]:
    """The first halves of $7 and $8 give the script and language of the record, not those of the name."""
    halves = {"7": script, "8": language}
    for value in fields:
        field, sources = value
        subfields = None
        for place, (code, text) in enumerate(field.subfields):
            if (half := halves.get(code)) and len(text) == 2 * len(half) and not text.startswith(half):
                subfields = subfields or list(field.subfields)
                subfields[place] = (code, half + text[len(half) :])
        yield new_sourced((field.with_subfields(subfields), sources)) if subfields else value


def _key(field: Field) -> Hashable:
    if field.tag[0] == "5" and field.first("3"):
        return field.first("3")
    return name_key(field) if field.tag == "400" else value_key(field)


def _record_type(members: Sequence[Member]) -> str:
    """An authority entry, unless every source is a reference (y) or an explanatory entry (z)."""
    codes = {member.record.leader[6:7] for member in members}
    return min(codes) if codes <= {"y", "z"} else "x"


def _general_data(choice: Choice) -> Sourced:
    giver = choice.form.member
    data = giver.record.first("100", "a").ljust(24)
    script = choice.heading.field.first("7")[4:7]
    data = data[:9] + choice.form.language + data[12:21] + (script if len(script) == 3 else data[21:24])
    return _made("100", "  ", ("a", data), (giver.name,))


def _made(tag: str, indicators: str, subfield: Subfield, sources: tuple[str, ...]) -> Sourced:
    return new_sourced((new_field((tag, indicators, (subfield,), "")), sources))


def _names(union_id: str, language: str, choices: dict[str, Choice]) -> Iterator[Sourced]:
    """The other languages' headings as 7XX, and the forms that were not chosen as 4XX."""
    for other, choice in choices.items():
        field, sources = choice.heading
        if other != language:
            link = (("3", f"{union_id}-{other}"),) if choice.has_record else ()
            yield new_sourced(
                (new_field(("7" + field.tag[1:], field.indicators, link + field.subfields, "")), sources)
            )
        if other == language or not choice.has_record:
            for form in choice.others:
                if not form.malformed and form.source not in sources:
                    yield Sourced(form.field.with_tag("4" + form.field.tag[1:]), (form.source,))


def _identifiers(members: Sequence[Member]) -> Iterator[Sourced]:
    for member in members:
        for scheme, value, status, origin in member.identifiers:
            stands = status in ("unverified", "verified")
            sources = (member.name if origin == "record" else origin,)
            if scheme == "isni":
                yield _made("010", "  ", ("a" if stands else "z", value), sources)
            elif status != "invalid":
                text = value if scheme == "local" else f"({_PREFIXES.get(scheme, scheme.upper())}){value}"
                yield _made("035", "  ", ("a" if stands else "z", text), sources)
    for member in members:
        sources = (member.name,)
        yield _made("035", "  ", ("a", f"({member.library}){member.record_id}"), sources)
        yield _made("801", " 0", ("b", member.library), sources)


def _carried_over(members: Sequence[Member], kind: str) -> Iterator[Sourced]:
    """The libraries' other fields, and beneath them those of outside services."""
    handled = _REWRITTEN_FOR_PERSONS if kind == PERSON else _REWRITTEN
    for member in members:
        main, sources = None if kind == PERSON else heading_field(member.record), (member.name,)
        for field in member.record.fields:
            if field.tag not in handled and field.tag[0] != "5" and field is not main:
                # A repeated heading is the same one in another script.
                tag = "7" + field.tag[1:] if field.tag[0] == "2" else field.tag
                plain = field.without(LOCAL_SUBFIELDS).with_tag(tag) if tag[0] in "47" else field
                if plain.subfields or plain.is_control:
                    yield new_sourced((plain, sources))
    for member in members:
        for service, fields in member.outside:
            yield from (Sourced(field, (service,)) for field in fields if field.tag not in handled)

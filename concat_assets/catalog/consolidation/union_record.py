"""Builds one union record: the base record, what the others add, and who holds the book."""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple
from urllib.parse import quote

from concat_assets.catalog.consolidation.headings import field_key, one_field_a_name
from concat_assets.catalog.consolidation.quality import quality
from concat_assets.catalog.conversion.coded import general_data
from concat_assets.config import Settings
from concat_assets.config.merging import FieldRule
from concat_assets.marc.entered import with_date_entered
from concat_assets.marc.record import Field, Record
from concat_assets.merge.fields import FieldRules, Sourced, merge_fields
from concat_assets.merge.size import fitted

DEFAULT_RULES: dict[str, FieldRule] = {
    "00X": "drop",
    "0XX": "distinct",
    "1XX": "priority",
    "2XX": "priority",
    "3XX": "distinct",
    "316": "distinct_with_library",
    "317": "distinct_with_library",
    "318": "distinct_with_library",
    "320": "priority",
    "327": "priority",
    "330": "longest",
    "4XX": "distinct",
    "461": "priority",
    "5XX": "distinct",
    "6XX": "distinct",
    "7XX": "distinct",
    "8XX": "distinct",
    "830": "drop",
    "886": "drop",
}
_LOCATIONS = ("852", "899")
_TELLING = frozenset(("100", "200", "210", "461"))
_PROTECTED = ("001", "035", "100", "200", "850", "856")


class Related(NamedTuple):
    """The book that a linking field's $0 points to."""

    union_id: str
    title: str | None


class Member(NamedTuple):
    library: str
    record_id: str
    record: Record
    related: Mapping[str, Related]

    @property
    def name(self) -> str:
        return f"{self.library}:{self.record_id}"


class UnionBook(NamedTuple):
    base: Member
    leader: str
    fields: list[Sourced]


class Consolidator:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._rules = FieldRules(DEFAULT_RULES, settings.merging.bibs)
        self._issuer = Sourced(Field("801", " 3", (("b", settings.merging.agency),)))

    def consolidate(self, union_id: str, created: str, members: Sequence[Member]) -> UnionBook:
        """`created`, as YYYYMMDD, is the date entered for a book whose base record has none."""
        ranked = sorted(members, key=self._rank) if len(members) > 1 else members
        merged = merge_fields(_offered(ranked), self._rules, field_key)
        base = ranked[0]
        fields = [
            Sourced(Field("001", value=union_id)),
            self._issuer,
            *self._holdings(members),
            *self._required(merged, base),
            *[value for value in merged if value.field.tag != "001"],
        ]
        fields = [_dated(value, created) if value.field.tag == "100" else value for value in fields]
        fields.sort(key=attrgetter("field.tag"))
        leader = base.record.leader
        return UnionBook(base, f"{leader[:5]}n{leader[6:]}", fitted(fields, _PROTECTED))

    def _rank(self, member: Member) -> tuple[int, int, str]:
        return -self._settings.libraries[member.library].priority, -quality(member.record), member.name

    def _holdings(self, members: Sequence[Member]) -> Iterator[Sourced]:
        """No rule can drop these."""
        for library in dict.fromkeys(member.library for member in members):
            held = tuple(member.name for member in members if member.library == library)
            yield Sourced(Field("850", "  ", (("a", library),)), held)
        for member in members:
            yield Sourced(
                Field("035", "  ", (("a", f"({member.library}){member.record_id}"),)), (member.name,)
            )
            if template := self._settings.catalog.record_urls.get(member.library):
                url = template.replace("{id}", quote(member.record_id, safe=""))
                label = self._settings.libraries[member.library].name or member.library
                yield Sourced(Field("856", "42", (("u", url), ("z", label))), (member.name,))

    def _required(self, merged: Sequence[Sourced], base: Member) -> Iterator[Sourced]:
        """UNIMARC demands 100 and 200, which a source may lack."""
        book = Record("", tuple([value.field for value in merged if value.field.tag in _TELLING]))
        title = book.first("200", "a") or book.first("461", "v") or book.first("461", "t")
        if not book.tagged("100"):
            yield Sourced(
                general_data(book.first("210", "d"), title, self._settings.libraries[base.library].language)
            )
        if title and not book.tagged("200"):
            yield Sourced(Field("200", "0 ", (("a", title),)))


def _offered(ranked: Sequence[Member]) -> list[Sourced]:
    others, names = [], []
    for member in ranked:
        sources = (member.name,)
        for field in member.record.fields:
            tag = field.tag
            if "700" <= tag < "730" and field.subfields:
                names.append(Sourced(field, sources))
            else:
                is_local = tag[:1] == "4" or tag in _LOCATIONS
                others.append(Sourced(_carried(field, member) if is_local else field, sources))
    return others + one_field_a_name(names)


def _dated(general: Sourced, date: str) -> Sourced:
    return Sourced(with_date_entered(Record("", (general.field,)), date).fields[0], general.sources)


def _carried(field: Field, member: Member) -> Field:
    """What only makes sense inside one library is made to say which."""
    if field.tag in _LOCATIONS and field.subfields:
        inner = (("b" if code == "a" else code, text) for code, text in field.subfields)
        return field._replace(subfields=(("a", member.library), *inner))
    if not (link := field.first("0")):
        return field
    related = member.related.get(link)
    target = related.union_id if related else link if link.startswith("(") else f"({member.library}){link}"
    title = [("t", related.title)] if related and related.title and not field.first("t") else []
    return field._replace(subfields=(("0", target), *title, *field.without("0").subfields))

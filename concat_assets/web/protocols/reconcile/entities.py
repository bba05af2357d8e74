"""The union file as the API shows it: entities with types and properties."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import polars as pl

from concat_assets.marc.columns import records_of
from concat_assets.marc.entities import heading_field, heading_text
from concat_assets.marc.record import Record
from concat_assets.names.dates import parse_dates
from concat_assets.names.identifiers import SCHEMES, identifiers_of
from concat_assets.store.database import Database
from concat_assets.web.views.labels import SCHEME_NAMES


class Type(NamedTuple):
    name: str
    entity_types: str


TYPES = {
    "person": Type("Person", "a"),
    "body": Type("Corporate body", "bd"),
    "family": Type("Family", "e"),
    "place": Type("Place", "ck"),
    "title": Type("Title", "fghi"),
    "subject": Type("Subject", "jl"),
}
MATCHING_PROPERTIES = {
    "birth": "Year of birth",
    "death": "Year of death",
    "identifier": "Any identifier: a union id, LIBRARY:RECORD_ID, an ISNI or a URL",
    **{scheme: f"{SCHEME_NAMES[scheme]} identifier" for scheme in SCHEMES},
}
PROPERTIES = {
    "heading": "Heading in each language",
    "variant": "Other forms of the name",
    "control_number": "001 of each union record",
    "source": "The libraries' records",
    **{name: label for name, label in MATCHING_PROPERTIES.items() if name != "identifier"},
}


class Entity(NamedTuple):
    union_id: str
    name: str
    entity_type: str
    records: list[Record]
    """One for each language, the preferred one first."""
    sources: list[str]

    def summary(self) -> dict[str, object]:
        types = [{"id": key, "name": each.name} for key, each in TYPES.items() if self.is_a(key)]
        return {"id": self.union_id, "name": self.name, "type": types, "description": self.note}

    def is_a(self, type_id: str) -> bool:
        return type_id in TYPES and self.entity_type in TYPES[type_id].entity_types

    @property
    def note(self) -> str:
        return self.records[0].first("340", "a") or self.records[0].first("300", "a")

    def values(self, name: str) -> list[str]:
        return list(dict.fromkeys(self._values(name)))

    def _values(self, name: str) -> Iterable[str]:
        headings = [field for record in self.records if (field := heading_field(record))]
        match name:
            case "heading":
                return map(heading_text, headings)
            case "variant":
                return (heading_text(f) for record in self.records for f in record.fields if f.tag[0] == "4")
            case "control_number":
                return (record.control("001") for record in self.records)
            case "source":
                return self.sources
            case "birth" | "death":
                years = (parse_dates(field.first("f"))[name == "death"] for field in headings)
                return [str(year) for year in years if year is not None and self.is_a("person")][:1]
        return (each.value for each in identifiers_of(self.records[0]) if each.scheme == name and each.valid)


def read_entities(db: Database, union_ids: Iterable[str]) -> dict[str, Entity]:
    """A retired id gives its successor. An id that is not published is left out."""
    asked = pl.DataFrame({"asked": list(set(union_ids))}, {"asked": pl.String})
    wanted = db.query(
        """SELECT asked, coalesce(union_id, asked) AS union_id
           FROM ids LEFT JOIN redirects ON old_union_id = asked""",
        ids=asked,
    )
    sources = defaultdict(list)
    members = db.query(
        """SELECT union_id, library || ':' || record_id FROM clusters SEMI JOIN wanted USING (union_id)
           ORDER BY ALL""",
        wanted=wanted,
    )
    for union_id, source in members.iter_rows():
        sources[union_id].append(source)
    rows = db.query(
        """SELECT union_id, heading, entity_type, leader, fields
           FROM published_authorities SEMI JOIN wanted USING (union_id)
           ORDER BY preferred DESC, control_number""",
        wanted=wanted,
    )
    entities: dict[str, Entity] = {}
    described = rows.select("union_id", "heading", "entity_type").iter_rows()
    for (union_id, heading, kind), record in zip(described, records_of(rows), strict=True):
        entities.setdefault(union_id, Entity(union_id, heading, kind, [], sources[union_id])).records.append(
            record
        )
    return {old: entities[union_id] for old, union_id in wanted.iter_rows() if union_id in entities}

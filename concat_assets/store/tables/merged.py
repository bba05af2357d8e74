"""The union authority file."""

from concat_assets.store.table import DIGEST, ENTITY_TYPE, FIELDS, LEADER, UNION_ID, Column, Table

FIELD_SOURCES = Column(
    "field_sources",
    "VARCHAR[][]",
    "For each field, the records (LIBRARY:RECORD_ID) or services that gave it; none if Concat made it",
)

MERGED_UNION_FILE = Table(
    "merged_union_file",
    "One row per union authority record: a person in one language of heading, or another entity.",
    (
        UNION_ID,
        Column("language", "VARCHAR", "The language of the heading"),
        Column("control_number", "VARCHAR", "The record's 001: UNION_ID-LANG"),
        Column("preferred", "BOOLEAN", "Of a union id's records, the one to use when no language is asked"),
        ENTITY_TYPE,
        Column("heading", "VARCHAR", "The heading as shown to readers"),
        LEADER,
        FIELDS,
        FIELD_SOURCES,
        DIGEST,
    ),
)

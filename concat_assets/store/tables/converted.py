"""Authority records in UNIMARC, before cleaning."""

from concat_assets.store.table import DIGEST, ENTITY_TYPE, FIELDS, LEADER, LIBRARY, RECORD_ID, Column, Table

UNIMARC_AUTHORITIES = Table(
    "unimarc_authorities",
    "One row per live authority record, converted to UNIMARC.",
    (LIBRARY, RECORD_ID, DIGEST, ENTITY_TYPE, LEADER, FIELDS),
)

UNCONVERTED_SUBFIELDS = Table(
    "unconverted_subfields",
    "One row per authority record and kind of subfield that has no place in UNIMARC.",
    (
        LIBRARY,
        RECORD_ID,
        Column("tag", "VARCHAR", "The tag in the source format"),
        Column("code", "VARCHAR", "The subfield code, empty for a control field"),
        Column("occurrences", "INTEGER", "How often it occurs in the record"),
    ),
)

AUTHORITY_REJECTS = Table(
    "authority_rejects",
    "One row per live raw authority record that could not be converted.",
    (LIBRARY, RECORD_ID, Column("reason", "VARCHAR", "Why it was rejected")),
)

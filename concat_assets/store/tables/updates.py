"""What each library should take back, and what it has been sent."""

from concat_assets.store.table import DIGEST, FIELDS, LIBRARY, RECORD_ID, UNION_ID, Column, Table, View

_RAW_VERSION = Column("raw_version", "INTEGER", "The version in raw_authorities that it was made from")
_EDITS = Column("edits", "VARCHAR", "JSON: Concat's edits to the library's own record, as [before, after]")
_EARLIER_EDITS = Column("earlier_edits", "VARCHAR", "JSON: those that the record held before")
_PUSH = Column("push", "INTEGER", "The push's number, from 1 for each library")
_IMPROVED = (
    Column(
        "changes",
        "STRUCT(before VARCHAR, after VARCHAR)[]",
        "How it differs from the harvested record, field by field; null stands for no field",
    ),
    Column("document", "VARCHAR", "The whole record as MARCXML or IRBIS text; null if nothing changes"),
    Column("iso2709", "BLOB", "The same as ISO 2709; null also for IRBIS, and where it would be too long"),
)

LIBRARY_UPDATES = Table(
    "library_updates",
    "One row per person's authority record, improved from the union file, in its library's own format.",
    (
        LIBRARY,
        RECORD_ID,
        DIGEST,
        UNION_ID,
        _RAW_VERSION,
        Column("heading", FIELDS.sql_type, "Its heading afterwards, as the one field of a list"),
        _EDITS,
        _EARLIER_EDITS,
        *_IMPROVED,
    ),
)

LIBRARY_BIB_UPDATES = Table(
    "library_bib_updates",
    "One row per book that has a linked name, relinked within its library and in its own format.",
    (LIBRARY, RECORD_ID, DIGEST, *_IMPROVED),
)

LIBRARY_RECORDS_TO_KEEP = View(
    "library_records_to_keep",
    "One row per live authority record, with the most used one that its library has for the same entity.",
    """SELECT library, record_id, union_id, heading, coalesce(books, 0) AS books,
              first_value(record_id) OVER (
                  PARTITION BY library, union_id
                  ORDER BY coalesce(books, 0) DESC, malformed, length(record_id), record_id) AS keep_id
       FROM clusters JOIN cleaned_records USING (library, record_id)
       LEFT JOIN authority_usage USING (library, record_id)""",
)

PUSHES = Table(
    "pushes",
    "One row per push to a library's Koha.",
    (
        LIBRARY,
        _PUSH,
        Column("started_at", "TIMESTAMP", "In UTC"),
        Column("finished_at", "TIMESTAMP", "In UTC; null until the next run has carried a broken one on"),
    ),
    kept=True,
)

PUSHED_RECORDS = Table(
    "pushed_records",
    "One row per time that Concat's edits went into a library's record, with the record before and after.",
    (
        LIBRARY,
        RECORD_ID,
        Column("number", "BIGINT", "The order of the rows"),
        _PUSH,
        Column("undoing", "BOOLEAN", "It undoes that push"),
        Column("state", "VARCHAR", "sending until Koha confirms, then sent; loaded if taken from an export"),
        Column("written_at", "TIMESTAMP", "In UTC"),
        _RAW_VERSION,
        Column("earlier", "VARCHAR", "The record before, as MARC-in-JSON"),
        Column("sent", "VARCHAR", "The record as it was sent"),
        _EDITS,
        _EARLIER_EDITS,
    ),
    kept=True,
)

"""Identifiers, and what outside services add to a record."""

from concat_assets.store.table import DIGEST, FIELDS, LIBRARY, RECORD_ID, Column, Table, View
from concat_assets.store.tables.cleaned import CLEANED, CLEANED_RECORDS, CLEANING_CHANGES

_SCHEME = Column("scheme", "VARCHAR", "isni, wikidata, viaf, a national file such as lc or gnd, or local")
_VALUE = Column("value", "VARCHAR", "The identifier in its normal form")
_IDENTIFIER_COLUMNS = (
    LIBRARY,
    RECORD_ID,
    _SCHEME,
    _VALUE,
    Column("status", "VARCHAR", "unverified or verified, which stand; invalid, refuted or superseded"),
    Column("origin", "VARCHAR", "record where the library gave it, else cataloguer or the service that did"),
    Column("note", "VARCHAR", "The reason for the status"),
)
_OUTSIDE_SOURCE = Column("source", "VARCHAR", "isni, wikidata or viaf")
_SERVICE = Column("service", "VARCHAR", "isni, wikidata or viaf")
_RECEIVED_AT = Column("received_at", "TIMESTAMP", "When the reply came, in UTC")
_SCOPE = Column("scope", "VARCHAR", "The languages that were asked for, where the reply depends on them")

OUTSIDE_REPLIES = Table(
    "outside_replies",
    "One row per whole reply of an outside service. No row is ever erased.",
    (
        Column("reply", "BIGINT", "Counted from 1"),
        _SERVICE,
        Column("questions", "VARCHAR[]", "What was asked, each as KIND:VALUE"),
        _SCOPE,
        _RECEIVED_AT,
        Column("status", "INTEGER", "The HTTP status"),
        Column("body", "BLOB", "The reply byte for byte, compressed with gzip"),
    ),
    kept=True,
)
OUTSIDE_BUDGETS = Table(
    "outside_budgets",
    "One row per outside service and day on which it was asked.",
    (
        _SERVICE,
        Column("day", "DATE", "In UTC"),
        Column("spent", "INTEGER", "How much of the day's budget is used"),
        Column("closed_until", "TIMESTAMP", "The service told us to stay away until then, in UTC"),
    ),
    kept=True,
)
OUTSIDE_ANSWERS = Table(
    "outside_answers",
    "One row per question put to an outside service, with what its latest reply says.",
    (
        _SERVICE,
        Column("question", "VARCHAR", "KIND:VALUE"),
        Column("reply", "BIGINT", "The reply's number in outside_replies"),
        _SCOPE,
        _RECEIVED_AT,
        Column("reader", "VARCHAR", "The version of the code that read the reply"),
        Column("answer", "VARCHAR", "The identities found, as JSON"),
    ),
)

IDENTIFIED_RECORDS = Table(
    "identified_records",
    "One row per authority record whose identifiers have been gathered.",
    (LIBRARY, RECORD_ID, DIGEST),
)
CARRIED_IDENTIFIERS = Table(
    "carried_identifiers",
    "One row per identifier that a library gave in an authority record, before verification.",
    _IDENTIFIER_COLUMNS,
)
VERIFICATIONS = Table(
    "verifications",
    "One row per person's record that was compared with outside answers or cataloguers' decisions.",
    (
        LIBRARY,
        RECORD_ID,
        DIGEST,
        Column("last_reply", "BIGINT", "The latest stored reply at the time"),
        Column("unidentified", "BOOLEAN", "It has no identifier of its own, so its name may be searched for"),
    ),
)
OUTSIDE_QUESTIONS = Table(
    "outside_questions",
    "One row per question, answered or not, on which a record's verification depends.",
    (
        LIBRARY,
        RECORD_ID,
        _SERVICE,
        Column("question", "VARCHAR", "KIND:VALUE"),
        Column("urgency", "INTEGER", "0 verifies an identifier, 1 adds to a verified one, 2 searches a name"),
    ),
)
CHECKED_IDENTIFIERS = Table(
    "checked_identifiers", "One row per identifier of a record in verifications.", _IDENTIFIER_COLUMNS
)
IDENTIFIER_SUGGESTIONS = Table(
    "identifier_suggestions",
    "One row per search hit that may be a record's person, and that no cataloguer has decided on.",
    (
        LIBRARY,
        RECORD_ID,
        _SCHEME,
        _VALUE,
        Column("label", "VARCHAR", "The hit's name and years"),
        Column("description", "VARCHAR", "What the service says of the person"),
        Column("reason", "VARCHAR", "Why it was not taken without a cataloguer"),
    ),
)

ISNI_ENRICHED = Table(
    "isni_enriched", "One row per ISNI of an authority record, with its status.", _IDENTIFIER_COLUMNS
)
WIKIDATA_ENRICHED = Table(
    "wikidata_enriched",
    "One row per identifier of an authority record, of every scheme, with its final status.",
    _IDENTIFIER_COLUMNS,
)

OUTSIDE_HEADINGS = Table(
    "outside_headings",
    "One row per name that an outside service gives for a record's verified identifier: evidence only.",
    (*CLEANED.columns, _OUTSIDE_SOURCE),
)
OUTSIDE_FIELDS = Table(
    "outside_fields",
    "One row per record and outside service: the UNIMARC fields that it adds to the union record.",
    (LIBRARY, RECORD_ID, _OUTSIDE_SOURCE, FIELDS),
)

CORRECTED_RECORDS = Table(
    "corrected_records",
    "One row per cleaned record whose names or languages verification corrected or confirmed.",
    CLEANED_RECORDS.columns,
)
CORRECTED_HEADINGS = Table(
    "corrected_headings", "One row per heading of a corrected record.", CLEANED.columns
)
VERIFICATION_CHANGES = Table(
    "verification_changes",
    "One row per change that verification made to a cleaned field.",
    CLEANING_CHANGES.columns,
)

STANDING_IDENTIFIERS = View(
    "standing_identifiers",
    "One row per identifier that matching and merging may use.",
    "FROM wikidata_enriched WHERE status IN ('unverified', 'verified')",
)
CURRENT_RECORDS = View(
    "current_records",
    "One row per live authority record, as matching and merging see it.",
    """SELECT c.* FROM cleaned_records c ANTI JOIN corrected_records USING (library, record_id)
       UNION ALL
       SELECT c.* FROM corrected_records c SEMI JOIN cleaned_records USING (library, record_id)""",
)
CURRENT_HEADINGS = View(
    "current_headings",
    "One row per personal heading, as matching and merging see it.",
    """SELECT c.* FROM cleaned c ANTI JOIN corrected_records USING (library, record_id)
       UNION ALL
       SELECT c.* FROM corrected_headings c SEMI JOIN cleaned_records USING (library, record_id)""",
)

"""Identifiers, and what outside services add to a record."""

from concat_assets.store.table import FIELDS, LIBRARY, RECORD_ID, Column, Table, View
from concat_assets.store.tables.cleaned import CLEANED, CLEANED_RECORDS

_IDENTIFIER_COLUMNS = (
    LIBRARY,
    RECORD_ID,
    Column("scheme", "VARCHAR", "isni, wikidata, viaf, a national file such as lc or gnd, or local"),
    Column("value", "VARCHAR", "The identifier in its normal form"),
    Column("status", "VARCHAR", "unverified or verified, which stand; invalid, refuted or superseded"),
    Column("origin", "VARCHAR", "record where the library gave it, else the service that did"),
    Column("note", "VARCHAR", "The reason for the status"),
)
_OUTSIDE_SOURCE = Column("source", "VARCHAR", "isni, wikidata or viaf")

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
    "One row per cleaned record that verification corrected, such as one with swapped names.",
    CLEANED_RECORDS.columns,
)
CORRECTED_HEADINGS = Table(
    "corrected_headings", "One row per heading of a corrected record.", CLEANED.columns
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

"""Everything found wrong with the libraries' records, by any stage, in one shape."""

import polars as pl

from concat_assets.report.labels import RULES
from concat_assets.store.database import Database

# Cleaning has already reported the invalid ISNIs of 010.
FINDINGS = """
    SELECT library, record_id, 'open' AS status, rule, tag, field, NULL AS mended, message, 0 AS step
    FROM defects
    UNION ALL
    SELECT library, record_id, 'open', status || '_identifier', NULL, scheme || ' ' || value, NULL, note, 0
    FROM wikidata_enriched i
    WHERE origin = 'record' AND status IN ('invalid', 'refuted', 'superseded') AND NOT (
        scheme = 'isni' AND status = 'invalid' AND EXISTS (
            FROM defects d
            WHERE d.library = i.library AND d.record_id = i.record_id AND d.rule = 'invalid_isni'))
    UNION ALL
    SELECT library, record_id, 'open', 'names_swapped', '200', heading, NULL,
           'Other records of this person have the two the other way round.', 0
    FROM clusters JOIN cleaned_records USING (library, record_id) WHERE names_swapped
    UNION ALL
    SELECT library, record_id, 'open', 'shared_identifier', NULL, scheme || ' ' || value, NULL,
           'It is also in ' || if(union_id = min(union_id) OVER holders,
               arg_max(holder, (union_id, holder)) OVER holders,
               arg_min(holder, (union_id, holder)) OVER holders)
           || ', which is taken for someone else. One of the two may be mistyped.', 0
    FROM (SELECT *, library || ':' || record_id AS holder
          FROM standing_identifiers JOIN clusters USING (library, record_id) WHERE scheme <> 'local')
    WINDOW holders AS (PARTITION BY scheme, value)
    QUALIFY min(union_id) OVER holders <> max(union_id) OVER holders
        AND origin = 'record' AND status = 'unverified'
    UNION ALL
    SELECT library, record_id, 'mended', rule, tag, before, after, NULL, step FROM cleaning_changes
    UNION ALL
    SELECT library, record_id, 'mended', rule, tag, before, after, NULL, step + max_step
    FROM verification_changes, (SELECT coalesce(max(step), 0) AS max_step FROM cleaning_changes)
"""


def findings_of(db: Database, library: str) -> pl.DataFrame:
    """What needs a cataloguer comes first, kind by kind. Then each record's changes in their order."""
    return db.query(
        f"""SELECT record_id, heading, status, rule, tag, field, mended, coalesce(message, label) AS message
            FROM ({FINDINGS}) JOIN cleaned_records USING (library, record_id) LEFT JOIN labels USING (rule)
            WHERE library = ?
            ORDER BY status DESC, CASE status WHEN 'open' THEN rule END, record_id, step, field""",
        [library],
        labels=pl.DataFrame({"rule": list(RULES), "label": list(RULES.values())}),
    )

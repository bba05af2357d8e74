"""What is indexed, as SQL over the published records."""

from typing import NamedTuple

from concat_assets.marc.raw import Kind


class Sources(NamedTuple):
    entries: str
    """Gives uses, and the columns of search_entries from union_id on."""
    texts: str
    """Gives union_id, field, text, and whether the text is `filed` for browsing."""
    identifiers: str
    """Gives union_id, field and text."""


def _joined(codes: str, separator: str) -> str:
    """The texts of those subfields of the field `f` whose code fits a pattern."""
    chosen = f"list_filter(f.subfields, lambda s: regexp_full_match(s.code, {codes}))"
    return f"array_to_string(list_transform({chosen}, lambda s: s.text), '{separator}')"


def _has(code: str) -> str:
    return f"list_contains(list_transform(f.subfields, lambda s: s.code), '{code}')"


def _own_and_retired_ids(table: str, members: str) -> str:
    return f"""SELECT union_id, 'union' AS field, union_id AS text FROM {table}
        UNION ALL SELECT union_id, 'union', old_union_id FROM redirects
        UNION ALL SELECT union_id, '@' || library, record_id FROM {members}"""


# Initials stand in for forenames only where those are not written out.
_NAME = f"""CASE WHEN f.tag LIKE '_00' AND {_has("g")} THEN {_joined("'[ac-z]'", ", ")}
                 ELSE {_joined("'[a-z]'", ", ")} END"""

SOURCES: dict[Kind, Sources] = {
    "authorities": Sources(
        """SELECT union_id, entity_type, heading, also, libraries, provisional, coalesce(uses, 0) AS uses
           FROM published_authorities
           LEFT JOIN (SELECT union_id, list_sort(list(heading)) AS also FROM published_authorities
                      WHERE NOT preferred GROUP BY union_id) USING (union_id)
           LEFT JOIN (SELECT union_id, list_sort(list_distinct(list(library))) AS libraries,
                             count(*) + coalesce(sum(books), 0) AS uses
                      FROM clusters LEFT JOIN authority_usage USING (library, record_id)
                      GROUP BY union_id) USING (union_id)
           WHERE preferred""",
        f"""SELECT union_id, 'name' AS field, heading AS text, true AS filed FROM published_authorities
            UNION ALL
            SELECT union_id, 'name', {_NAME}, true
            FROM (SELECT union_id, unnest(fields) AS f FROM published_authorities)
            WHERE f.tag LIKE '4%' OR (f.tag LIKE '7%' AND NOT {_has("3")})""",
        f"""{_own_and_retired_ids("published_authorities", "clusters")}
            UNION ALL SELECT union_id, 'union', control_number FROM published_authorities
            UNION ALL SELECT union_id, scheme, value
                      FROM standing_identifiers JOIN clusters USING (library, record_id)""",
    ),
    "bibs": Sources(
        """SELECT union_id, title AS heading, [responsibility] AS also, year, libraries,
                  false AS provisional, len(libraries) AS uses
           FROM union_catalog""",
        f"""SELECT union_id, 'title' AS field, title AS text, true AS filed FROM union_catalog
            UNION ALL SELECT union_id, 'name', responsibility, false FROM union_catalog
            UNION ALL SELECT union_id, 'date', year::VARCHAR, false FROM union_catalog
            UNION ALL
            SELECT union_id, CASE f.tag[1] WHEN '7' THEN 'name' WHEN '6' THEN 'subject' ELSE 'title' END,
                   CASE WHEN f.tag >= '600' THEN {_NAME} ELSE {_joined("'[acdei]'", " ")} END, f.tag >= '600'
            FROM (SELECT union_id, unnest(fields) AS f FROM union_catalog)
            WHERE regexp_full_match(f.tag, '200|225|5[0-4].|6[01].|7[0-2].')""",
        f"""{_own_and_retired_ids("union_catalog", "bib_clusters")}
            UNION ALL SELECT union_id, 'union', work_id FROM union_catalog
            UNION ALL SELECT union_id, 'isbn', unnest(isbns) FROM union_catalog""",
    ),
}

"""The invariants of the authority assets, and those that the book assets share with them."""

from concat_assets.store.invariant import Invariant
from concat_assets.store.table import Table


def raw(table: Table) -> list[Invariant]:
    return [
        Invariant(
            "one_live_version",
            "No record has two live versions.",
            f"""SELECT library FROM {table.name} WHERE state = 'live'
                GROUP BY library, record_id HAVING count(*) > 1""",
        )
    ]


def identifiers(table: Table) -> list[Invariant]:
    return [
        Invariant(
            "identifiers_belong_to_records",
            "Every identifier belongs to a live record.",
            f"FROM {table.name} ANTI JOIN cleaned_records USING (library, record_id)",
        ),
        Invariant(
            "standing_isnis_are_compact",
            "An ISNI that stands has 16 characters and no spaces.",
            f"""FROM {table.name} WHERE scheme = 'isni' AND status IN ('unverified', 'verified')
                AND NOT regexp_full_match(value, '[0-9]{{15}}[0-9X]')""",
        ),
    ]


def same_records(name: str, description: str, before: str, after: str) -> Invariant:
    """Two tables or bracketed queries hold the same records, each as often."""
    left, right = (f"SELECT library, record_id FROM {relation}" for relation in (before, after))
    return Invariant(name, description, f"({left} EXCEPT ALL {right}) UNION ALL ({right} EXCEPT ALL {left})")


def each_record_once(converted: str, rejected: str) -> Invariant:
    return Invariant(
        "each_record_once",
        "A record is converted or rejected, and only once.",
        f"""SELECT library FROM (
                SELECT library, record_id FROM {converted} UNION ALL SELECT library, record_id FROM {rejected}
            ) GROUP BY library, record_id HAVING count(*) > 1""",
    )


CONVERTED = [
    each_record_once("unimarc_authorities", "authority_rejects"),
    Invariant(
        "unicode_is_declared",
        "Field 100 says that the record is in Unicode.",
        """FROM unimarc_authorities
           WHERE list_filter(fields, lambda f: f.tag = '100')[1].subfields[1].text[14:15]
                 IS DISTINCT FROM '50'""",
    ),
]

CLEANED = [
    same_records(
        "no_record_lost", "Every converted record is cleaned.", "unimarc_authorities", "cleaned_records"
    ),
    Invariant(
        "persons_have_a_heading",
        "Every person's record has a row for its 200.",
        """FROM cleaned_records ANTI JOIN (FROM cleaned WHERE tag = '200') USING (library, record_id)
           WHERE entity_type = 'a'""",
    ),
]

CLUSTERED = [
    same_records(
        "no_record_lost", "Every live record is in exactly one cluster.", "cleaned_records", "clusters"
    ),
    Invariant(
        "one_entity_type",
        "No cluster mixes a person with another kind of entity.",
        """SELECT union_id FROM clusters JOIN cleaned_records USING (library, record_id)
           GROUP BY union_id HAVING count(DISTINCT entity_type) > 1""",
    ),
]

MERGED = [
    Invariant(
        "one_record_per_language",
        "No 001 occurs twice.",
        "SELECT control_number FROM merged_union_file GROUP BY control_number HAVING count(*) > 1",
    ),
    Invariant(
        "one_heading",
        "Every union record has exactly one 2XX.",
        "FROM merged_union_file WHERE len(list_filter(fields, lambda f: f.tag LIKE '2%')) != 1",
    ),
]

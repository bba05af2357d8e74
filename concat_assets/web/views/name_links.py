"""Whom the names in a book are linked to, and how."""

from concat_assets.store.database import Database
from concat_assets.store.decisions import Decisions
from concat_assets.web.shelves import AUTHORITIES
from concat_assets.web.views.union import Row, member_names, union_records

_MOST_FIELDS = 100


def name_links(db: Database, decisions: Decisions, book: str) -> list[Row]:
    """Each has the `person` linked to, that cluster's `members`, and any `decisions` on it."""
    fields = db.query(
        f"""SELECT field, heading, l.union_id, how, probability, reason
            FROM bib_links l JOIN bib_clusters c USING (library, record_id)
            JOIN (SELECT library, record_id, field_index, heading FROM bib_names)
                USING (library, record_id, field_index)
            WHERE c.union_id = ? ORDER BY library, record_id, field_index LIMIT {_MOST_FIELDS}""",
        [book],
    ).rows(named=True)
    standing = decisions.standing("link")
    people = {union_id: _person(db, union_id) for union_id in {row["union_id"] or "" for row in fields}}
    return [
        {**row, **people[row["union_id"] or ""], "decisions": [d for d in standing if d.left == row["field"]]}
        for row in fields
    ]


def _person(db: Database, union_id: str) -> Row:
    records, members = union_records(db, AUTHORITIES, union_id), member_names(db, AUTHORITIES, union_id)
    return {"person": records[0].heading if records else "", "members": members}

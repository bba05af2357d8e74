"""links.csv, and what a cataloguer should look at: link_review.csv and link_problems.csv."""

from pathlib import Path

from concat_assets.project import Project
from concat_assets.publish.csv import write_csv
from concat_assets.store.database import Database

_EXPORTS = {
    "links.csv": """
        SELECT library, record_id, l.tag, l.occurrence, union_id, how, heading,
               round(probability, 4) AS probability
        FROM bib_links l JOIN bib_names n USING (library, record_id, field_index)
        WHERE regexp_matches(n.tag, '^(7..|60[0124]|57[67])$')
        ORDER BY library, record_id, l.tag, l.occurrence""",
    "link_review.csv": """
        SELECT library, record_id, tag, occurrence, heading, title, union_id, candidate,
               round(probability, 4) AS probability, reason
        FROM link_review ORDER BY rank, probability DESC, union_id""",
    "link_problems.csv": """
        SELECT library, record_id, tag, occurrence, problem, heading, link FROM link_problems ORDER BY ALL""",
}


def write(project: Project, db: Database, folder: Path) -> None:
    for name, sql in _EXPORTS.items():
        write_csv(db.query(sql), folder / name)

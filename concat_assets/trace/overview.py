"""The clusters most worth a look, as Markdown for Dagster's metadata."""

import re

from concat_assets.store.database import Database

_SHOWN = 10

_LARGEST = (
    "SELECT union_id, count(*) AS figure FROM clusters GROUP BY ALL HAVING figure > 1 ORDER BY figure DESC"
)
_WEAKEST = """SELECT union_id, round(min(probability), 4) AS figure
              FROM scored_pairs JOIN clusters ON library = library_a AND record_id = record_id_a
              WHERE joins GROUP BY ALL ORDER BY figure"""


def largest_clusters(db: Database, pages: str) -> str:
    return _table(db, _LARGEST, "Records", pages)


def weakest_clusters(db: Database, pages: str) -> str:
    return _table(db, _WEAKEST, "Weakest link", pages)


def _table(db: Database, ranking: str, title: str, pages: str) -> str:
    lines = [f"| Cluster | Heading | {title} |", "|---|---|---|"]
    shown = db.query(f"{ranking}, union_id LIMIT {_SHOWN}")
    headings = db.query(
        """SELECT union_id, first(heading ORDER BY malformed, length(heading) DESC)
           FROM shown JOIN clusters USING (union_id) JOIN cleaned_records USING (library, record_id)
           GROUP BY union_id""",
        shown=shown,
    )
    for union_id, figure, heading in shown.join(headings, "union_id", maintain_order="left").iter_rows():
        link = f"[{union_id}]({pages.rstrip('/')}/authorities/{union_id}/lineage)"
        lines.append(f"| {link} | {_as_text(heading or '')} | {figure} |")
    return "\n".join(lines)


def _as_text(text: str) -> str:
    """Markdown lets any ASCII punctuation be escaped."""
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(text.split()))

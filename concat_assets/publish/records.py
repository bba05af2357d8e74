"""The published records of both kinds, by their 001."""

from collections.abc import Sequence

import polars as pl

from concat_assets.marc.columns import records_of
from concat_assets.marc.entities import heading_text
from concat_assets.marc.raw import Kind
from concat_assets.marc.record import Field, Record
from concat_assets.store.database import Database

PUBLISHED: dict[Kind, str] = {
    "authorities": """(SELECT control_number, union_id, preferred, leader, fields, digest
                       FROM published_authorities)""",
    "bibs": """(SELECT union_id AS control_number, union_id, true AS preferred, leader, fields, digest
                FROM union_catalog)""",
}
PUBLIC_NAMES: dict[Kind, str] = {"authorities": "authorities", "bibs": "books"}
"""As a set, a database and the start of a page's path."""

_AS_IN_AUTHORITIES = {"600": "200", "601": "210", "602": "220"}


def read_records(db: Database, kind: Kind, control_numbers: Sequence[str]) -> dict[str, Record]:
    if not control_numbers:
        return {}
    rows = db.query(
        f"FROM {PUBLISHED[kind]} SEMI JOIN wanted USING (control_number)",
        wanted=pl.DataFrame({"control_number": control_numbers}),
    )
    return dict(zip(rows["control_number"], records_of(rows), strict=True))


def book_heading(field: Field) -> str:
    """A book's 6XX or 7XX as readers see it."""
    tag = f"{field.tag[:2]}0" if field.tag[0] == "7" else _AS_IN_AUTHORITIES.get(field.tag, "250")
    return heading_text(field._replace(tag=tag))

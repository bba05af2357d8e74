"""The register of union ids."""

from concat_assets.store.table import LIBRARY, RECORD_ID, UNION_ID, Column, Table, View

_SERIES = Column("series", "VARCHAR", "The letter that its ids start with, such as A for authorities")

UNION_IDS = Table(
    "union_ids",
    "One row per union id ever given. None is given twice.",
    (
        _SERIES,
        UNION_ID,
        Column("created_at", "TIMESTAMP", "When it was given, in UTC"),
        Column("retired_at", "TIMESTAMP", "When it lost its last record, in UTC; null while in use"),
        Column("successor", "VARCHAR", "The id that its records have now"),
        Column("anchor", "VARCHAR", "The record that the successor follows, should the join be undone"),
    ),
    kept=True,
)

UNION_MEMBERS = Table(
    "union_members",
    "One row per record that ever had a union id, with the last one that it had.",
    (_SERIES, LIBRARY, RECORD_ID, UNION_ID, Column("live", "BOOLEAN", "It was in the last build")),
    kept=True,
)

CLUSTER_CHANGES = Table(
    "cluster_changes",
    "One row per cluster that was created, joined, split, changed or retired since the published build.",
    (
        _SERIES,
        UNION_ID,
        Column("change", "VARCHAR", "created, joined, split, changed or retired"),
        Column("gained", "VARCHAR[]", "The records that came"),
        Column("lost", "VARCHAR[]", "The records that went"),
    ),
)

REDIRECTS = View(
    "redirects",
    "One row per retired union id that has a successor.",
    "SELECT union_id AS old_union_id, successor AS union_id FROM union_ids WHERE successor IS NOT NULL",
)

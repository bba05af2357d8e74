"""When each published record last changed."""

from concat_assets.store.table import DIGEST, UNION_ID, Column, Table
from concat_assets.store.tables.raw import KIND

DATESTAMPS = Table(
    "datestamps",
    "One row per union record that was ever published, with the time of its last change or its deletion.",
    (
        KIND,
        Column("control_number", "VARCHAR", "The record's 001"),
        UNION_ID,
        Column("content", "VARCHAR", "A digest of the leader and fields; null once the record is deleted"),
        Column("revision", "INTEGER", "Counts the builds that changed anything; the last to change this one"),
        Column("datestamp", "TIMESTAMP", "When that change was published, in UTC; null until then"),
    ),
    kept=True,
)

STAMPED_RECORDS = Table(
    "stamped_records",
    "One row per union record as it was when its content was last compared with its datestamp's.",
    (KIND, Column("control_number", "VARCHAR", "The record's 001"), DIGEST),
)

"""What the libraries sent."""

from concat_assets.marc.raw import Kind
from concat_assets.store.table import LIBRARY, RECORD_ID, Column, Table

KIND = Column("kind", "VARCHAR", "authorities or bibs")
SOURCE = Column("source", "VARCHAR", "The file or server that it came from")
POSITION = Column("position", "BIGINT", "The record's number in that source, from 1")
SOURCE_ID = Column("source_id", "VARCHAR", "The server's own name for it, such as an OAI identifier")
RUN_ID = Column("run_id", "VARCHAR", "The Dagster run that brought it")

_RAW_COLUMNS = (
    LIBRARY,
    RECORD_ID,
    Column("version", "INTEGER", "Counted from 1 for each record"),
    Column("state", "VARCHAR", "live, superseded by a later version, or withdrawn"),
    Column("digest", "VARCHAR", "SHA-256 of the bytes and the name of their encoding"),
    Column("data", "BLOB", "The record byte for byte"),
    Column("syntax", "VARCHAR", "How the bytes are laid out, such as iso2709 or marcxml"),
    Column("encoding", "VARCHAR", "The character set that they are read in"),
    Column("notes", "VARCHAR[]", "What had to be put right to read them"),
    SOURCE,
    POSITION,
    SOURCE_ID,
    Column("harvested_at", "TIMESTAMP", "When this version arrived, in UTC"),
    RUN_ID,
    Column("withdrawn_at", "TIMESTAMP", "When it was withdrawn, in UTC"),
    Column("withdrawn_reason", "VARCHAR", "Why it was withdrawn"),
)

RAW_AUTHORITIES = Table(
    "raw_authorities",
    "One row per version of a library's authority record, byte for byte. No row is ever erased.",
    _RAW_COLUMNS,
    kept=True,
)
RAW_BIBS = Table(
    "raw_bibs",
    "One row per version of a library's bibliographic record, byte for byte. No row is ever erased.",
    _RAW_COLUMNS,
    kept=True,
)
RAW: dict[Kind, Table] = {"authorities": RAW_AUTHORITIES, "bibs": RAW_BIBS}

RAW_REJECTS = Table(
    "raw_rejects",
    "One row per record that a harvest could not take, with its bytes.",
    (
        LIBRARY,
        KIND,
        SOURCE,
        POSITION,
        RECORD_ID,
        SOURCE_ID,
        Column(
            "stands_for", "VARCHAR", "The record that it is taken for, whose last good version stays live"
        ),
        Column("reason", "VARCHAR", "Why it was rejected"),
        Column("data", "BLOB", "Its bytes"),
        Column("outstanding", "BOOLEAN", "False once the source no longer holds it in this form"),
    ),
    kept=True,
)

KNOWN_RECORDS = Table(
    "known_records",
    "One row per good record in a library's last harvest of files, so that the next need not parse it.",
    (
        LIBRARY,
        KIND,
        RECORD_ID,
        Column("digest", "VARCHAR", "As in the raw table"),
        Column("stamp", "VARCHAR", "Its 005"),
        Column("status", "VARCHAR", "Its leader/05"),
        Column("koha_id", "VARCHAR", "The id that a book would have without its 001, or empty"),
        Column("reader", "VARCHAR", "The code version and the format by which it was read"),
    ),
)

HARVEST_COUNTS = (
    Column("read", "BIGINT", "Records that arrived: added + changed + unchanged + deleted + rejected"),
    Column("added", "BIGINT", "Records that were not live before"),
    Column("changed", "BIGINT", "Live records that got a new version"),
    Column("unchanged", "BIGINT", "Records that arrived as they were stored"),
    Column("deleted", "BIGINT", "Records that arrived marked as deleted"),
    Column("rejected", "BIGINT", "Records that went to raw_rejects"),
    Column("withdrawn", "BIGINT", "Records newly withdrawn, because they were deleted or absent"),
    Column("live", "BIGINT", "The library's live records afterwards"),
)

HARVESTS = Table(
    "harvests",
    "One row per finished or failed harvest of a library's authorities or books.",
    (
        LIBRARY,
        KIND,
        RUN_ID,
        SOURCE,
        Column("started_at", "TIMESTAMP", "In UTC"),
        Column("finished_at", "TIMESTAMP", "In UTC"),
        Column("error", "VARCHAR", "Why it failed; null when it succeeded"),
        Column("complete", "BOOLEAN", "It covered the whole source, not only what had changed"),
        *HARVEST_COUNTS,
        Column("signature", "VARCHAR", "A digest of what was asked for; a new one forces a complete harvest"),
        Column("bookmark", "VARCHAR", "JSON: where the next harvest starts"),
    ),
    kept=True,
)

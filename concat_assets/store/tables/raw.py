"""What the libraries sent."""

from concat_assets.marc.raw import Kind
from concat_assets.store.table import LIBRARY, RECORD_ID, Column, Table

KIND = Column("kind", "VARCHAR", "authorities or bibs")
SOURCE = Column("source", "VARCHAR", "The file or server that it came from")
POSITION = Column("position", "BIGINT", "The record's number in that source, from 1")

_RAW_COLUMNS = (
    LIBRARY,
    RECORD_ID,
    Column("version", "INTEGER", "Counted from 1 for each record"),
    Column("state", "VARCHAR", "live, superseded by a later version, or withdrawn"),
    Column("digest", "VARCHAR", "SHA-256 of the bytes"),
    Column("data", "BLOB", "The record byte for byte"),
    Column("syntax", "VARCHAR", "How the bytes are laid out, such as iso2709 or marcxml"),
    Column("encoding", "VARCHAR", "The character set that they are read in"),
    Column("notes", "VARCHAR[]", "What had to be put right to read them"),
    SOURCE,
    POSITION,
    Column("harvested_at", "TIMESTAMP", "When this version arrived, in UTC"),
    Column("run_id", "VARCHAR", "The Dagster run that brought it"),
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
        Column("reason", "VARCHAR", "Why it was rejected"),
        Column("data", "BLOB", "Its bytes"),
        Column("outstanding", "BOOLEAN", "False once the source no longer holds it in this form"),
    ),
    kept=True,
)

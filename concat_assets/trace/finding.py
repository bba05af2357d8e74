"""Turns what a user typed into a record or a union id."""

from concat_assets.errors import UsageError
from concat_assets.marc.raw import Kind
from concat_assets.store.database import Database
from concat_assets.store.tables.bibs import BIB_CLUSTERS
from concat_assets.store.tables.matched import CLUSTERS
from concat_assets.store.tables.raw import RAW

RecordKey = tuple[str, str]

CLUSTER_TABLES: dict[Kind, str] = {"authorities": CLUSTERS.name, "bibs": BIB_CLUSTERS.name}


def record_key(name: str) -> RecordKey:
    library, colon, record_id = name.strip().partition(":")
    if not (library and colon and record_id):
        raise UsageError(f'"{name}" does not name a record. Write LIBRARY:RECORD_ID, such as kyiv:17.')
    return library, record_id.strip()


def current_union_id(db: Database, text: str) -> str | None:
    """From a union id, an old one, or a union record's 001."""
    union_id = text.strip().partition("-")[0].upper()
    found = db.value("SELECT coalesce(successor, union_id) FROM union_ids WHERE union_id = ?", [union_id])
    return str(found) if found else None


def union_id_of(db: Database, kind: Kind, record: RecordKey) -> str | None:
    found = db.value(
        f"SELECT union_id FROM {CLUSTER_TABLES[kind]} WHERE library = ? AND record_id = ?", record
    )
    return str(found) if found else None


def kind_of(db: Database, records: list[RecordKey], books: bool = False) -> Kind:
    """Libraries number authorities and books apart, so a name can fit both. Authorities then come first."""
    kinds: list[Kind] = ["bibs"] if books else ["authorities", "bibs"]
    for kind in kinds:
        if all(union_id_of(db, kind, record) for record in records):
            return kind
    for record in records:
        if not any(union_id_of(db, kind, record) for kind in kinds):
            raise UsageError(why_absent(db, record, kinds))
    raise UsageError("One of these is an authority record and the other a book.")


def why_absent(db: Database, record: RecordKey, kinds: list[Kind]) -> str:
    name = ":".join(record)
    for kind in kinds:
        table = "authority_rejects" if kind == "authorities" else "bib_rejects"
        where = "WHERE library = ? AND record_id = ?"
        if reason := db.value(f"SELECT reason FROM {table} {where}", record) or db.value(
            f"SELECT reason FROM raw_rejects {where} AND outstanding AND kind = ?", [*record, kind]
        ):
            return f"{name} was rejected: {reason}"
        if reason := db.value(
            f"SELECT withdrawn_reason FROM {RAW[kind].name} {where} ORDER BY version DESC", record
        ):
            return f"{name} was withdrawn: {reason}"
    return f"There is no record {name} in the last build." + _other_spelling(db, record, kinds)


def _other_spelling(db: Database, record: RecordKey, kinds: list[Kind]) -> str:
    """An id such as the Library of Congress's has spaces that nobody types."""
    for kind in kinds:
        if found := db.value(
            f"""SELECT library || ':' || record_id FROM {CLUSTER_TABLES[kind]} WHERE library = lower(?)
                AND lower(replace(record_id, ' ', '')) = lower(replace(?, ' ', ''))""",
            record,
        ):
            return f" Did you mean '{found}'?"
    return ""

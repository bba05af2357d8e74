"""A library's record at each stage, with its versions and the runs that made them."""

from typing import NamedTuple

from concat_assets.marc.columns import records_of
from concat_assets.marc.reading import reread
from concat_assets.marc.record import Field, Record
from concat_assets.store.database import Database
from concat_assets.store.tables.raw import RAW
from concat_assets.trace.finding import RecordKey
from concat_assets.web.shelves import AUTHORITIES, Shelf
from concat_assets.web.views.union import Row

_RECORD = "library = ? AND record_id = ?"


class Stage(NamedTuple):
    title: str
    record: Record
    changed: set[Field]
    """The fields that the column beside it lacks."""
    run_id: str | None


def versions(db: Database, shelf: Shelf, key: RecordKey) -> list[Row]:
    """The latest first."""
    rows = db.query(f"FROM {RAW[shelf.kind].name} WHERE {_RECORD}", key)
    return rows.sort("version", descending=True).rows(named=True)


def stages(db: Database, shelf: Shelf, key: RecordKey, latest: Row) -> list[Stage]:
    """A withdrawn or rejected record has only the first."""
    found = [Stage("As the library sent it", _raw(latest), set(), latest["run_id"])]
    cleaning = "cleaned" if shelf is AUTHORITIES else shelf.cleaned
    for title, table, asset in (
        ("Converted to UNIMARC", shelf.converted, shelf.converted),
        ("Cleaned", shelf.cleaned, cleaning),
    ):
        run_id = db.value("SELECT run_id FROM stage_runs WHERE asset = ? AND library = ?", [asset, key[0]])
        for record in records_of(db.query(f"SELECT leader, fields FROM {table} WHERE {_RECORD}", key)):
            found.append(Stage(title, record, _new_fields(record, found[-1].record), run_id))
    return found


def earlier_beside_latest(earlier: Row, latest: Row) -> list[Stage]:
    old, new = _raw(earlier), _raw(latest)
    return [
        Stage("This version", old, _new_fields(old, new), earlier["run_id"]),
        Stage("The latest version", new, _new_fields(new, old), latest["run_id"]),
    ]


def findings(db: Database, key: RecordKey) -> dict[str, list[Row]]:
    """What cleaning and verification did to an authority record, and what they could not mend."""
    queries = {
        "changes": f"""FROM (SELECT *, 0 AS stage FROM cleaning_changes UNION ALL
                             SELECT *, 1 FROM verification_changes) WHERE {_RECORD} ORDER BY stage, step""",
        "defects": f"FROM defects WHERE {_RECORD} ORDER BY field_index, rule",
        "identifiers": f"FROM wikidata_enriched WHERE {_RECORD} ORDER BY scheme, value",
    }
    return {name: db.query(sql, key).rows(named=True) for name, sql in queries.items()}


def _raw(version: Row) -> Record:
    return reread(version["data"], version["syntax"], version["encoding"])


def _new_fields(record: Record, other: Record) -> set[Field]:
    return set(record.fields) - set(other.fields)

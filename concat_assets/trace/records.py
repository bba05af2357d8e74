"""The parts of an explanation that authorities and books share."""

from collections.abc import Iterator, Sequence

from concat_assets.marc.columns import records_of
from concat_assets.marc.raw import Kind
from concat_assets.marc.reading import reread
from concat_assets.store.database import Database
from concat_assets.store.decisions import Topic
from concat_assets.store.store import Store
from concat_assets.trace.finding import RecordKey
from concat_assets.trace.layout import section


def source_forms(db: Database, kind: Kind, record: RecordKey) -> Iterator[str]:
    """The record as the library sent it, and as UNIMARC."""
    where = "WHERE library = ? AND record_id = ?"
    raw = db.query(f"FROM raw_{kind} {where} ORDER BY state = 'live' DESC, version DESC", record).row(
        0, named=True
    )
    lines = [
        f"Version {raw['version']}, record {raw['position']} of {raw['source']}",
        f"{raw['syntax']} in {raw['encoding']}, harvested {raw['harvested_at']:%Y-%m-%d %H:%M} UTC",
        f"Dagster run {raw['run_id']}",
        *(raw["notes"] or ()),
        *str(reread(raw["data"], raw["syntax"], raw["encoding"])).splitlines(),
    ]
    yield from section("Raw record", lines)
    for converted in records_of(db.query(f"FROM unimarc_{kind} {where}", record)):
        yield from section("As UNIMARC", str(converted).splitlines())


def decisions_on(store: Store, topics: Sequence[Topic], records: set[str]) -> Iterator[str]:
    standing = [decision for topic in topics for decision in store.decisions.standing(topic)]
    return section("Decisions", [str(each) for each in standing if {each.left, each.right} & records])


def union_records(db: Database, table: str, union_id: str) -> Iterator[str]:
    """Each field with the records that it came from."""
    rows = db.query(f"FROM {table} WHERE union_id = ? ORDER BY fields[1].value", [union_id])
    for record, sources in zip(records_of(rows), rows["field_sources"].to_list(), strict=True):
        lines = [
            f"{field}  <- {', '.join(givers)}" if givers else str(field)
            for field, givers in zip(record.fields, sources, strict=True)
        ]
        yield from section(f"Union record {record.control('001')}", lines)

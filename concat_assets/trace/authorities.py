"""The path of an authority record from its raw form to the union file."""

from collections.abc import Iterator

from concat_assets.marc.columns import records_of
from concat_assets.marc.reading import reread
from concat_assets.match.pairs import compare_records
from concat_assets.store.database import Database
from concat_assets.store.store import Store
from concat_assets.trace.finding import RecordKey, union_id_of
from concat_assets.trace.layout import indented, section, verdict

_RECORD = "library = ? AND record_id = ?"
_MOST_PAIRS = 20


def explain_record(db: Database, store: Store, record: RecordKey) -> Iterator[str]:
    union_id = union_id_of(db, "authorities", record) or ""
    yield f"{_named(db, record)} is in {union_id}."
    yield from section("Raw record", _raw(db, record))
    (converted,) = records_of(db.query(f"FROM unimarc_authorities WHERE {_RECORD}", record))
    yield from section("As UNIMARC", str(converted).splitlines())
    yield from section(
        "Cleaning", [*_changes(db, "cleaning_changes", record), *_defects(db, record)] or ["No change."]
    )
    yield from section(
        "Verification", [*_identifiers(db, record), *_changes(db, "verification_changes", record)]
    )
    yield from section("Comparisons", _comparisons(db, "? IN (a, b)", ":".join(record)))
    yield from _cluster(db, store, union_id)


def explain_cluster(db: Database, store: Store, union_id: str) -> Iterator[str]:
    joins = "joins AND a IN (SELECT library || ':' || record_id FROM clusters WHERE union_id = ?)"
    yield from _cluster(db, store, union_id)
    yield from section("Links that joined them", _comparisons(db, joins, union_id))


def explain_pair(db: Database, store: Store, one: RecordKey, other: RecordKey) -> Iterator[str]:
    for record in (one, other):
        yield f"{_named(db, record)} is in {union_id_of(db, 'authorities', record)}."
    yield ""
    yield from verdict(*compare_records(db, store, one, other))
    names = {":".join(one), ":".join(other)}
    decided = [d for d in store.decisions.standing("authorities") if {d.left, d.right} & names]
    yield from section("Decisions", map(str, decided))


def _named(db: Database, record: RecordKey) -> str:
    return f"{':'.join(record)} ({db.value(f'SELECT heading FROM current_records WHERE {_RECORD}', record)})"


def _raw(db: Database, record: RecordKey) -> Iterator[str]:
    row = db.query(f"FROM raw_authorities WHERE {_RECORD} ORDER BY version DESC", record).row(0, named=True)
    yield f"Version {row['version']}, record {row['position']} of {row['source']}"
    yield f"{row['syntax']} in {row['encoding']}, harvested {row['harvested_at']:%Y-%m-%d %H:%M} UTC"
    yield f"Dagster run {row['run_id']}"
    yield from row["notes"] or ()
    yield from str(reread(row["data"], row["syntax"], row["encoding"])).splitlines()


def _changes(db: Database, table: str, record: RecordKey) -> Iterator[str]:
    changes = db.query(f'SELECT rule, "before", "after" FROM {table} WHERE {_RECORD} ORDER BY step', record)
    for rule, before, after in changes.iter_rows():
        yield from (rule, f"  before: {before}", f"  after:  {after}")


def _defects(db: Database, record: RecordKey) -> Iterator[str]:
    for rule, message in db.query(f"SELECT rule, message FROM defects WHERE {_RECORD}", record).iter_rows():
        yield f"{rule}, not mended: {message}"


def _identifiers(db: Database, record: RecordKey) -> Iterator[str]:
    sql = f"SELECT scheme, value, status, note FROM wikidata_enriched WHERE {_RECORD} ORDER BY ALL"
    for scheme, value, status, note in db.query(sql, record).iter_rows():
        yield f"{scheme} {value}: {status}" + (f" ({note})" if note else "")


def _comparisons(db: Database, condition: str, value: str) -> Iterator[str]:
    pairs = db.query(
        f"""FROM (SELECT library_a || ':' || record_id_a AS a, library_b || ':' || record_id_b AS b, *
                  FROM scored_pairs) WHERE {condition} ORDER BY joins DESC, probability DESC, a, b""",
        [value],
    )
    for pair in pairs.head(_MOST_PAIRS).iter_rows(named=True):
        yield " and ".join(_named(db, (pair[f"library_{s}"], pair[f"record_id_{s}"])) for s in "ab")
        evidence = [tuple(item.values()) for item in pair["evidence"] or ()]
        yield from indented(verdict(pair["outcome"], pair["reason"], pair["probability"], evidence))
    if pairs.height > _MOST_PAIRS:
        yield f"{pairs.height - _MOST_PAIRS} more are in the table scored_pairs."


def _cluster(db: Database, store: Store, union_id: str) -> Iterator[str]:
    members = db.query(
        "SELECT library, record_id FROM clusters WHERE union_id = ? ORDER BY ALL", [union_id]
    ).rows()
    yield from section(f"Records in {union_id}", [_named(db, member) for member in members])
    names = {":".join(member) for member in members}
    decided = [*store.decisions.standing("authorities"), *store.decisions.standing("heading")]
    yield from section("Decisions", [str(d) for d in decided if {d.left, d.right} & names])
    yield from union_records(db, "merged_union_file", union_id)


def union_records(db: Database, table: str, union_id: str) -> Iterator[str]:
    """Each field with the records that it came from."""
    rows = db.query(f"FROM {table} WHERE union_id = ? ORDER BY fields[1].value", [union_id])
    for record, sources in zip(records_of(rows), rows["field_sources"].to_list(), strict=True):
        lines = [
            f"{field}  <- {', '.join(givers)}" if givers else str(field)
            for field, givers in zip(record.fields, sources, strict=True)
        ]
        yield from section(f"Union record {record.control('001')}", lines)

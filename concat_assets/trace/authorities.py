"""The path of an authority record from its raw form to the union file."""

from collections.abc import Iterator

from concat_assets.match.pairs import compare_records
from concat_assets.store.database import Database
from concat_assets.store.store import Store
from concat_assets.trace.finding import RecordKey, union_id_of
from concat_assets.trace.layout import indented, section, verdict
from concat_assets.trace.records import decisions_on, source_forms, union_records

_RECORD = "library = ? AND record_id = ?"
_MOST_PAIRS = 20


def explain_record(db: Database, store: Store, record: RecordKey) -> Iterator[str]:
    union_id = union_id_of(db, "authorities", record) or ""
    yield f"{_named(db, record)} is in {union_id}."
    yield from source_forms(db, "authorities", record)
    yield from section(
        "Cleaning", [*_changes(db, "cleaning_changes", record), *_defects(db, record)] or ["No change."]
    )
    yield from section(
        "Verification", [*_identifiers(db, record), *_changes(db, "verification_changes", record)]
    )
    yield from section("Comparisons", _comparisons(db, "? IN (a, b)", ":".join(record)))
    yield from _cluster(db, store, union_id)


def explain_cluster(db: Database, store: Store, first: RecordKey) -> Iterator[str]:
    union_id = union_id_of(db, "authorities", first) or ""
    joins = "joins AND a IN (SELECT library || ':' || record_id FROM clusters WHERE union_id = ?)"
    yield from _cluster(db, store, union_id)
    yield from section("Links that joined them", _comparisons(db, joins, union_id))


def explain_pair(db: Database, store: Store, one: RecordKey, other: RecordKey) -> Iterator[str]:
    for record in (one, other):
        yield f"{_named(db, record)} is in {union_id_of(db, 'authorities', record)}."
    yield ""
    yield from verdict(*compare_records(db, store, one, other))
    yield from decisions_on(store, ["authorities"], {":".join(one), ":".join(other)})


def _named(db: Database, record: RecordKey) -> str:
    return f"{':'.join(record)} ({db.value(f'SELECT heading FROM current_records WHERE {_RECORD}', record)})"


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
    yield from decisions_on(store, ["authorities", "heading"], {":".join(member) for member in members})
    yield from union_records(db, "merged_union_file", union_id)

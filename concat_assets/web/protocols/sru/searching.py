"""The operations searchRetrieve and scan."""

from collections.abc import Sequence

from concat_assets.marc.raw import Kind
from concat_assets.marc.record import Record
from concat_assets.marc.writing import to_marcxml
from concat_assets.publish.records import PUBLISHED, read_records
from concat_assets.search import finding
from concat_assets.search.compiler import Compiler
from concat_assets.search.query import Query, QueryTooLongError
from concat_assets.store.database import Database
from concat_assets.web.protocols import dublin_core
from concat_assets.web.protocols.exchange import element, leaf
from concat_assets.web.protocols.sru import cql
from concat_assets.web.protocols.sru.diagnostics import DiagnosticError
from concat_assets.web.protocols.sru.envelope import Envelope
from concat_assets.web.protocols.sru.indexes import BROWSABLE, meaning_of, to_query, unescaped

DEFAULT_RECORDS, MAX_RECORDS = 10, 500
DEFAULT_TERMS, MAX_TERMS = 20, 200

SCHEMAS = {"marcxml": "info:srw/schema/1/marcxml-v1.1", "dc": "info:srw/schema/1/dc-v1.1"}
_SCHEMA_NAMES = {
    **{name: short for short, uri in SCHEMAS.items() for name in (short, uri)},
    "unimarc": "marcxml",
    "unimarcxml": "marcxml",
}


def search_retrieve(db: Database, kinds: Sequence[Kind], envelope: Envelope, address: str) -> list[str]:
    node = cql.parse(envelope.required("query"))
    start = envelope.number("startRecord", 1, least=1)
    limit = min(envelope.number("maximumRecords", DEFAULT_RECORDS), MAX_RECORDS)
    asked = envelope.arguments.get("recordSchema") or "marcxml"
    if not (schema := _SCHEMA_NAMES.get(asked.lower())):
        raise DiagnosticError(66, asked)
    total = 0
    page: list[str] = []
    for kind in kinds:
        hits, records = _search(db, kind, to_query(node, kind), max(start - 1 - total, 0), limit - len(page))
        page.extend(_written(kind, record, schema, address) for record in records)
        total += hits
    parts = [leaf("zs:numberOfRecords", total)]
    if limit and start > max(total, 1):
        return [*parts, envelope.diagnostics(DiagnosticError(61, start))]
    if page:
        wrapped = (envelope.record(SCHEMAS[schema], data, n) for n, data in enumerate(page, start))
        parts.append(element("zs:records", *wrapped))
    if page and start + len(page) <= total:
        parts.append(leaf("zs:nextRecordPosition", start + len(page)))
    return parts


def _search(db: Database, kind: Kind, query: Query, offset: int, limit: int) -> tuple[int, list[Record]]:
    """Counts records, not entries: a person is found with one record for each language."""
    compiler = Compiler(db, kind)
    try:
        matching = compiler.sql(query)
    except QueryTooLongError as error:
        raise DiagnosticError(12, error) from error
    order = "ORDER BY score DESC, entry, preferred DESC, control_number"
    total, control_numbers = db.connection.execute(
        f"""WITH found AS MATERIALIZED (
                SELECT score, entry, preferred, control_number
                FROM ({matching}) JOIN search_entries USING (entry) JOIN {PUBLISHED[kind]} USING (union_id)
                WHERE kind = $1)
            SELECT (SELECT count(*) FROM found), coalesce(list(control_number {order}), [])
            FROM (FROM found {order} LIMIT {limit:d} OFFSET {offset:d})""",
        compiler.parameters,
    ).fetchall()[0]
    records = read_records(db, kind, control_numbers)
    return total, [records[number] for number in control_numbers]


def _written(kind: Kind, record: Record, schema: str, address: str) -> str:
    if schema == "marcxml":
        return to_marcxml(record, namespace=True)
    return element(
        "srw_dc:dc",
        dublin_core.dublin_core(kind, record, address),
        xmlns_srw_dc="info:srw/schema/1/dc-schema",
        xmlns_dc=dublin_core.NAMESPACE,
    )


def scan(db: Database, kinds: Sequence[Kind], envelope: Envelope) -> list[str]:
    clause = cql.parse(envelope.required("scanClause"))
    if not isinstance(clause, cql.Clause):
        raise DiagnosticError(10, "A scan takes one clause.")
    count, position = (
        envelope.number("maximumTerms", DEFAULT_TERMS, 1),
        envelope.number("responsePosition", 1),
    )
    if count > MAX_TERMS:
        raise DiagnosticError(121, MAX_TERMS)
    if position > count + 1:
        raise DiagnosticError(120, position)
    terms = [
        element(
            "zs:term",
            leaf("zs:value", line.filed_as),
            leaf("zs:numberOfRecords", line.entries),
            leaf("zs:displayTerm", line.heading),
        )
        for line in _headings(db, kinds, clause, position, count)
    ]
    return [element("zs:terms", *terms)] if terms else []


def _headings(
    db: Database, kinds: Sequence[Kind], clause: cql.Clause, position: int, count: int
) -> list[finding.Filed]:
    """Where both kinds are served, names come from the authorities, and titles and subjects from books."""
    if not (field := BROWSABLE.get(meaning_of(clause).field)):
        raise DiagnosticError(16, clause.index_name)
    kind = kinds[0] if field == "name" else kinds[-1]
    start, before = unescaped(clause.term), max(position - 1, 0)
    if position == 0:
        # The list is to begin after the start, and no heading files between the start and this.
        start += " 0"
    return finding.scan(db, kind, "name" if kind == "authorities" else field, start, before, count - before)

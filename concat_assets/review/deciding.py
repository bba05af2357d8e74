"""Checks a decision against the last build before it is stored."""

from pathlib import Path

from concat_assets.errors import UsageError
from concat_assets.marc.raw import Kind
from concat_assets.review.answers import read_answers
from concat_assets.store.database import Database
from concat_assets.store.decisions import Decision, Verdict
from concat_assets.store.store import Store
from concat_assets.trace.finding import kind_of, record_key


def decide_pair(store: Store, verdict: Verdict, names: list[str], author: str, books: bool) -> Decision:
    records = [record_key(name) for name in names]
    left, right = sorted(":".join(record) for record in records)
    kinds: list[Kind] = ["bibs"] if books else ["authorities", "bibs"]
    # A decision can be undone even when its records have since been withdrawn.
    for kind in kinds if verdict == "undo" else ():
        if any((d.left, d.right) == (left, right) for d in store.decisions.standing(kind)):
            return store.decisions.add(kind, verdict, left, right, author)
    with store.snapshot() as db:
        kind = kind_of(db, records, books)
        _check_joinable(db, kind, verdict, left, right)
    return store.decisions.add(kind, verdict, left, right, author)


def decide_sheet(store: Store, path: Path, author: str, books: bool) -> int:
    """A row that contradicts earlier decisions is refused by itself; the others are stored."""
    refused = []
    with store.snapshot() as db:
        kind, answers = read_answers(db, path, books)
        for row, verdict, left, right in answers:
            try:
                _check_joinable(db, kind, verdict, left, right)
                store.decisions.add(kind, verdict, left, right, author)
            except UsageError as error:
                refused.append(f"{path}, row {row}: {error}")
    if refused:
        stored = f"Decisions stored: {len(answers) - len(refused):,}. Refused: {len(refused):,}."
        raise UsageError("\n".join([stored, *refused]))
    return len(answers)


def _check_joinable(db: Database, kind: Kind, verdict: Verdict, left: str, right: str) -> None:
    if kind == "authorities" and verdict == "same":
        sql = "SELECT entity_type FROM cleaned_records WHERE library = ? AND record_id = ?"
        if db.value(sql, record_key(left)) != db.value(sql, record_key(right)):
            raise UsageError(f"{left} and {right} are different kinds of entity, which are never merged.")

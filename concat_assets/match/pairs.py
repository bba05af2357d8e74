"""Compares any two stored records on demand, and says why they are or are not together."""

from functools import reduce
from typing import NamedTuple

import polars as pl

from concat_assets.errors import UsageError
from concat_assets.match.candidates import all_pairs
from concat_assets.match.clustering import DECIDED_APART
from concat_assets.match.conflicts import Profile, conflict, profiles
from concat_assets.match.engine import open_engine
from concat_assets.match.model import load_weights, prior_weight, probability
from concat_assets.match.records import Prepared
from concat_assets.match.resolution import JOINED_OTHERWISE, TOO_WEAK, UNDIFFERENTIATED
from concat_assets.match.scoring import ALIKE_NAMES, person_evidence, score_names, score_records
from concat_assets.match.stored import read_prepared, stored_persons
from concat_assets.store.database import Database
from concat_assets.store.store import Store

RecordKey = tuple[str, str]
"""A library and a record id."""


class Evidence(NamedTuple):
    comparison: str
    finding: str
    weight: float
    """In bits. The weights of a pair, with the prior among them, add up to its odds."""


class PairReport(NamedTuple):
    outcome: str
    """same, different or review."""
    reason: str
    probability: float | None = None
    """None where there is nothing to weigh, as for a record that is not a person's."""
    evidence: tuple[Evidence, ...] = ()


def compare_records(db: Database, store: Store, one: RecordKey, other: RecordKey) -> PairReport:
    """As of the last clustering. `db` may be a read-only snapshot."""
    one, other = sorted((one, other))
    union_ids = [_union_id(db, record) for record in (one, other)]
    if one == other:
        return PairReport("same", "they are one record")
    stored = db.query(
        """SELECT outcome, reason, probability, evidence FROM scored_pairs
           WHERE library_a = ? AND record_id_a = ? AND library_b = ? AND record_id_b = ?""",
        [*one, *other],
    )
    for outcome, reason, likelihood, evidence in stored.iter_rows():
        return PairReport(outcome, reason, likelihood, tuple(Evidence(**item) for item in evidence))
    members = db.query("SELECT library, record_id, union_id FROM clusters WHERE union_id IN ?", [union_ids])
    prepared = read_prepared(db, members)
    numbers = {
        (library, id_): n for library, id_, n in prepared.records["library", "record_id", "record"].rows()
    }
    scored = _scored(db, store, prepared, [numbers[key] for key in (one, other) if key in numbers])
    sides = [set(members.filter(union_id=union_id)["library", "record_id"].rows()) for union_id in union_ids]
    if union_ids[0] == union_ids[1]:
        outcome, reason = "same", JOINED_OTHERWISE
    elif _decided_apart(store, *sides):
        outcome, reason = "different", DECIDED_APART
    elif scored.is_empty():
        outcome, reason = "different", "only the names of persons are compared"
    else:
        clusters = [[numbers[key] for key in side if key in numbers] for side in sides]
        outcome, reason = "different", _why_apart(prepared, scored, clusters)
    if scored.is_empty():
        return PairReport(outcome, reason)
    weight, evidence = scored["weight", "evidence"].row(0)
    return PairReport(outcome, reason, probability(weight), tuple(Evidence(**item) for item in evidence))


def _union_id(db: Database, record: RecordKey) -> str:
    union_id = db.value("SELECT union_id FROM clusters WHERE library = ? AND record_id = ?", record)
    if union_id is None:
        raise UsageError(f"There is no authority record {':'.join(record)} in the last build.")
    return str(union_id)


def _scored(db: Database, store: Store, prepared: Prepared, records: list[int]) -> pl.DataFrame:
    """One row, or none unless both records have a personal name."""
    if len(records) < 2:
        return pl.DataFrame()
    pair = pl.DataFrame([sorted(records)], dict.fromkeys(("record_l", "record_r"), pl.Int32), orient="row")
    pairs = all_pairs(prepared.forms, pair)
    if pairs.is_empty():
        return pairs
    weights = load_weights(store)
    prior = prior_weight(weights, stored_persons(db))
    with open_engine() as engine:
        scored = score_records(engine, prepared, score_names(engine, prepared.forms, pairs, weights), weights)
    return scored.with_columns(pl.col("weight") + prior, evidence=person_evidence(prior))


def _decided_apart(store: Store, one: set[RecordKey], other: set[RecordKey]) -> bool:
    mine, theirs = ({":".join(key) for key in side} for side in (one, other))
    return any(
        decision.verdict == "different"
        and all({decision.left, decision.right} & side for side in (mine, theirs))
        for decision in store.decisions.standing("authorities")
    )


def _why_apart(prepared: Prepared, scored: pl.DataFrame, clusters: list[list[int]]) -> str:
    pair = scored.row(0, named=True)
    known = profiles(prepared, prepared.records["record"], pl.Series([pair["form_l"], pair["form_r"]]))
    if found := conflict(known[pair["record_l"]], known[pair["record_r"]]):
        return found
    if pair["name_weight"] < ALIKE_NAMES:
        return "the names are unlike"
    if found := conflict(*(reduce(Profile.joined, map(known.__getitem__, cluster)) for cluster in clusters)):
        return f"between their clusters, {found}"
    if prepared.records.filter(
        "undifferentiated", pl.col("record").is_in([pair["record_l"], pair["record_r"]])
    ).height:
        return UNDIFFERENTIATED
    return TOO_WEAK if pair["weight"] < 0 else "their names share no key rare enough to bring them together"

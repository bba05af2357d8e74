"""Scores names that stand in no authority record against the stored ones."""

from collections.abc import Sequence

import polars as pl

from concat_assets.match.candidates import sought_pairs
from concat_assets.match.conflicts import conflict, profiles
from concat_assets.match.engine import open_engine
from concat_assets.match.model import load_weights, prior_weight
from concat_assets.match.records import KEY, Prepared, prepare, sources_of
from concat_assets.match.scoring import ALIKE_NAMES, person_evidence, score_names, score_records
from concat_assets.match.stored import read_similar, stored_persons
from concat_assets.names.heading import Heading
from concat_assets.store.database import Database
from concat_assets.store.store import Store

_RARER_THAN_ANY = 2.0**-30


def match_headings(db: Database, store: Store, headings: Sequence[Heading], breadth: int = 1) -> pl.DataFrame:
    """One row per heading and authority record with a like name, the likeliest first for each heading.

    The columns are query (the heading's place, from 0), library, record_id, union_id, probability, weight
    (the same odds in bits), name_weight (the part due to the names), conflict (in words, or null) and
    evidence. A common name meets only so many of its bearers, and `breadth` multiplies that limit.
    """
    sought = _numbered_below_zero(prepare(sources_of(headings)))
    stored = read_similar(db, sought.forms)
    both = Prepared(
        pl.concat([sought.records, stored.records], how="diagonal_relaxed"),
        pl.concat([_with_stored_shares(sought.forms, stored.forms), stored.forms], how="diagonal_relaxed"),
    )
    weights = load_weights(store)
    with open_engine() as engine:
        named = score_names(engine, both.forms, sought_pairs(engine, both, breadth), weights)
        scored = score_records(engine, both, named.filter(pl.col("name_weight") >= ALIKE_NAMES), weights)
    prior = prior_weight(weights, stored_persons(db))
    found = scored.select(
        "name_weight",
        query=-1 - pl.col("record_l"),
        record="record_r",
        weight=pl.col("weight") + prior,
        conflict=_conflicts(both, scored),
        evidence=person_evidence(prior),
    ).join(stored.records.select("record", *KEY), on="record")
    return db.query(
        """SELECT query, library, record_id, union_id, 1 / (1 + pow(2, -weight)) AS probability, weight,
               name_weight, conflict, evidence
           FROM found JOIN clusters USING (library, record_id)
           ORDER BY query, weight DESC, library, record_id""",
        found=found,
    )


def _numbered_below_zero(prepared: Prepared) -> Prepared:
    """That keeps them apart from the stored ones, and marks them as sought."""
    return Prepared(
        prepared.records.with_columns(record=-1 - pl.col("record"), number=pl.lit(None, pl.String)),
        prepared.forms.with_columns((-1 - pl.col(name)).alias(name) for name in ("form", "name", "record")),
    )


def _with_stored_shares(forms: pl.DataFrame, stored: pl.DataFrame) -> pl.DataFrame:
    """How common a name is must come from the file, and not from the batch of headings."""
    for sound, share in (("surname_sound", "surname_share"), ("first_sound", "first_share")):
        shares = stored.group_by(sound).agg(pl.col(share).min())
        forms = forms.drop(share).join(shares, on=sound, how="left")
        forms = forms.with_columns(pl.col(share).fill_null(_RARER_THAN_ANY))
    return forms


def _conflicts(prepared: Prepared, scored: pl.DataFrame) -> pl.Series:
    records, forms = (pl.concat([scored[f"{name}_l"], scored[f"{name}_r"]]) for name in ("record", "form"))
    known = profiles(prepared, records, forms)
    pairs = scored["record_l", "record_r"].iter_rows()
    return pl.Series([conflict(known[left], known[right]) for left, right in pairs], dtype=pl.String)

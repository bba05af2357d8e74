"""Finds who is who among all libraries' authority records."""

import logging
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import polars as pl

from concat_assets.match.candidates import by_record, find_candidates, identified_pairs
from concat_assets.match.engine import Engine, open_engine
from concat_assets.match.model import Weights, load_weights, prior_weight
from concat_assets.match.records import KEY, Prepared, prepare, read_sources
from concat_assets.match.resolution import resolve, telling, verdicts_of
from concat_assets.match.scoring import (
    ALIKE_NAMES,
    SHARE_AN_IDENTIFIER,
    person_evidence,
    score_names,
    score_records,
)
from concat_assets.match.stored import known_candidates, known_forms, replace_in_pieces, store_prepared
from concat_assets.match.swaps import swapped_records
from concat_assets.match.union_ids import assign_union_ids
from concat_assets.project import Counts, Project
from concat_assets.store.database import Database
from concat_assets.store.tables.matched import CLUSTERS, REVIEW_PAIRS, SCORED_PAIRS
from concat_assets.versions import code_version

log = logging.getLogger(__name__)

CODE_VERSION = code_version("match", "names/keys", "catalog/description/words.py")

_PAIRS_AT_ONCE = 450_000


def cluster_authorities(project: Project) -> Counts:
    weights, settings = load_weights(project.store), project.settings.matching
    decisions = project.store.decisions.standing("authorities")
    with project.store.open() as db:
        prepared = prepare(read_sources(db), partial(known_forms, db))
        members = _members(db, prepared)
        prior = prior_weight(weights, prepared.records.height)
        with open_engine(settings.spark) as engine:
            candidates = find_candidates(engine, prepared, known_candidates(db))
            scored = pl.concat(
                piece.with_columns(pl.col("weight") + prior).filter(telling(settings))
                for piece in _scored_pieces(engine, prepared, candidates.pairs, weights)
            )
        # Clustering uses one core, so DuckDB writes on another meanwhile.
        with ThreadPoolExecutor(1) as writer:
            written = writer.submit(store_prepared, db, prepared, candidates)
            clusters, pairs = resolve(prepared, scored, verdicts_of(decisions, members), settings)
            written.result()
        members = members.with_columns(
            cluster=pl.col("record").cast(pl.Int64).replace(clusters),
            names_swapped=pl.col("record").is_in(swapped_records(prepared.forms, pairs.filter("joins"))),
        )
        pairs = with_record_ids(pairs, prepared.records)
        del prepared, candidates, scored, clusters
        members = assign_union_ids(db, "A", members)
        reviews = pairs.drop_nulls("rank").sort("rank")
        replace_in_pieces(db, CLUSTERS, members)
        replace_in_pieces(db, SCORED_PAIRS, pairs, evidence=person_evidence(prior))
        replace_in_pieces(db, REVIEW_PAIRS, reviews)
    return {
        "records": members.height,
        "clusters": members["union_id"].n_unique(),
        "pairs scored": pairs.height,
        "pairs to review": reviews.height,
    }


def score_file(prepared: Prepared, weights: Weights) -> pl.DataFrame:
    """Every pair of records with like names or a shared identifier, and its weight before the prior."""
    with open_engine() as engine:
        return pl.concat(_scored_pieces(engine, prepared, find_candidates(engine, prepared).pairs, weights))


def _scored_pieces(
    engine: Engine, prepared: Prepared, candidates: pl.DataFrame, weights: Weights
) -> Iterator[pl.DataFrame]:
    holders = prepared.records.drop_nulls("identifiers")["record"].implode()
    identified = pl.col("record_l").is_in(holders) & pl.col("record_r").is_in(holders)
    alike = pl.col("name_weight") >= ALIKE_NAMES
    pairs = pl.concat([candidates, identified_pairs(prepared)]).unique()
    log.info("Comparing %s pairs of names", f"{pairs.height:,}")
    for piece in by_record(pairs, prepared.forms["record"].gather(pairs["form_l"]), _PAIRS_AT_ONCE):
        named = score_names(engine, prepared.forms, piece, weights).filter(alike | identified)
        yield score_records(engine, prepared, named, weights).filter(alike | SHARE_AN_IDENTIFIER)


def _members(db: Database, prepared: Prepared) -> pl.DataFrame:
    """All live records. The persons keep their numbers, and the others follow."""
    others = db.query(
        """SELECT library, record_id, entity_type FROM current_records
           WHERE entity_type IS DISTINCT FROM 'a' ORDER BY ALL"""
    )
    persons = prepared.records.select(*KEY, entity_type=pl.lit("a"))
    return pl.concat([persons, others], how="vertical_relaxed").with_row_index("record")


def with_record_ids(pairs: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    for side, letter in (("l", "a"), ("r", "b")):
        ids = records.select(pl.col("record").alias(f"record_{side}"), pl.col(KEY).name.suffix(f"_{letter}"))
        pairs = pairs.join(ids, on=f"record_{side}", maintain_order="left")
    return pairs

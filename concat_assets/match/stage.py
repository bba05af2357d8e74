"""Finds who is who among all libraries' authority records."""

import logging

import polars as pl

from concat_assets.match.candidates import candidate_pairs, identified_pairs
from concat_assets.match.engine import open_engine
from concat_assets.match.model import Weights, load_weights, prior_weight
from concat_assets.match.records import KEY, Prepared, prepare, read_sources
from concat_assets.match.resolution import resolve, verdicts_of
from concat_assets.match.scoring import (
    ALIKE_NAMES,
    SHARE_AN_IDENTIFIER,
    person_evidence,
    score_names,
    score_records,
)
from concat_assets.match.stored import store_prepared
from concat_assets.match.swaps import swapped_records
from concat_assets.match.union_ids import assign_union_ids
from concat_assets.project import Counts, Project
from concat_assets.store.tables.matched import CLUSTERS, REVIEW_PAIRS, SCORED_PAIRS
from concat_assets.versions import code_version

log = logging.getLogger(__name__)

CODE_VERSION = code_version("match", "names/keys", "catalog/description/words.py")


def cluster_authorities(project: Project) -> Counts:
    weights = load_weights(project.store)
    decisions = project.store.decisions.standing("authorities")
    with project.store.open() as db:
        prepared = prepare(read_sources(db))
        others = db.query(
            """SELECT library, record_id, entity_type FROM current_records
               WHERE entity_type IS DISTINCT FROM 'a' ORDER BY ALL"""
        )
        members = pl.concat(
            [prepared.records.select(*KEY, entity_type=pl.lit("a")), others], how="vertical_relaxed"
        ).with_row_index("record")
        prior = prior_weight(weights, prepared.records.height)
        scored = score_file(prepared, weights, project.settings.matching.spark)
        scored = scored.with_columns(pl.col("weight") + prior)
        clusters, pairs = resolve(
            prepared, scored, verdicts_of(decisions, members), project.settings.matching
        )
        members = members.with_columns(
            cluster=pl.col("record").cast(pl.Int64).replace(clusters),
            names_swapped=pl.col("record").is_in(swapped_records(prepared.forms, pairs.filter("joins"))),
        )
        members = assign_union_ids(db, "A", members)
        pairs = with_record_ids(pairs, prepared.records)
        reviews = pairs.drop_nulls("rank").sort("rank")
        store_prepared(db, prepared)
        db.replace(CLUSTERS, members.select(CLUSTERS.column_names))
        db.replace(
            SCORED_PAIRS,
            pairs.with_columns(evidence=person_evidence(prior)).select(SCORED_PAIRS.column_names),
        )
        db.replace(REVIEW_PAIRS, reviews.select(REVIEW_PAIRS.column_names))
    return {
        "records": members.height,
        "clusters": members["union_id"].n_unique(),
        "pairs scored": scored.height,
        "pairs to review": reviews.height,
    }


def score_file(prepared: Prepared, weights: Weights, spark: str | None = None) -> pl.DataFrame:
    """Every pair of records with like names or a shared identifier, and its weight before the prior."""
    with open_engine(spark) as engine:
        identified = identified_pairs(prepared)
        candidates = pl.concat([candidate_pairs(engine, prepared), identified]).unique()
        log.info("Comparing %s pairs of names", f"{candidates.height:,}")
        named = score_names(engine, prepared.forms, candidates, weights)
        holders = prepared.records.drop_nulls("identifiers")["record"].implode()
        alike = pl.col("name_weight") >= ALIKE_NAMES
        named = named.filter(alike | (pl.col("record_l").is_in(holders) & pl.col("record_r").is_in(holders)))
        return score_records(engine, prepared, named, weights).filter(alike | SHARE_AN_IDENTIFIER)


def with_record_ids(pairs: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    for side, letter in (("l", "a"), ("r", "b")):
        ids = records.select(pl.col("record").alias(f"record_{side}"), pl.col(KEY).name.suffix(f"_{letter}"))
        pairs = pairs.join(ids, on=f"record_{side}", maintain_order="left")
    return pairs

"""Finds and scores the candidates for a batch of questions."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import polars as pl

from concat_assets.marc.entities import PERSON
from concat_assets.match.lookup import match_headings
from concat_assets.names.identifiers import SCHEMES
from concat_assets.project import Project
from concat_assets.search.finding import search
from concat_assets.search.query import Combined, Query, QueryTooLongError, Term
from concat_assets.store.database import Database
from concat_assets.web.protocols.reconcile.entities import TYPES, read_entities
from concat_assets.web.protocols.reconcile.readings import readings
from concat_assets.web.protocols.reconcile.requests import MAX_CANDIDATES, Question

MAX_IDENTIFIERS = 5

_BREADTH = 20
# For what the matcher does not score. These are set, not measured.
_SURE_BITS, _WHOLE_HEADING_BITS, _DOUBTFUL_BITS, _ALL_WORDS_BITS, _LEAST_BITS = 40.0, 4.0, 0.0, -3.0, -7.0

Weights = dict[str, float]
"""For each union id, the odds in bits that it is meant."""


class Ranked(NamedTuple):
    union_id: str
    weight: float


def reconcile(db: Database, project: Project, questions: Sequence[Question]) -> list[list[dict[str, object]]]:
    rankings = []
    for question, matched in zip(questions, _by_matcher(db, project, questions), strict=True):
        weights = _by_words(db, question)
        weights |= {key: weight for key, weight in matched.items() if weight > _LEAST_BITS or key in weights}
        weights |= _by_identifier(db, question)
        ranked = sorted(map(Ranked._make, weights.items()), key=lambda each: -each.weight)
        rankings.append(ranked[:MAX_CANDIDATES])
    entities = read_entities(db, (each.union_id for ranked in rankings for each in ranked))
    answers = []
    for question, ranked in zip(questions, rankings, strict=True):
        published = [each for each in ranked if each.union_id in entities]
        # A candidate is taken only if it is likely even beside its namesakes.
        rivals = 1 + sum(2**each.weight for each in published)
        answers.append(
            [
                entities[union_id].summary()
                | {
                    "score": round(100 / (1 + 2**-weight), 2),
                    "match": 2**weight / rivals >= max(project.settings.matching.merge_threshold, 0.51),
                }
                for union_id, weight in published[: question.limit]
            ]
        )
    return answers


def _entity_types(question: Question) -> str:
    return "".join(TYPES[name].entity_types for name in question.types or TYPES if name in TYPES)


def _by_matcher(db: Database, project: Project, questions: Sequence[Question]) -> list[Weights]:
    """A cluster scores as its best record does, but is never a match if another conflicts with the name."""
    askers = defaultdict(list)
    for place, question in enumerate(questions):
        if question.query and PERSON in _entity_types(question):
            birth, death = ("".join(question.values(name)[:1]) for name in ("birth", "death"))
            for heading in readings(question.query, birth, death):
                askers[heading].append(place)
    weights: list[Weights] = [{} for _ in questions]
    if not askers:
        return weights
    clear = pl.col("conflict").is_null()
    best = pl.col("weight").filter(clear).max()
    found = (
        match_headings(db, project.store, list(askers), _BREADTH)
        .group_by("query", "union_id")
        .agg(weight=pl.when(clear.all()).then(best).otherwise(best.clip(upper_bound=_DOUBTFUL_BITS)))
        .with_columns(pl.col("weight").fill_null(_LEAST_BITS).clip(_LEAST_BITS))
    )
    places = list(askers.values())
    for query, union_id, weight in found.sort("weight", "union_id").iter_rows():
        for place in places[query]:
            weights[place][union_id] = weight
    return weights


def _by_words(db: Database, question: Question) -> Weights:
    """Only an entity other than a person is taken on its heading alone."""
    types = _entity_types(question)
    alike = _find(db, Term("name", question.query), types)
    same = _find(db, Term("name", question.query, "exact"), types.replace(PERSON, "")) if alike else []
    return dict.fromkeys(alike, _ALL_WORDS_BITS) | dict.fromkeys(same, _WHOLE_HEADING_BITS)


def _by_identifier(db: Database, question: Question) -> Weights:
    texts = [f"{scheme}:{value}" for scheme in SCHEMES for value in question.values(scheme)]
    texts += question.values("identifier")
    # A bare short number in the name's cell could be any library's record id.
    if any(map(str.isdigit, question.query)) and not (question.query.isdigit() and len(question.query) < 16):
        texts.append(question.query)
    types = _entity_types(question)
    found = (_find(db, Term("identifier", text), types) for text in texts[:MAX_IDENTIFIERS])
    return {union_id: _SURE_BITS for union_ids in found for union_id in union_ids}


def _find(db: Database, term: Term, entity_types: str) -> list[str]:
    query: Query = Combined("and", term, Term("type", entity_types))
    with suppress(QueryTooLongError):
        if term.text and entity_types:
            return search(db, "authorities", query, limit=MAX_CANDIDATES).union_ids
    return []

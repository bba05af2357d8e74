"""Scores pairs of records: first their names, form against form, then all else that they say."""

from collections.abc import Sequence

import polars as pl

from concat_assets.gpu import collect
from concat_assets.match.engine import Engine
from concat_assets.match.model import PRIOR, Comparison, Weights
from concat_assets.match.name_comparisons import (
    ARRANGEMENT,
    FORENAME,
    LATER_NAMES,
    NAME_COMPARISONS,
    NEAR_SURNAMES,
    SURNAME,
    VARIANTS,
)
from concat_assets.match.record_comparisons import (
    BIRTH,
    DATES,
    DEATH,
    LIBRARY,
    NAMESAKES,
    RECORD_COMPARISONS,
    WORKS,
)
from concat_assets.match.records import Prepared

COMPARISONS = (*NAME_COMPARISONS, *RECORD_COMPARISONS)
ALIKE_NAMES = 2.0
"""The bits that two names must earn before anything else is weighed, so no identifier joins unlike names."""
SHARE_AN_IDENTIFIER = (pl.col("identifiers_level") == 0).fill_null(False)


def repeated_heading() -> pl.Expr:
    """For scored pairs: one library has a one-word name twice, and only notes or books set the two apart."""

    def level(each: Comparison) -> pl.Expr:
        return pl.col(f"{each.column}_level")

    spoke = (level(each).is_not_null() for each in (LIBRARY, NAMESAKES))
    silent = (level(each).is_null() for each in (BIRTH, DEATH, DATES, ARRANGEMENT, VARIANTS))
    same = (level(SURNAME) == 0, level(FORENAME) == 0)
    return pl.all_horizontal(*spoke, *silent, *same).fill_null(False)


def incidental_weight() -> pl.Expr:
    """The bits that come from how two records were catalogued. They cannot choose between two people."""
    unsaid = [n for n, level in enumerate(LATER_NAMES.levels) if level.finding.startswith("only one")]
    later = pl.when(pl.col(f"{LATER_NAMES.column}_level").is_in(unsaid)).then(f"{LATER_NAMES.column}_weight")
    bits = pl.sum_horizontal(later, *(f"{each.column}_weight" for each in (DATES, LIBRARY, VARIANTS)))
    return bits.cast(pl.Float64).round(2)


def score_names(engine: Engine, forms: pl.DataFrame, pairs: pl.DataFrame, weights: Weights) -> pl.DataFrame:
    """One row per pair of records, record_l and record_r, with its best pair of forms and name_weight."""
    scored = engine.score(NAME_COMPARISONS, weights, forms, pairs).rename(
        {"id_l": "form_l", "id_r": "form_r", "weight": "name_weight"}
    )
    pairs_of_forms = scored.lazy()
    for side in "lr":
        records = forms.lazy().select(pl.col("form", "record").name.suffix(f"_{side}"))
        pairs_of_forms = pairs_of_forms.join(records, on=f"form_{side}")
    best_first = pairs_of_forms.sort("name_weight", "form_l", "form_r", descending=[True, False, False])
    return collect(best_first.unique(["record_l", "record_r"], keep="first", maintain_order=True))


def score_records(engine: Engine, prepared: Prepared, named: pl.DataFrame, weights: Weights) -> pl.DataFrame:
    """Adds the other comparisons to the result of `score_names`, and weight, which lacks only the prior."""
    pair = ["record_l", "record_r"]
    scored = engine.score(RECORD_COMPARISONS, weights, prepared.records, named.select(pair))
    scored = collect(named.lazy().join(scored.lazy(), left_on=pair, right_on=["id_l", "id_r"]))
    # Co-authors share their books too, so works speak only for surnames that hardly differ.
    near = pl.col(f"{SURNAME.column}_level").is_in(NEAR_SURNAMES)
    works = [f"{each.column}_weight" for each in WORKS]
    unheard = pl.when(near).then(0).otherwise(pl.sum_horizontal(works))
    return scored.with_columns(
        pl.when(near).then(pl.col(*works, *(f"{each.column}_level" for each in WORKS))),
        weight=(pl.col("weight") + pl.col("name_weight") - unheard).round(4),
    ).sort(pair)


def person_evidence(prior: float) -> pl.Expr:
    return evidence(COMPARISONS, prior, "two records of a file of this size")


def evidence(comparisons: Sequence[Comparison], prior: float, prior_finding: str) -> pl.Expr:
    """For scored pairs: the prior, and what each comparison that spoke found, with its weight."""

    def item(name: str, finding: pl.Expr, weight: pl.Expr) -> pl.Expr:
        return pl.struct(comparison=pl.lit(name), finding=finding, weight=weight.cast(pl.Float64).round(2))

    items = [item(PRIOR, pl.lit(prior_finding), pl.lit(prior))]
    for each in comparisons:
        findings = {number: level.finding for number, level in enumerate(each.levels)}
        finding = pl.col(f"{each.column}_level").replace_strict(
            findings, default=None, return_dtype=pl.String
        )
        items.append(item(each.name, finding, pl.col(f"{each.column}_weight")))
    return pl.concat_list(items).list.filter(pl.element().struct.field("finding").is_not_null())

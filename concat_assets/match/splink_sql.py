"""A model as the SQL that Splink scores it with.

Splink's `predict` parses its model at each call, and copies both sides' columns into its result.
So its statements are taken from it once, and put behind a join of only the columns that they read.
"""

import json
import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from concat_assets.match.model import RARITY, TYPICAL_RARITY, Comparison, Weights

# Splink wants m and u, of which only the ratio counts. This u keeps every m below 1.
_U = 2.0**-40
SHARE_TO_SPLINK = _U * 2**TYPICAL_RARITY
_DISTANCE = re.compile(r"\blevenshtein\((\w+)_l, \1_r\)", re.IGNORECASE)


def compared_columns(comparisons: Sequence[Comparison], columns: Sequence[str]) -> list[str]:
    """Those of `columns` that the comparisons read."""
    conditions = " ".join(
        sql for each in comparisons for sql in (each.silent, *(level.condition for level in each.levels))
    )
    read = set(re.findall(r"\b(\w+)_[lr]\b", conditions)) | {each.share for each in comparisons}
    return [column for column in columns if column in read]


def scoring_sql(
    comparisons: Sequence[Comparison], weights: Weights, columns: Sequence[str], dialect: str
) -> str:
    """Scores {pairs}, whose id_l and id_r are ids in {sides}, which has `columns`."""
    levels, weighing = _statements(json.dumps(splink_settings(comparisons, weights)), dialect)
    joined = [f"{side}.{column} AS {column}_{side}" for column in ("id", *columns) for side in "lr"]
    joined += [
        f"{side}.{share} * {SHARE_TO_SPLINK!r} AS tf_{share}_{side}"
        for share in sorted({each.share for each in comparisons if each.share})
        for side in "lr"
    ]
    # Neither back end shares work between the branches of a CASE, so each would measure the distance anew.
    repeated = [column for column, uses in Counter(_DISTANCE.findall(levels)).items() if uses > 1]
    joined += [f"{distance(f'l.{column}', f'r.{column}')} AS {column}_distance" for column in repeated]
    levels = _DISTANCE.sub(lambda call: f"{call[1]}_distance" if call[1] in repeated else call[0], levels)
    return f"""
        WITH joined AS (
            SELECT '0' AS match_key, {", ".join(joined)}
            FROM {{pairs}} p JOIN {{sides}} l ON l.id = p.id_l JOIN {{sides}} r ON r.id = p.id_r
        ), __splink__df_comparison_vectors AS (SELECT {levels} FROM joined), {weighing}
        SELECT id_l, id_r, {", ".join(_result_columns(comparisons))} FROM __splink__df_predict"""


def distance(one: str, other: str) -> str:
    return f"CASE WHEN {one} = {other} THEN 0 ELSE levenshtein({one}, {other}) END"


def splink_settings(comparisons: Sequence[Comparison], weights: Weights) -> dict[str, Any]:
    """The prior is even, so that the weights of several models add up."""
    return {
        "link_type": "dedupe_only",
        "unique_id_column_name": "id",
        "probability_two_random_records_match": 0.5,
        "retain_matching_columns": False,
        "retain_intermediate_calculation_columns": True,
        "comparisons": [
            {"output_column_name": each.column, "comparison_levels": _splink_levels(each, weights[each.name])}
            for each in comparisons
        ],
    }


@lru_cache(maxsize=16)
def _statements(model: str, dialect: str) -> tuple[str, str]:
    """The columns that find each comparison's level, and the steps that weigh those."""
    from splink import SettingsCreator
    from splink.internals.dialects import SplinkDialect
    from splink.internals.predict import predict_from_comparison_vectors_sqls

    settings = SettingsCreator(**json.loads(model)).get_settings(dialect)
    steps = predict_from_comparison_vectors_sqls(
        settings.column_info_settings.unique_id_input_columns,
        settings.core_model_settings,
        SplinkDialect.from_string(dialect),
        retain_intermediate_calculation_columns=True,
        training_mode=True,
    )
    return (
        ", ".join(settings._columns_to_select_for_comparison_vector_values),
        ", ".join(f"{step['output_table_name']} AS ({step['sql']})" for step in steps),
    )


def _splink_levels(comparison: Comparison, weights: dict[str, float]) -> list[dict[str, Any]]:
    levels: list[dict[str, Any]] = [{"sql_condition": comparison.silent, "is_null_level": True}]
    if len(comparison.levels) == 1:
        # Splink insists on two. This one is never reached.
        levels.append({"sql_condition": comparison.silent, "m_probability": _U, "u_probability": _U})
    for level in comparison.levels:
        levels.append(
            {
                "sql_condition": level.condition,
                "label_for_charts": level.finding,
                "m_probability": _U * 2 ** weights[level.finding],
                "u_probability": _U,
            }
        )
        if level.by_rarity:
            levels[-1] |= {
                "tf_adjustment_column": comparison.share,
                "tf_adjustment_weight": weights[RARITY],
                "disable_tf_exact_match_detection": True,
            }
    return [level | {"base_dialect_str": "duckdb"} for level in levels[:-1]] + levels[-1:]


def _result_columns(comparisons: Sequence[Comparison]) -> list[str]:
    columns = ["match_weight AS weight"]
    for each in comparisons:
        name = each.column
        # Splink numbers levels from the last one up, and gives -1 to a silent one.
        level = f"{len(each.levels) - 1} - nullif(gamma_{name}, -1)"
        weight = f"mw_{name} + mw_tf_adj_{name}" if each.share else f"mw_{name}"
        columns += [f"cast({level} AS TINYINT) AS {name}_level", f"cast({weight} AS FLOAT) AS {name}_weight"]
    return columns

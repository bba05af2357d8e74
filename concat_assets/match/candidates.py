"""Finds the pairs of name forms that are worth scoring, without comparing every form with every other."""

import math
from functools import reduce
from operator import xor
from typing import NamedTuple

import polars as pl

from concat_assets.match.engine import Engine
from concat_assets.match.forms import SWAPPED
from concat_assets.match.records import Prepared


class Key(NamedTuple):
    parts: tuple[pl.Expr | str, ...]
    limit: int
    """A block of more records than this is left to the finer keys, which keeps the work linear."""


_SKELETON = pl.col("surname_skeleton")
_SURNAME = pl.col("surname_sound")
_FORENAME = pl.coalesce("first_family", "first_skeleton")
_INITIAL = pl.col("first_start")

KEYS = {
    "surname": Key((_SKELETON,), 12),
    "surname's sound": Key((_SURNAME,), 20),
    "surname's sound and initial": Key((_SURNAME, _INITIAL), 20),
    "surname and initial": Key((_SKELETON, _INITIAL), 16),
    "surname's sound and initials": Key((_SURNAME, _INITIAL, "second_start"), 30),
    "Soundex and initial": Key(("surname_soundex", _INITIAL), 8),
    "surname and forename": Key((_SKELETON, _FORENAME), 40),
    "forename and start of surname": Key((_FORENAME, _SKELETON.str.head(2)), 12),
    "forename and end of surname": Key((_FORENAME, _SKELETON.str.tail(2)), 8),
    "forename and first sounds": Key((_FORENAME, _SURNAME.str.head(6)), 12),
    "forename and last sounds": Key((_FORENAME, _SURNAME.str.tail(7)), 12),
    "surname and birth": Key((_SKELETON, "birth"), 40),
    "forename and birth": Key((_FORENAME, "birth"), 12),
    "initials and birth": Key((_SKELETON.str.head(1), _INITIAL, "birth"), 8),
    "start of surname and initial": Key((_SURNAME.str.head(7), _INITIAL), 8),
    "end of surname and initial": Key((_SURNAME.str.tail(8), _INITIAL), 6),
    "consonants of surname": Key((_SURNAME.str.replace_all("[aeiou]+", "a"),), 12),
    "numeral": Key(("numeral", _SKELETON.str.head(1)), 20),
    "letters of surname": Key(("surname_letters",), 8),
    "birth and death": Key(("birth", "death"), 12),
    "name and numeral": Key((pl.coalesce("surname_family", _SKELETON), "numeral"), 40),
    "name without forenames": Key(
        (pl.when(pl.col("first").is_null()).then(pl.coalesce("surname_family", _SURNAME)),), 30
    ),
}
# However many records share the whole name, each is paired with this many of its neighbours.
_WHOLE_NAME = (
    _SURNAME,
    pl.coalesce("first_name", "first_sound", "first", pl.lit("")),
    pl.coalesce("second_father", "second_start", pl.lit("")),
)
_NEIGHBOURS = 12
_MANY = 12
_IDENTIFIER = Key(("identifiers",), 100)

_COMPARABLE = """l.record < r.record AND (l.plain OR r.plain)
    AND NOT (l.swapped AND r.swapped) AND NOT (l.minor AND r.minor)"""
_PAIRS = f"""
WITH paired AS (
    SELECT DISTINCT l.form AS form_l, r.form AS form_r
    FROM {{sought}} l JOIN {{others}} r ON l.block = r.block WHERE {_COMPARABLE}
), measured AS (
    SELECT form_l, form_r, l.name AS name_l, r.name AS name_r,
        levenshtein(l.surname_sound, r.surname_sound) AS distance,
        greatest(length(l.surname_sound), length(r.surname_sound)) AS size,
        l.first_sound AS first_l, r.first_sound AS first_r, l.surname_family = r.surname_family AS translated
    FROM paired JOIN {{forms}} l ON l.form = form_l JOIN {{forms}} r ON r.form = form_r
    WHERE NOT coalesce(l.common AND r.common AND (
        l.first_family <> r.first_family OR l.second_father <> r.second_father OR abs(l.birth - r.birth) > 10
        OR ((l.first_letter & r.first_possible) = 0 AND (r.first_letter & l.first_possible) = 0
            AND (l.first_sound IS NULL OR r.first_sound IS NULL))), false)
), ranked AS (
    SELECT form_l, form_r, row_number() OVER (
        PARTITION BY name_l, name_r
        ORDER BY 2 * distance + coalesce(levenshtein(first_l, first_r), 0), form_l, form_r) AS place
    FROM measured WHERE distance <= FARTHEST * size OR translated
)
SELECT form_l, form_r FROM ranked WHERE place = 1
"""
_MEASURED = (
    *("form", "name", "birth", "surname_sound", "surname_family"),
    *("first_sound", "first_family", "first_letter", "first_possible", "second_father"),
)


def candidate_pairs(engine: Engine, prepared: Prepared, breadth: int = 1) -> pl.DataFrame:
    """Pairs of forms of two records, each pair of names in its closest readings.

    If some records have negative numbers, only they are sought, and only among the others.
    """
    records, forms = prepared
    rows = forms.join(records.select("record", "birth", "death", "numeral", "identifiers"), on="record")
    keys = [key._replace(limit=key.limit * breadth) for key in KEYS.values()]
    blocks = [_blocks(rows, key, seed) for seed, key in enumerate(keys)]
    blocks.append(_blocks(rows.explode("identifiers"), _IDENTIFIER, len(keys)))
    blocks.extend(_neighbourhoods(rows))
    sides = pl.concat(blocks).join(_sides(forms), on="form")
    sought = sides.filter(pl.col("record") < 0) if (records["record"] < 0).any() else sides
    return engine.query(
        _PAIRS.replace("FARTHEST", f"{_farthest(records.height if sought is sides else 0):.2f}"),
        sought=sought,
        others=sides.filter(pl.col("record") >= 0),
        # Where many bear a surname, pairs that plainly conflict are most of the work, and lead nowhere.
        forms=rows.select(
            *_MEASURED,
            common=(pl.col("record") >= 0) & (pl.col("surname_share") > _MANY / (records.height + 1)),
        ),
    )


def _farthest(records: int) -> float:
    """How unlike two surnames may be. In a large file a faint likeness cannot outweigh the prior."""
    return max(0.3, 0.55 - 0.07 * math.log2(max(1, records / 20_000)))


def identified_pairs(prepared: Prepared) -> pl.DataFrame:
    """The first forms of each two records that share an identifier, however unlike their names."""
    holders = prepared.records.select("record", "identifiers").explode("identifiers").drop_nulls()
    holders = holders.filter(pl.len().over("identifiers").is_between(2, _IDENTIFIER.limit))
    holders = holders.join(prepared.forms.group_by("record").agg(pl.col("form").min()), on="record")
    pairs = holders.join(holders, on="identifiers", suffix="_r").filter(pl.col("record") < pl.col("record_r"))
    return pairs.select(form_l="form", form_r="form_r")


def all_pairs(forms: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    """Every comparable pair of forms for the pairs of `records`, record_l and the higher record_r."""
    sides = _sides(forms)
    return pl.SQLContext(p=records, l=sides, r=sides).execute(
        f"""SELECT l.form AS form_l, r.form AS form_r
            FROM p JOIN l ON l.record = p.record_l JOIN r ON r.record = p.record_r WHERE {_COMPARABLE}""",
        eager=True,
    )


def _sides(forms: pl.DataFrame) -> pl.DataFrame:
    return forms.select(
        "form", "record", "minor", plain=pl.col("reading") == 0, swapped=pl.col("arrangement") == SWAPPED
    )


def _hashed(parts: tuple[pl.Expr | str, ...], seed: int) -> pl.Expr:
    """Null where any part is."""
    columns = [pl.col(part) if isinstance(part, str) else part for part in parts]
    hashes = [column.hash(8 * seed + place) for place, column in enumerate(columns)]
    complete = pl.all_horizontal(column.is_not_null() for column in columns)
    return pl.when(complete).then(reduce(xor, hashes).reinterpret(signed=True))


def _blocks(rows: pl.DataFrame, key: Key, seed: int) -> pl.DataFrame:
    keyed = rows.select("form", "record", block=_hashed(key.parts, seed)).drop_nulls()
    counted = keyed.filter((pl.col("block") ^ pl.col("record")).is_first_distinct())
    sizes = counted.group_by("block").agg(pl.len(), stored=(pl.col("record") >= 0).sum())
    useful = sizes.filter(pl.col("len") > 1, pl.col("stored").is_between(1, key.limit))
    return keyed.join(useful, on="block", how="semi").drop("record")


def _neighbourhoods(rows: pl.DataFrame) -> list[pl.DataFrame]:
    """Overlapping runs of the records that share a whole name, in order of birth."""
    keyed = (
        rows.select("form", "record", "birth", block=_hashed(_WHOLE_NAME, len(KEYS) + 1))
        .filter(pl.col("block").is_duplicated())
        .sort("block", "birth", "form")
        .with_columns(place=pl.int_range(pl.len()).over("block"))
    )
    return [
        keyed.select(
            "form",
            block=_hashed(("block", (pl.col("place") + shift) // (2 * _NEIGHBOURS)), len(KEYS) + 2 + shift),
        )
        for shift in (0, _NEIGHBOURS)
    ]

"""Finds the pairs of name forms that are worth scoring, without comparing every form with every other."""

import math
from collections.abc import Iterator
from functools import reduce
from operator import xor
from typing import NamedTuple

import polars as pl

from concat_assets.match.engine import Engine
from concat_assets.match.forms import SWAPPED
from concat_assets.match.records import Prepared
from concat_assets.match.splink_sql import distance
from concat_assets.names.keys.sounds import READINGS
from concat_assets.names.keys.words import letter_bits, per_distinct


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
_LARGE_FILE = 20_000
_MEMBERS_AT_ONCE = 2_000_000
_IDENTIFIER = Key(("identifiers",), 100)

_COMPARABLE = """l.record < r.record AND (l.plain OR r.plain)
    AND NOT (l.swapped AND r.swapped) AND NOT (l.minor AND r.minor)"""
_FIRST_DISTANCE = distance("first_l", "first_r")
# The letters that one surname has and the other lacks set a floor under the edit distance, at far less cost.
_PAIRS = f"""
WITH paired AS (
    SELECT DISTINCT l.form AS form_l, r.form AS form_r
    FROM {{sought}} l JOIN {{others}} r ON l.block = r.block
    WHERE {_COMPARABLE} AND (l.forename AND r.forename OR greatest(l.leeway, r.leeway) >= greatest(
        bit_count(l.letters & ~r.letters) + greatest(r.size - l.size, 0),
        bit_count(r.letters & ~l.letters) + greatest(l.size - r.size, 0)))
), measured AS (
    SELECT form_l, form_r, l.name AS name_l, r.name AS name_r,
        {distance("l.surname_sound", "r.surname_sound")} AS distance,
        greatest(l.leeway, r.leeway) AS leeway, l.surname_family = r.surname_family AS translated,
        l.first_sound AS first_l, r.first_sound AS first_r, l.place * {len(READINGS)} + r.place AS place
    FROM paired JOIN {{forms}} l ON l.form = form_l JOIN {{forms}} r ON r.form = form_r
    WHERE NOT coalesce((l.common AND r.common OR l.large AND l.surname_sound <> r.surname_sound) AND (
        l.first_family <> r.first_family OR l.second_father <> r.second_father OR abs(l.birth - r.birth) > 10
        OR ((l.first_letter & r.first_possible) = 0 AND (r.first_letter & l.first_possible) = 0
            AND (l.first_sound IS NULL OR r.first_sound IS NULL))), false)
), near AS (
    SELECT form_l, form_r, name_l, name_r, CASE WHEN distance <= leeway OR translated
        THEN (2 * distance + coalesce({_FIRST_DISTANCE}, 0)) * {len(READINGS) ** 2} + place END AS cost
    FROM measured
)
SELECT min_by(form_l, cost) AS form_l, min_by(form_r, cost) AS form_r
FROM near GROUP BY name_l, name_r HAVING min(cost) IS NOT NULL
"""
_MEASURED = (
    *("form", "name", "birth", "surname_sound", "surname_family", "leeway", "place", "common", "large"),
    *("first_sound", "first_family", "first_letter", "first_possible", "second_father"),
)


def candidate_pairs(engine: Engine, prepared: Prepared, breadth: int = 1) -> pl.DataFrame:
    """Pairs of forms of two records, each pair of names in its closest readings.

    If some records have negative numbers, only they are sought, and only among the others.
    """
    records, forms = prepared
    whole_file = not (records["record"] < 0).any()
    persons = records.height if whole_file else 0
    facts = forms["record",].join(
        records["record", "birth", "death", "numeral", "identifiers"],
        on="record",
        how="left",
        maintain_order="left",
    )
    size = _SURNAME.str.len_chars().cast(pl.Int16)
    rows = forms.hstack(facts.drop("record")).with_columns(
        size=size,
        leeway=size * _farthest(persons) // 100,
        letters=per_distinct(forms["surname_sound"], letter_bits),
        forename=pl.col("surname_family").is_not_null(),
        place=pl.col("form") - pl.col("form").min().over("name"),
        # Where many bear a surname, pairs that plainly conflict are most of the work, and lead nowhere.
        common=(pl.col("record") >= 0) & (pl.col("surname_share") > _MANY / (records.height + 1)),
        # Nor, in a large file, do those whose surnames differ besides.
        large=persons > _LARGE_FILE,
    )
    sides = _sides(rows).hstack(rows["size", "leeway", "letters", "forename"])
    members = _members(rows, breadth)
    others = members.filter(pl.col("record") >= 0)
    sought = members if whole_file else members.filter(pl.col("record") < 0)
    found = []
    for piece in by_record(sought, sought["record"], _MEMBERS_AT_ONCE):
        met = others.filter(
            pl.col("record") > pl.lit(piece["record"].min(), pl.Int32),
            pl.col("block").is_in(piece["block"].implode()),
        )
        left, right = (each.drop("record").join(sides, on="form") for each in (piece, met))
        found.append(engine.query(_PAIRS, sought=left, others=right, forms=rows.select(_MEASURED)))
    return pl.concat(found)


def by_record(rows: pl.DataFrame, records: pl.Series, size: int) -> Iterator[pl.DataFrame]:
    """Pieces of about this size, at least one. `records` gives each row's, and none spans two pieces."""
    if rows.height <= size:
        yield rows
        return
    limits = records.sort().gather_every(size, size).unique(maintain_order=True)
    pieces = limits.search_sorted(records)
    for number in range(len(limits) + 1):
        yield rows.filter(pieces == number)


def _members(rows: pl.DataFrame, breadth: int) -> pl.DataFrame:
    """Form, record and block. Most keys bring the same few forms together, and such blocks become one."""
    keys = [key._replace(limit=key.limit * breadth) for key in KEYS.values()]
    blocks = [_blocks(rows, key, seed) for seed, key in enumerate(keys)]
    identified = rows["form", "record", "identifiers"].explode("identifiers")
    blocks += [_blocks(identified, _IDENTIFIER, len(keys)), *_neighbourhoods(rows)]
    content = (pl.col("form").hash() // 2**10).sum()
    contents = pl.concat(
        each.group_by("block").agg(content=content).with_columns(key=n) for n, each in enumerate(blocks)
    )
    distinct = contents.filter(pl.col("content").is_first_distinct())
    return pl.concat(
        each.join(distinct.filter(key=n), on="block", how="semi") for n, each in enumerate(blocks)
    )


def _farthest(records: int) -> int:
    """How unlike two surnames may be, in per cent. In a large file a faint likeness is not enough."""
    return round(max(30, 55 - 7 * math.log2(max(1, records / _LARGE_FILE))))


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
    return keyed.join(useful, on="block", how="semi")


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
            "record",
            block=_hashed(("block", (pl.col("place") + shift) // (2 * _NEIGHBOURS)), len(KEYS) + 2 + shift),
        )
        for shift in (0, _NEIGHBOURS)
    ]

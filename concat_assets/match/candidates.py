"""Finds the pairs of name forms that are worth scoring, without comparing every form with every other."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from concat_assets.match.blocks import IDENTIFIER, blocks_of
from concat_assets.match.engine import Engine
from concat_assets.match.forms import SWAPPED
from concat_assets.match.records import KEY, Prepared
from concat_assets.match.splink_sql import distance
from concat_assets.names.keys.sounds import READINGS
from concat_assets.names.keys.words import letter_bits, per_distinct
from concat_assets.versions import code_version

_CODE_VERSION = code_version("match/candidates.py")
_PAIR = dict.fromkeys(("form_l", "form_r"), pl.Int32)
_MANY = 12
_LARGE_FILE = 20_000
_MEMBERS_AT_ONCE = 2_000_000

_COMPARABLE = """l.record < r.record AND (l.plain OR r.plain)
    AND NOT (l.swapped AND r.swapped) AND NOT (l.minor AND r.minor)"""
_FIRST_DISTANCE = distance("first_l", "first_r")
# The letters that one surname has and the other lacks set a floor under the edit distance, at far less cost.
_PAIRS = f"""
WITH paired AS (
    SELECT DISTINCT l.form AS form_l, r.form AS form_r
    FROM {{sought}} l JOIN {{others}} r ON l.block = r.block
    WHERE (l.new OR r.new) AND {_COMPARABLE}
    AND (l.forename AND r.forename OR greatest(l.leeway, r.leeway) >= greatest(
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
_SIDE = ("form", "record", "minor", "plain", "swapped", "size", "leeway", "forename", "new")
_MEASURED = (
    *("birth", "surname_sound", "surname_family", "leeway", "place", "common", "large"),
    *("first_sound", "first_family", "first_letter", "first_possible", "second_father"),
)


class Candidates(NamedTuple):
    pairs: pl.DataFrame
    """form_l and form_r, of two records. Each pair of names is given in its closest readings."""
    signatures: pl.DataFrame
    """For each form, a digest of all that decides whether it pairs with a given other form."""


def find_candidates(engine: Engine, prepared: Prepared, before: Candidates | None = None) -> Candidates:
    """In a whole file. Two forms whose signatures are as `before` are paired as they were."""
    rows = _rows(prepared, prepared.records.height)
    members, memberships = blocks_of(rows, breadth=1)
    signatures = _signatures(rows, memberships)
    before = before or Candidates(pl.DataFrame(schema=_PAIR), signatures.clear())
    kept = before.signatures.join(signatures, on="signature", suffix="_now")
    rows = rows.with_columns(new=~pl.col("form").is_in(kept["form_now"].implode()))
    renumbered = pl.all().replace_strict(kept["form"], kept["form_now"], default=None, return_dtype=pl.Int32)
    pairs = [
        before.pairs.select(renumbered).drop_nulls(),
        *_new_pairs(engine, rows, members, sought=pl.lit(True)),
    ]
    return Candidates(pl.concat(pairs), signatures)


def sought_pairs(engine: Engine, prepared: Prepared, breadth: int) -> pl.DataFrame:
    """Pairs of a form whose record has a negative number with one whose record has not."""
    sought = pl.col("record") < 0
    rows = _rows(prepared._replace(forms=prepared.forms.sort("record")), 0).with_columns(new=sought)
    return pl.concat(_new_pairs(engine, rows, blocks_of(rows, breadth).members, sought))


def _rows(prepared: Prepared, persons: int) -> pl.DataFrame:
    records, forms = prepared
    facts = records.select(
        "record", "birth", "death", "numeral", "identifiers", source=pl.struct(*KEY, "digest").hash()
    )
    facts = forms["record",].join(facts, on="record", how="left", maintain_order="left").drop("record")
    size = pl.col("surname_sound").str.len_chars().cast(pl.Int16)
    return (
        _with_roles(forms)
        .hstack(facts)
        .with_row_index("row")
        .with_columns(
            size=size,
            leeway=size * _farthest(persons) // 100,
            forename=pl.col("surname_family").is_not_null(),
            place=pl.col("form") - pl.col("form").min().over("name"),
            # Where many bear a surname, pairs that plainly conflict are most of the work, and lead nowhere.
            common=(pl.col("record") >= 0) & (pl.col("surname_share") > _MANY / (records.height + 1)),
            # Nor, in a large file, do those whose surnames differ besides.
            large=persons > _LARGE_FILE,
        )
    )


def _signatures(rows: pl.DataFrame, memberships: pl.Series) -> pl.DataFrame:
    """The forms of a record change together. `source` stands for what follows from its headings."""
    place = pl.col("form") - pl.col("form").min().over("record")
    said = pl.struct(
        "source", "birth", "leeway", "common", "large", "keys", "place", code=pl.lit(_CODE_VERSION)
    )
    digests = rows.with_columns(place=place, keys=memberships).select(
        "form", "record", "place", digest=said.hash()
    )
    return digests.select(
        "form", signature=pl.col("digest").bitwise_xor().over("record") ^ pl.col("place").hash()
    )


def _new_pairs(
    engine: Engine, rows: pl.DataFrame, members: pl.DataFrame, sought: pl.Expr
) -> Iterator[pl.DataFrame]:
    """Those with a new form, and a sought one on the left."""
    members = members.hstack(rows["record", "new"][members["row"]])
    members = members.filter(pl.col("block").is_in(members.filter("new")["block"].implode()))
    involved = pl.col("row").is_in(members["row"].implode())
    sounds = rows.select(pl.when(involved).then("surname_sound")).to_series()
    sides = rows.select(*_SIDE, letters=per_distinct(sounds, letter_bits))
    lefts, rights = members.filter(sought), members.filter(pl.col("record") >= 0)
    for left in by_record(lefts, lefts["record"], _MEMBERS_AT_ONCE):
        later = pl.col("record") > pl.lit(left["record"].min(), pl.Int32)
        right = rights.filter(later, pl.col("block").is_in(left["block"].implode()))
        forms = rows["form", "name", *_MEASURED][pl.concat([left["row"], right["row"]]).unique().sort()]
        left, right = (sides[each["row"]].with_columns(each["block"]) for each in (left, right))
        yield engine.query(_PAIRS, sought=left, others=right, forms=forms)


def by_record(rows: pl.DataFrame, records: pl.Series, size: int) -> Iterator[pl.DataFrame]:
    """Pieces of about this size, at least one. `records` gives each row's, and none spans two pieces."""
    if rows.height <= size:
        yield rows
        return
    limits = records.sort().gather_every(size, size).unique(maintain_order=True)
    pieces = limits.search_sorted(records)
    for number in range(len(limits) + 1):
        yield rows.filter(pieces == number)


def _farthest(records: int) -> int:
    """How unlike two surnames may be, in per cent. In a large file a faint likeness is not enough."""
    return round(max(30, 55 - 7 * math.log2(max(1, records / _LARGE_FILE))))


def identified_pairs(prepared: Prepared) -> pl.DataFrame:
    """The first forms of each two records that share an identifier, however unlike their names."""
    holders = prepared.records.select("record", "identifiers").explode("identifiers").drop_nulls()
    holders = holders.filter(pl.len().over("identifiers").is_between(2, IDENTIFIER.limit))
    holders = holders.join(prepared.forms.group_by("record").agg(pl.col("form").min()), on="record")
    pairs = holders.join(holders, on="identifiers", suffix="_r").filter(pl.col("record") < pl.col("record_r"))
    return pairs.select(form_l="form", form_r="form_r")


def all_pairs(forms: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    """Every comparable pair of forms for the pairs of `records`, record_l and the higher record_r."""
    sides = _with_roles(forms)["form", "record", "minor", "plain", "swapped"]
    return pl.SQLContext(p=records, l=sides, r=sides).execute(
        f"""SELECT l.form AS form_l, r.form AS form_r
            FROM p JOIN l ON l.record = p.record_l JOIN r ON r.record = p.record_r WHERE {_COMPARABLE}""",
        eager=True,
    )


def _with_roles(forms: pl.DataFrame) -> pl.DataFrame:
    return forms.with_columns(plain=pl.col("reading") == 0, swapped=pl.col("arrangement") == SWAPPED)

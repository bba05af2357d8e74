"""Sorts name forms into blocks: the few forms that share a key."""

from collections.abc import Iterator
from functools import reduce
from operator import xor
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray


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
IDENTIFIER = Key(("identifiers",), 100)


class Blocks(NamedTuple):
    members: pl.DataFrame
    """Row and block. Most keys bring the same few forms together, and such blocks are given once."""
    memberships: pl.Series
    """For each row, a digest of the keys of all its blocks."""


def blocks_of(rows: pl.DataFrame, breadth: int) -> Blocks:
    """`rows` are forms in the order of their records, with those records' facts, numbered in `row`."""
    found, contents = [], []
    memberships = np.zeros(rows.height, np.uint64)
    for keyed, limit in _keyed(rows, breadth):
        row, key, starts = _runs(keyed.drop_nulls(), limit)
        np.add.at(memberships, row, key)
        found.append((row, np.diff(starts, append=len(row))))
        contents.append(np.add.reduceat(pl.Series(row).hash().to_numpy(), starts))
    row, sizes = map(np.concatenate, zip(*found, strict=True))
    first = pl.Series(np.concatenate(contents)).is_first_distinct().to_numpy()
    block = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    return Blocks(pl.DataFrame({"row": row, "block": block}).filter(first[block]), pl.Series(memberships))


def _keyed(rows: pl.DataFrame, breadth: int) -> Iterator[tuple[pl.DataFrame, int]]:
    """For each kind of block its rows, records and keys, and its limit."""
    for seed, key in enumerate(KEYS.values()):
        yield rows.select("row", "record", key=_hashed(key.parts, seed)), key.limit * breadth
    identified = rows["row", "record", "identifiers"].drop_nulls().explode("identifiers", empty_as_null=False)
    yield identified.select("row", "record", key=_hashed(IDENTIFIER.parts, len(KEYS))), IDENTIFIER.limit
    # Overlapping runs of the records that share a whole name, in order of birth.
    named = (
        rows.select("row", "form", "record", "birth", key=_hashed(_WHOLE_NAME, len(KEYS) + 1))
        .filter(pl.col("key").is_duplicated())
        .sort("key", "birth", "form")
        .with_columns(place=pl.int_range(pl.len()).over("key"))
        .sort("row")
    )
    for shift in (0, _NEIGHBOURS):
        run = (pl.col("place") + shift) // (2 * _NEIGHBOURS)
        yield named.select("row", "record", key=_hashed(("key", run), len(KEYS) + 2 + shift)), 2 * _NEIGHBOURS


def _runs(keyed: pl.DataFrame, limit: int) -> tuple[NDArray[Any], ...]:
    """The rows and keys of the blocks that are worth comparing, block after block, and where each starts."""
    # Sorting one number, of the key's start and the place, is several times quicker than grouping.
    bits = keyed.height.bit_length()
    places = np.arange(keyed.height, dtype=np.uint64)
    packed = np.sort(keyed["key"].to_numpy() >> bits << bits | places)
    key, order = packed >> bits, (packed & (2**bits - 1)).astype(np.intp)
    record = keyed["record"].to_numpy()[order]
    opens = np.diff(key, prepend=np.uint64(2**63)) != 0
    starts = np.flatnonzero(opens)
    counts = opens | (np.diff(record, prepend=0) != 0)
    records, stored = (
        np.add.reduceat(each, starts, dtype=np.int32) for each in (counts, counts & (record >= 0))
    )
    useful = np.repeat((records > 1) & (stored >= 1) & (stored <= limit), np.diff(starts, append=len(key)))
    return keyed["row"].to_numpy()[order[useful]], key[useful], np.flatnonzero(opens[useful])


def _hashed(parts: tuple[pl.Expr | str, ...], seed: int) -> pl.Expr:
    """Null where any part is."""
    columns = [pl.col(part) if isinstance(part, str) else part for part in parts]
    hashes = [column.hash(8 * seed + place) for place, column in enumerate(columns)]
    complete = pl.all_horizontal(column.is_not_null() for column in columns)
    return pl.when(complete).then(reduce(xor, hashes))

"""The groups that pairs make when nothing stands in their way."""

from typing import NamedTuple

import polars as pl


class Groups(NamedTuple):
    firsts: dict[int, int]
    """For each member but the lowest, the lowest of its group."""
    joining: pl.DataFrame
    """The pairs that, taken in their order, joined two groups."""


def groups_of(pairs: pl.DataFrame) -> Groups:
    parents: dict[int, int] = {}

    def first_of(member: int) -> int:
        while (parent := parents.get(member)) is not None:
            parents[member] = member = parents.get(parent, parent)
        return member

    joins = []
    for pair in pairs.iter_rows():
        lower, higher = sorted(map(first_of, pair))
        joins.append(lower != higher)
        if lower != higher:
            parents[higher] = lower
    firsts = {member: first_of(member) for member in parents}
    return Groups(firsts, pairs.filter(pl.Series(joins, dtype=pl.Boolean)))

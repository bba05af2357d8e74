"""Which records of a cluster have surname and forenames the wrong way round."""

from collections import defaultdict

import polars as pl

from concat_assets.match.forms import AS_ENTERED, SWAPPED


def swapped_records(forms: pl.DataFrame, links: pl.DataFrame) -> set[int]:
    """`links` are the pairs that built the clusters.

    A link through a swapped name shows that one of two records is wrong, but not which. So a cluster falls
    into two camps, and the one whose order is the less plausible is taken to be swapped.
    """
    for side in "lr":
        columns = pl.col("form", "arrangement", "variant").name.suffix(f"_{side}")
        links = links.join(forms.select(columns), on=f"form_{side}")
    links = links.filter(~pl.col("variant_l"), ~pl.col("variant_r")).with_columns(
        opposed=pl.max_horizontal("arrangement_l", "arrangement_r") == SWAPPED
    )
    involved = links.filter("opposed")["cluster_l"].implode()
    neighbours = defaultdict(list)
    for left, right, opposed in (
        links.filter(pl.col("cluster_l").is_in(involved))
        .select("record_l", "record_r", "opposed")
        .iter_rows()
    ):
        neighbours[left].append((right, opposed))
        neighbours[right].append((left, opposed))
    plausibility = _plausibility(forms, list(neighbours))
    swapped, seen = set[int](), set[int]()
    for start in sorted(neighbours):
        if start not in seen:
            camps = _camps(neighbours, start)
            seen.update(*camps)
            first, second = (sum(plausibility.get(record, 0) for record in camp) for camp in camps)
            if all(camps) and first != second:
                swapped.update(camps[first > second])
    return swapped


def _camps(neighbours: dict[int, list[tuple[int, bool]]], start: int) -> tuple[set[int], set[int]]:
    camps: tuple[set[int], set[int]] = ({start}, set())
    waiting = [(start, False)]
    while waiting:
        record, camp = waiting.pop()
        for other, opposed in neighbours[record]:
            if other not in camps[0] and other not in camps[1]:
                camps[camp != opposed].add(other)
                waiting.append((other, camp != opposed))
    return camps


def _plausibility(forms: pl.DataFrame, records: list[int]) -> dict[int, float]:
    """A vote for each record, which counts more with a known forename or a patronymic in its right place."""

    def known(column: str) -> pl.Expr:
        return pl.col(column).is_not_null().cast(pl.Int32)

    entered = forms.filter(
        pl.col("record").is_in(records), ~pl.col("variant"), arrangement=AS_ENTERED, reading=0
    )
    votes = 1 + 2 * (known("first_family") + known("second_father") - known("surname_family"))
    return dict(entered.group_by("record").agg(votes.first()).iter_rows())

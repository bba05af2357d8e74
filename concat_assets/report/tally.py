"""Counts by kind and library: the one shape behind the report's tables and charts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import polars as pl


@dataclass(frozen=True)
class Tally:
    rows: dict[str, Counter[str]]
    """For each kind, the count in each library."""
    base: Counter[str] = field(default_factory=Counter)
    """What each library's counts are a share of. Empty where shares would mean nothing."""

    def total(self, kind: str) -> int:
        return self.rows.get(kind, Counter()).total()

    def out_of(self, base: Counter[str]) -> "Tally":
        return Tally(self.rows, base)

    def of_itself(self) -> "Tally":
        """For kinds that divide the records among them."""
        return self.out_of(sum(self.rows.values(), Counter()))

    def in_order(self, kinds: Iterable[str]) -> "Tally":
        """These kinds, even those that never occur."""
        return Tally({kind: self.rows.get(kind, Counter()) for kind in kinds}, self.base)

    def commonest(self, limit: int) -> "Tally":
        """The others are added up in one last row."""
        kinds = list(self.rows)
        if len(kinds) <= limit + 1:
            return self
        others: Counter[str] = sum((self.rows[kind] for kind in kinds[limit:]), Counter())
        rows = {kind: self.rows[kind] for kind in kinds[:limit]}
        return Tally({**rows, f"{len(kinds) - limit:,} others": others}, self.base)


def tally(counts: pl.DataFrame, labels: Mapping[str, str] | None = None) -> Tally:
    """From rows of library, kind and count. The commonest kind comes first."""
    rows: dict[str, Counter[str]] = defaultdict(Counter)
    for library, kind, count in counts.iter_rows():
        rows[(labels or {}).get(kind, kind)][library] += int(count)
    return Tally(dict(sorted(rows.items(), key=lambda row: (-row[1].total(), row[0]))))

"""A cluster's records, the links between them, and the decisions that bear on it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import polars as pl

from concat_assets.store.database import Database
from concat_assets.store.decisions import Decision, Decisions
from concat_assets.web.shelves import AUTHORITIES, Shelf
from concat_assets.web.views.union import Member, Row, members

_MOST_NEIGHBOURS = 10
_MOST_OTHER_LINKS = 150


class Link(NamedTuple):
    a: str
    b: str
    role: str
    """weakest or joins for the links that built the cluster, decided, or other."""
    probability: float | None = None


class Ruling(NamedTuple):
    """Decisions of one verdict between this cluster and another, or within it."""

    other: str | None
    decisions: list[Decision]


class Cluster(NamedTuple):
    members: list[Member]
    """Linked records stand near each other."""
    links: list[Link]
    """The weakest of those that built it comes first."""
    neighbours: list[Row]
    """The most alike records of other clusters."""
    rulings: list[Ruling]
    pins: dict[str, Decision]
    leaving: set[str]
    """Records that the next build will split off."""


def cluster_of(db: Database, shelf: Shelf, decisions: Decisions, union_id: str) -> Cluster:
    records = members(db, shelf, union_id)
    names = {member.name for member in records}
    decided = [d for d in decisions.standing(shelf.kind) if d.left in names or d.right in names]
    inside = [d for d in decided if d.left in names and d.right in names]
    pairs = _pairs(db, shelf, union_id)
    within = pl.col("a").is_in(names) & pl.col("b").is_in(names)
    links = _links(pairs.filter(within), inside)
    apart = Counter(name for d in inside if d.verdict == "different" for name in (d.left, d.right))
    pins = decisions.standing("heading") if shelf is AUTHORITIES else []
    return Cluster(
        _in_linked_order(records, links),
        links,
        _neighbours(db, shelf, pairs.filter(~within), names),
        _rulings(decided, union_ids_of(db, shelf, (n for d in decided for n in (d.left, d.right))), union_id),
        {pin.left: pin for pin in pins if pin.left in names},
        {name for name, count in apart.items() if 2 * count >= len(names)},
    )


def union_ids_of(db: Database, shelf: Shelf, names: Iterable[str]) -> dict[str, str]:
    """For those of the records that are in the build."""
    rows = db.query(
        f"SELECT name, union_id FROM {shelf.clusters} JOIN named USING (library, record_id)",
        named=_keys(names),
    )
    return dict(rows.iter_rows())


def headings_of(db: Database, shelf: Shelf, names: Iterable[str]) -> dict[str, str]:
    rows = db.query(
        f"SELECT name, {shelf.heading} FROM {shelf.cleaned} JOIN named USING (library, record_id)",
        named=_keys(names),
    )
    return dict(rows.iter_rows())


def _keys(names: Iterable[str]) -> pl.DataFrame:
    parts = pl.col("name").str.splitn(":", 2).struct.rename_fields(["library", "record_id"])
    return pl.DataFrame({"name": list(set(names))}, {"name": pl.String}).with_columns(parts.struct.unnest())


def _pairs(db: Database, shelf: Shelf, union_id: str) -> pl.DataFrame:
    """Every scored pair with a record of the cluster, the weakest first."""
    touching = " UNION ".join(
        f"""SELECT library_a || ':' || record_id_a AS a, library_b || ':' || record_id_b AS b,
                   probability, joins, outcome, reason
            FROM {shelf.pairs} JOIN {shelf.clusters} ON library = library_{side}
                 AND record_id = record_id_{side} WHERE union_id = $1"""
        for side in "ab"
    )
    return db.query(f"FROM ({touching}) ORDER BY probability, a, b", [union_id])


def _links(pairs: pl.DataFrame, decided: Sequence[Decision]) -> list[Link]:
    ruled = {(d.left, d.right) for d in decided if d.verdict == "same"}
    scored = [
        row
        for row in pairs["a", "b", "joins", "probability"].rows()
        if (min(row[:2]), max(row[:2])) not in ruled
    ]
    joins = [Link(a, b, "joins", probability) for a, b, joined, probability in scored if joined]
    others = [Link(a, b, "other", probability) for a, b, joined, probability in scored if not joined]
    return [
        *(link._replace(role="weakest") for link in joins[:1]),
        *joins[1:],
        *(Link(*pair, "decided") for pair in sorted(ruled)),
        *others[:_MOST_OTHER_LINKS],
    ]


def _in_linked_order(records: Sequence[Member], links: Sequence[Link]) -> list[Member]:
    """Depth first along the strongest links, so that what hangs by the weakest stands together."""
    near = defaultdict(list)
    for link in links:
        if link.role != "other":
            near[link.a].append(link.b)
            near[link.b].append(link.a)
    by_name = {member.name: member for member in records}
    ordered, waiting = [], list(reversed(by_name))
    while waiting:
        if member := by_name.pop(waiting.pop(), None):
            ordered.append(member)
            waiting += near[member.name]
    return ordered


def _neighbours(db: Database, shelf: Shelf, pairs: pl.DataFrame, names: Collection[str]) -> list[Row]:
    pairs = pairs.reverse().with_columns(name=pl.when(pl.col("a").is_in(names)).then("b").otherwise("a"))
    union_ids = union_ids_of(db, shelf, pairs["name"])
    best: dict[str, Row] = {}
    for row in pairs.iter_rows(named=True):
        best.setdefault(union_ids[row["name"]], row)
    shown = list(best.items())[:_MOST_NEIGHBOURS]
    headings = headings_of(db, shelf, (row["name"] for _, row in shown))
    return [{**row, "union_id": union_id, "heading": headings[row["name"]]} for union_id, row in shown]


def _rulings(decided: Sequence[Decision], union_ids: dict[str, str], own: str) -> list[Ruling]:
    groups = defaultdict(list)
    for decision in decided:
        others = {union_ids.get(name) for name in (decision.left, decision.right)} - {own}
        groups[decision.verdict, others.pop() if others else own].append(decision)
    return [Ruling(other, group) for (_, other), group in groups.items()]

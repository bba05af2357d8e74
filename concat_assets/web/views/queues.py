"""The review queues: the build's doubtful cases, less those that decisions have settled since."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from concat_assets.store.database import Database
from concat_assets.store.decisions import Decision, Topic
from concat_assets.web.shelves import AUTHORITIES, BOOKS, Shelf
from concat_assets.web.views.cluster import union_ids_of
from concat_assets.web.views.sides import Side, book_field_side, record_side, record_sides, suggestion_side


@dataclass(frozen=True)
class Queue(ABC):
    topic: Topic
    title: str
    question: str

    def cases(self, db: Database) -> pl.DataFrame:
        """With position, left and right as decisions name them, libraries, probability and reason."""
        return db.query(self._sql()).with_row_index("position", 1)

    @abstractmethod
    def _sql(self) -> str: ...

    @abstractmethod
    def settled(self, db: Database, standing: Sequence[Decision]) -> pl.Expr: ...

    @abstractmethod
    def sides(self, db: Database, left: str, right: str) -> tuple[Side, Side]: ...


@dataclass(frozen=True)
class PairQueue(Queue):
    shelf: Shelf

    def _sql(self) -> str:
        return f"""SELECT least(a.name, b.name) AS left, greatest(a.name, b.name) AS right,
                          [library_a, library_b] AS libraries, probability, reason,
                          a.union_id AS cluster_a, b.union_id AS cluster_b
                   FROM {self.shelf.doubtful} {self._join("a")} {self._join("b")} ORDER BY rank"""

    def _join(self, side: str) -> str:
        return f"""JOIN (SELECT *, library || ':' || record_id AS name FROM {self.shelf.clusters}) {side}
                   ON {side}.library = library_{side} AND {side}.record_id = record_id_{side}"""

    def settled(self, db: Database, standing: Sequence[Decision]) -> pl.Expr:
        """A decision on any records of two clusters settles them, and so does a chain of decisions."""
        known = union_ids_of(db, self.shelf, (name for d in standing for name in (d.left, d.right)))
        ends = [(d.verdict, known.get(d.left, d.left), known.get(d.right, d.right)) for d in standing]
        joined = _groups([(one, other) for verdict, one, other in ends if verdict == "same"])
        apart = [
            " ".join(sorted(joined.get(end, end) for end in pair))
            for verdict, *pair in ends
            if verdict == "different"
        ]
        a, b = (pl.col(side).replace(joined) for side in ("cluster_a", "cluster_b"))
        return (a == b) | pl.format("{} {}", pl.min_horizontal(a, b), pl.max_horizontal(a, b)).is_in(apart)

    def sides(self, db: Database, left: str, right: str) -> tuple[Side, Side]:
        return record_sides(db, self.shelf, left, right)


class LinkQueue(Queue):
    def _sql(self) -> str:
        return """SELECT field AS left, candidate AS right, [library] AS libraries, probability, reason
                  FROM link_review ORDER BY rank, probability DESC, candidate"""

    def settled(self, db: Database, standing: Sequence[Decision]) -> pl.Expr:
        """A field names one person, so its other candidates go with the one that is accepted."""
        return decided(standing) | pl.col("left").is_in([d.left for d in standing if d.verdict == "same"])

    def sides(self, db: Database, left: str, right: str) -> tuple[Side, Side]:
        return book_field_side(db, left, right), record_side(db, AUTHORITIES, right)


class IdentifierQueue(Queue):
    def _sql(self) -> str:
        return """SELECT library || ':' || record_id AS left, scheme || ':' || value AS right, scheme,
                         [library] AS libraries, NULL::DOUBLE AS probability, reason
                  FROM identifier_suggestions ORDER BY library, record_id, scheme, value"""

    def settled(self, db: Database, standing: Sequence[Decision]) -> pl.Expr:
        accepted = [f"{d.left} {d.right.partition(':')[0]}" for d in standing if d.verdict == "same"]
        return decided(standing) | pl.format("{} {}", "left", "scheme").is_in(accepted)

    def sides(self, db: Database, left: str, right: str) -> tuple[Side, Side]:
        return record_side(db, AUTHORITIES, left), suggestion_side(db, left, right)


QUEUES: dict[str, Queue] = {
    "persons": PairQueue("authorities", "Persons", "Is this one person?", AUTHORITIES),
    "links": LinkQueue("link", "Book links", "Does the book mean this person?"),
    "books": PairQueue("bibs", "Book duplicates", "Is this one edition?", BOOKS),
    "identifiers": IdentifierQueue("identifier", "Identifiers", "Is this the person's identifier?"),
}


def decided(decisions: Sequence[Decision]) -> pl.Expr:
    """The cases that these very decisions name."""
    return pl.format("{} {}", "left", "right").is_in([f"{d.left} {d.right}" for d in decisions])


def _groups(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    """For each name that the pairs join to an earlier one, the first of its group."""
    parents: dict[str, str] = {}

    def root(name: str) -> str:
        while name in parents:
            name = parents[name]
        return name

    for pair in pairs:
        kept, gone = sorted(map(root, pair))
        if kept != gone:
            parents[gone] = kept
    return {name: root(name) for name in parents}

"""What a harvest makes of each record that it meets, before comparing it with the store."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import Literal, NamedTuple

import polars as pl

from concat_assets.errors import ConcatError
from concat_assets.marc.identity import is_deleted, koha_id, mismatch, record_id
from concat_assets.marc.raw import BrokenRecord, Format, Kind, RawRecord
from concat_assets.marc.reading import Piece

BATCH_RECORDS = 10_000

Verdict = Literal["good", "deleted", "broken", "mismatched"]


class Arrival(NamedTuple):
    source: str
    position: int
    source_id: str | None
    verdict: Verdict
    record_id: str = ""
    reason: str = ""
    data: bytes | None = None
    """None where a server only says that the record is deleted."""
    digest: str = ""
    stamp: str = ""
    """Its 005."""
    syntax: str = ""
    encoding: str = ""
    notes: str = ""
    """One a line."""
    status: str = ""
    """Its leader/05."""
    koha_id: str = ""
    """The id that a book would have without its 001."""


SCHEMA = pl.Schema(dict.fromkeys(Arrival._fields, pl.String) | {"position": pl.Int64, "data": pl.Binary})


@dataclass(frozen=True)
class Holding:
    """One library's authorities, or its books."""

    library: str
    kind: Kind
    format: Format

    def __str__(self) -> str:
        return f"{self.library}, {self.kind}"

    def judge(self, item: RawRecord | BrokenRecord, source_id: str | None = None) -> Arrival:
        place = (storable(item.source), item.position, source_id)
        if isinstance(item, BrokenRecord):
            return Arrival(*place, "broken", item.record_id, item.reason, item.data)
        name, notes = self._name(item, source_id)
        if reason := mismatch(item.record, self.format, self.kind):
            return Arrival(*place, "mismatched", name, reason, item.data)
        if not name:
            return Arrival(*place, "broken", "", "it has no record id (001)", item.data)
        deleted = is_deleted(item.record, self.format)
        return Arrival(
            *place,
            "deleted" if deleted else "good",
            name,
            "the record is marked as deleted" if deleted else "",
            item.data,
            digest_of(item.data, item.encoding),
            item.record.control("005").strip(),
            item.syntax,
            item.encoding,
            "\n".join(notes),
            item.record.leader[5:6],
            koha_id(item.record) if self.kind == "bibs" and self.format != "irbis" else "",
        )

    def judge_pieces(self, pieces: Iterable[Piece]) -> list[Arrival]:
        return [self.judge(piece.read()) for piece in pieces]

    def screened(self, arrivals: Iterable[Arrival]) -> Iterator[Arrival]:
        """Passes them on, and at the end refuses a source that is mostly something else, or all broken."""
        counts: Counter[Verdict] = Counter()
        first: dict[Verdict, Arrival] = {}
        for arrival in arrivals:
            counts[arrival.verdict] += 1
            first.setdefault(arrival.verdict, arrival)
            yield arrival
        usable, example = counts["good"] + counts["deleted"], first.get("mismatched") or first.get("broken")
        if example and (not usable or counts["mismatched"] > usable):
            raise ConcatError(
                f"{counts.total() - usable:,} of {counts.total():,} records cannot be taken as {self.format} "
                f"{self.kind}. Record {example.position} of {example.source}: {example.reason}"
            )

    def _name(self, item: RawRecord, source_id: str | None) -> tuple[str, tuple[str, ...]]:
        if item.syntax == "dublin-core":
            return source_id or item.record.control("identifier"), item.notes
        name = record_id(item.record, self.format)
        if not name and source_id:
            return source_id, (*item.notes, "it has no 001, so the server's identifier names it")
        return name, item.notes


def digest_of(data: bytes, encoding: str) -> str:
    """The same bytes in a corrected encoding are another text, which later stages must notice."""
    return hashlib.sha256(data + encoding.encode()).hexdigest()


@lru_cache(maxsize=100)
def storable(text: str) -> str:
    """A file's name need not be Unicode."""
    return text.encode(errors="replace").decode()


def frames(arrivals: Iterable[Arrival]) -> Iterator[pl.DataFrame]:
    rest = iter(arrivals)
    while batch := list(islice(rest, BATCH_RECORDS)):
        yield pl.DataFrame(dict(zip(SCHEMA, zip(*batch, strict=True), strict=True)), SCHEMA)

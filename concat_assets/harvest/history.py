"""The log of harvests, which also tells the next one where to start."""

import json
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, NamedTuple

from concat_assets.harvest.arrivals import Holding, storable
from concat_assets.marc.raw import Kind
from concat_assets.project import Counts
from concat_assets.store.database import Database
from concat_assets.store.tables.raw import HARVEST_COUNTS, HARVESTS

Bookmark = dict[str, Any]


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def no_counts() -> Counts:
    return {column.name: 0 for column in HARVEST_COUNTS}


class Previous(NamedTuple):
    counts: Counts
    signature: str
    bookmark: Bookmark


def last_success(db: Database, library: str, kind: Kind) -> Previous | None:
    sql = "FROM harvests WHERE library = ? AND kind = ? AND error IS NULL ORDER BY finished_at DESC LIMIT 1"
    for row in db.query(sql, [library, kind]).to_dicts():
        return Previous(
            {name: row[name] for name in no_counts()}, row["signature"], json.loads(row["bookmark"])
        )
    return None


@dataclass(frozen=True)
class Attempt:
    """A harvest that is under way."""

    holding: Holding
    run_id: str
    source: str
    signature: str
    allow_withdrawals: bool
    started_at: datetime = field(default_factory=now)

    def previous(self, db: Database) -> Previous | None:
        """The last harvest that succeeded, if it asked for the same as this one."""
        last = last_success(db, self.holding.library, self.holding.kind)
        return last if last and last.signature == self.signature else None

    def highest_id(self, db: Database) -> int:
        """The highest id that the library's Koha ever gave, whatever its address or protocol was then."""
        sql = "SELECT max((bookmark ->> 'highest')::BIGINT) FROM harvests WHERE library = ? AND kind = ?"
        return int(db.value(sql, [self.holding.library, self.holding.kind]) or 0)

    def succeeded(self, db: Database, counts: Counts, bookmark: Bookmark, complete: bool = True) -> None:
        self._write(db, {**counts, "bookmark": json.dumps(bookmark), "complete": complete})

    def failed(self, db: Database, error: str) -> None:
        self._write(db, {"error": storable(error)})

    def _write(self, db: Database, outcome: dict[str, Any]) -> None:
        row = outcome | {
            "library": self.holding.library,
            "kind": self.holding.kind,
            "run_id": self.run_id,
            "source": self.source,
            "signature": self.signature,
            "started_at": self.started_at,
            "finished_at": now(),
        }
        names = HARVESTS.column_names
        db.execute(f"INSERT INTO harvests VALUES ({', '.join('?' * len(names))})", list(map(row.get, names)))

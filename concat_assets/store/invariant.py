"""A statement about the tables that must hold, as SQL."""

from typing import NamedTuple

from concat_assets.store.database import Database


class Invariant(NamedTuple):
    name: str
    description: str
    offenders: str
    """SQL for the rows that break it. For a per-library asset they need a library column."""

    def count_offenders(self, db: Database, libraries: list[str] | None = None) -> int:
        sql = f"SELECT count(*) FROM ({self.offenders})"
        if libraries is None:
            return int(db.value(sql))
        return int(db.value(f"{sql} WHERE list_contains(?, library)", [libraries]))

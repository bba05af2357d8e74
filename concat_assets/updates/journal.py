"""The record of pushes: what Koha is believed to hold, and what was written over what."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from concat_assets.harvest.history import now
from concat_assets.marc.reading import reread
from concat_assets.marc.record import Record
from concat_assets.store.store import Store
from concat_assets.store.tables.updates import PUSHED_RECORDS
from concat_assets.updates.edits import Edit, dump_edits, load_edits
from concat_assets.updates.koha import dump_record, load_record
from concat_assets.updates.taken_home import HARVESTED, held_edits

# The last write to each record, which Koha holds if no harvest has brought the record since.
_LAST_WRITES = """
SELECT DISTINCT ON (record_id) library, record_id, raw_version, sent, edits AS sent_edits
FROM pushed_records WHERE library = $library AND state = 'sent' ORDER BY number DESC"""
_STANDING = """(FROM pushed_records p WHERE library = $library AND state = 'sent' AND NOT undoing
    AND NOT EXISTS (FROM pushed_records u WHERE u.library = $library AND u.record_id = p.record_id
                    AND u.push = p.push AND u.undoing AND u.state = 'sent')
    AND record_id IN (SELECT record_id FROM raw_authorities WHERE library = $library AND state = 'live'))"""
_TO_PUSH = f"""
SELECT record_id, edits AS wanted, raw_version AS built_from, NULL AS first_earlier, NULL AS last_sent
FROM library_updates LEFT JOIN ({_LAST_WRITES}) USING (library, record_id, raw_version)
WHERE library = $library AND edits != coalesce(sent_edits, earlier_edits)"""
_TO_UNDO = f"""
SELECT record_id, arg_min(earlier_edits, number) AS wanted, NULL AS built_from,
       arg_min(earlier, number) AS first_earlier, arg_max(sent, number) AS last_sent
FROM {_STANDING} WHERE push = (SELECT max(push) FROM {_STANDING}) GROUP BY record_id"""


class Task(NamedTuple):
    record_id: str
    koha_id: str
    raw_version: int
    expected: Record
    """What Koha should hold: the harvested record, or what was sent after that."""
    from_harvest: bool
    held: list[Edit]
    wanted: list[Edit]
    is_stale: bool
    """The record has been harvested again since the build that worked out `wanted`."""
    undone: tuple[Record, Record] | None
    """For an undo, the record before and after the push."""


class Write(NamedTuple):
    task: Task
    earlier: Record
    record: Record
    edits: list[Edit]


class Unconfirmed(NamedTuple):
    number: int
    koha_id: str
    earlier_edits: list[Edit]
    edits: list[Edit]


@dataclass(frozen=True)
class Journal:
    """Each method is one short transaction, so the database is never held while Koha is asked."""

    store: Store
    library: str
    undoing: bool

    def waiting(self) -> list[str]:
        """The ids of records that may need a write, in Koha's order."""
        sql = f"SELECT record_id FROM ({self._work}) ORDER BY length(record_id), record_id"
        return self._query(sql)["record_id"].to_list()

    def tasks(self, record_ids: Sequence[str]) -> list[Task]:
        rows = self._query(
            f"""SELECT * FROM ({self._work}) SEMI JOIN ids USING (record_id)
                JOIN (FROM ({HARVESTED}) WHERE library = $library) USING (record_id)
                LEFT JOIN ({_LAST_WRITES}) USING (library, record_id, raw_version)
                ORDER BY length(record_id), record_id""",
            ids=pl.DataFrame({"record_id": record_ids}),
        )
        return [_task(row) for row in rows.iter_rows(named=True)]

    def push_number(self) -> int:
        """That of the push to undo, or of one that broke off, or else the next."""
        sql = (
            f"SELECT coalesce(max(push), 0) FROM {_STANDING}"
            if self.undoing
            else """SELECT coalesce(max(push) FILTER (finished_at IS NULL), max(push) + 1, 1)
                    FROM pushes WHERE library = $library"""
        )
        return int(self._query(sql).item())

    def announce(self, push: int, writes: Sequence[Write]) -> int:
        """Saves the earlier states before anything is sent. Gives the first row's number."""
        with self.store.open() as db:
            db.execute(
                """INSERT INTO pushes SELECT $1, $2, $3, NULL
                   WHERE NOT EXISTS (FROM pushes WHERE library = $1 AND push = $2)""",
                [self.library, push, now()],
            )
            first = int(db.value("SELECT coalesce(max(number), 0) + 1 FROM pushed_records"))
            db.append(PUSHED_RECORDS, self._rows(push, dict(enumerate(writes, first)), "sending"))
        return first

    def confirm(self, push: int, sent: dict[int, Write], unsent: Sequence[int]) -> None:
        """By the numbers of announced rows. One that is in neither stays in doubt."""
        with self.store.open() as db:
            db.execute("DELETE FROM pushed_records WHERE list_contains(?, number)", [[*sent, *unsent]])
            db.append(PUSHED_RECORDS, self._rows(push, sent, "sent"))

    def unconfirmed(self) -> list[Unconfirmed]:
        rows = self._query(
            """SELECT number, coalesce(source_id, p.record_id), earlier_edits, edits
               FROM pushed_records p JOIN raw_authorities r
                   ON (r.library, r.record_id, r.version) = (p.library, p.record_id, p.raw_version)
               WHERE p.library = $library AND p.state = 'sending' ORDER BY number"""
        )
        return [Unconfirmed(*row[:2], *map(load_edits, row[2:])) for row in rows.iter_rows()]

    def settle(self, arrived: Sequence[int], lost: Sequence[int]) -> None:
        with self.store.open() as db:
            db.execute("UPDATE pushed_records SET state = 'sent' WHERE list_contains(?, number)", [arrived])
            db.execute("DELETE FROM pushed_records WHERE list_contains(?, number)", [lost])

    def finish(self) -> None:
        with self.store.open() as db:
            sql = "UPDATE pushes SET finished_at = ? WHERE library = ? AND finished_at IS NULL"
            db.execute(sql, [now(), self.library])

    @property
    def _work(self) -> str:
        return _TO_UNDO if self.undoing else _TO_PUSH

    def _query(self, sql: str, **frames: pl.DataFrame) -> pl.DataFrame:
        with self.store.open() as db:
            return db.query(sql, {"library": self.library}, **frames)

    def _rows(self, push: int, writes: dict[int, Write], state: str) -> pl.DataFrame:
        shared = {
            "library": self.library,
            "push": push,
            "undoing": self.undoing,
            "state": state,
            "written_at": now(),
        }
        return pl.DataFrame(
            [
                {
                    **shared,
                    "number": number,
                    "record_id": write.task.record_id,
                    "raw_version": write.task.raw_version,
                    "earlier": dump_record(write.earlier),
                    "sent": dump_record(write.record),
                    "edits": dump_edits(write.edits),
                    "earlier_edits": dump_edits(write.task.held),
                }
                for number, write in writes.items()
            ]
        )


def _task(row: dict[str, Any]) -> Task:
    if row["sent"]:
        expected, held = load_record(row["sent"]), load_edits(row["sent_edits"])
    else:
        expected = reread(row["data"], row["syntax"], row["encoding"])
        held = held_edits(expected, row["last_push"])
    return Task(
        row["record_id"],
        row["source_id"] or row["record_id"],
        row["raw_version"],
        expected,
        not row["sent"],
        held,
        load_edits(row["wanted"]),
        row["built_from"] not in (None, row["raw_version"]),
        (load_record(row["first_earlier"]), load_record(row["last_sent"])) if row["last_sent"] else None,
    )

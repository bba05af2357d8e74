"""Keeps an unfinished harvest on disk, page by page, apart from the database."""

import json
import sqlite3
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from concat_assets.harvest.arrivals import Arrival, Holding
from concat_assets.harvest.history import now
from concat_assets.harvest.protocols.base import Cursor, Ending, Page
from concat_assets.store.store import Store

LONGEST_BREAK = timedelta(days=7)
"""After a longer one, what has arrived is too old to be worth resuming."""

_COLUMNS = ", ".join(Arrival._fields)


def spool_path(store: Store, holding: Holding) -> Path:
    return store.folder / "harvesting" / f"{holding.library}.{holding.kind}.sqlite"


def spooled(path: Path) -> int:
    """How many records an unfinished harvest has got."""
    try:
        connection = sqlite3.connect(f"{path.as_uri()}?mode=rw", uri=True)
    except sqlite3.Error:
        return 0
    try:
        return int(connection.execute("SELECT count(*) FROM arrivals").fetchone()[0])
    except sqlite3.Error:
        return 0
    finally:
        connection.close()


class Spool:
    """A page and the place after it are written in one transaction, so a kill at any moment loses neither."""

    def __init__(self, path: Path, signature: str) -> None:
        self.path, self.signature = path, signature
        path.parent.mkdir(parents=True, exist_ok=True)
        self._db = sqlite3.connect(path)
        self._state: dict[str, Any] = {}
        try:
            (text,) = self._db.execute("SELECT json FROM state").fetchone() or ["{}"]
            self._state = json.loads(text)
        except sqlite3.DatabaseError:
            pass  # It is new or damaged, and either way starts empty.
        if self._state.get("signature") != signature or self._age > LONGEST_BREAK:
            self.clear()

    @property
    def cursor(self) -> Cursor:
        return dict(self._state.get("cursor", {}))

    @property
    def ending(self) -> Ending | None:
        return Ending(*self._state["ending"]) if self._state.get("ending") else None

    @property
    def received(self) -> int:
        return int(self._state.get("received", 0))

    @property
    def _age(self) -> timedelta:
        return now() - datetime.fromisoformat(self._state["written_at"])

    def add(self, page: Page) -> None:
        rows = [
            (_key(arrival, position), *arrival._replace(position=position))
            for position, arrival in enumerate(page.arrivals, self.received + 1)
        ]
        self._state = {
            "signature": self.signature,
            "written_at": now().isoformat(),
            "received": self.received + len(rows),
            "cursor": page.cursor,
            "ending": page.ending,
        }
        with self._db:
            self._db.executemany(f"REPLACE INTO arrivals VALUES (?{', ?' * len(Arrival._fields)})", rows)
            self._db.execute("REPLACE INTO state (rowid, json) VALUES (1, ?)", [json.dumps(self._state)])

    def arrivals(self) -> Iterator[Arrival]:
        return map(Arrival._make, self._db.execute(f"SELECT {_COLUMNS} FROM arrivals ORDER BY rowid"))

    def clear(self) -> None:
        self.discard()
        self._db, self._state = sqlite3.connect(self.path), {}
        self._db.executescript(f"CREATE TABLE arrivals (key UNIQUE, {_COLUMNS}); CREATE TABLE state (json)")

    def discard(self) -> None:
        self.close()
        self.path.unlink(missing_ok=True)

    def close(self) -> None:
        self._db.close()


def _key(arrival: Arrival, position: int) -> str:
    """A record that comes again, as one does when it is edited during the harvest, replaces itself."""
    if arrival.source_id:
        return f"id {arrival.source_id}"
    return arrival.digest or str(position)

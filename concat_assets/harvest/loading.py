"""Compares what arrived with what is stored, and writes the difference."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

import polars as pl

from concat_assets.errors import ConcatError
from concat_assets.harvest.arrivals import BATCH_RECORDS, SCHEMA, Arrival, Holding, frames
from concat_assets.project import Counts
from concat_assets.store.database import Database
from concat_assets.store.tables.raw import RAW

log = logging.getLogger(__name__)

GUARD_SHARE = 0.2
GUARD_RECORDS = 100
ODD_STATUS_SHARE = 0.01
ODD_STATUS_RECORDS = 10


@dataclass(frozen=True)
class Load:
    """One harvest's changes to the store. They are made in the caller's transaction, so all or none."""

    db: Database
    holding: Holding
    run_id: str
    now: datetime
    complete: bool
    """What did not arrive is no longer in the source."""
    allow_withdrawals: bool
    absence: str = "the source no longer holds it"
    reader: str = ""
    """If given, the good records are noted under it in known_records."""

    def apply(self, arrivals: Iterable[Arrival]) -> Counts:
        self._receive(self.holding.screened(arrivals) if self.complete else arrivals)
        if self.reader:
            self._run(*_NOTE_KNOWN)
        self._doubt_deletion_marks()
        self._run(_LATEST, *_PART_KOHA_BOOKS, _WINNERS, _REJECTS, _LEAVING)
        counts: Counts = self.db.query(_COUNTS).row(0, named=True)
        self._guard()
        self._run(_WITHDRAW, _SUPERSEDE, _FOLLOW_MOVES, _ADD_VERSIONS, *_RECORD_REJECTS)
        self._warn_of_kept_versions()
        for table in ("arrivals", "latest", "winners", "rejects", "leaving"):
            self.db.execute(f"DROP TABLE temp.{table}")
        return counts | {"live": live_count(self.db, self.holding)}

    def _receive(self, arrivals: Iterable[Arrival]) -> None:
        empty = pl.DataFrame(schema=SCHEMA).with_row_index("seq")
        self.db.execute("CREATE TEMP TABLE arrivals AS FROM batch", batch=empty)
        total = 0
        for frame in frames(arrivals):
            self.db.execute("INSERT INTO arrivals FROM batch", batch=frame.with_row_index("seq", total))
            total += frame.height
            if total % (5 * BATCH_RECORDS) == 0:
                log.info("%s: %s records read", self.holding, f"{total:,}")

    def _doubt_deletion_marks(self) -> None:
        """Some exports put other data into leader/05, and there a "d" is chance."""
        total, odd, marked = self.db.query(_STATUSES).row(0)
        if marked and odd >= max(ODD_STATUS_RECORDS, ODD_STATUS_SHARE * total):
            self._run(_IGNORE_DELETION_MARKS)
            log.warning(
                "%s: leader/05 is no MARC status in %s records, so the %s marked as deleted are loaded",
                self.holding,
                f"{odd:,}",
                f"{marked:,}",
            )

    def _guard(self) -> None:
        live = live_count(self.db, self.holding)
        going = self.db.value(
            """SELECT (SELECT count(*) FROM leaving)
                    + (SELECT count(*) FROM winners WHERE verdict = 'deleted' AND was_live)"""
        )
        if going > GUARD_RECORDS and going > GUARD_SHARE * live and not self.allow_withdrawals:
            raise ConcatError(
                f"this harvest would withdraw {going:,} of {live:,} records ({going / live:.0%}), so nothing "
                "was changed. If the library did remove them, run `concat run --allow-withdrawals`."
            )

    def _warn_of_kept_versions(self) -> None:
        kept = self.db.value(
            """SELECT count(*) FROM latest WHERE live AND record_id IN (SELECT stands_for FROM rejects)
               AND record_id NOT IN (SELECT record_id FROM winners)"""
        )
        if kept:
            log.warning("%s: %s broken records keep their last good version", self.holding, f"{kept:,}")

    def _run(self, *statements: str) -> None:
        values = {
            "library": self.holding.library,
            "kind": self.holding.kind,
            "run_id": self.run_id,
            "now": self.now,
            "complete": self.complete,
            "absence": self.absence,
            "reader": self.reader,
        }
        for sql in statements:
            used = {name: value for name, value in values.items() if f"${name}" in sql}
            self.db.execute(sql.format(raw=RAW[self.holding.kind].name), used)


def live_count(db: Database, holding: Holding) -> int:
    sql = f"SELECT count(*) FROM {RAW[holding.kind].name} WHERE library = ? AND state = 'live'"
    return int(db.value(sql, [holding.library]))


_NOTE_KNOWN = (
    """DELETE FROM known_records WHERE library = $library AND kind = $kind
       AND (reader != $reader OR digest NOT IN (SELECT digest FROM arrivals WHERE verdict = 'good'))""",
    """INSERT INTO known_records BY NAME
       SELECT $library AS library, $kind AS kind, $reader AS reader, record_id, digest, stamp, status,
              koha_id
       FROM arrivals WHERE verdict = 'good'
       AND digest NOT IN (SELECT digest FROM known_records WHERE library = $library AND kind = $kind)""",
)

_STATUSES = """
SELECT count(*) AS total, count(*) FILTER (NOT contains('acdnopsx #|-', status)) AS odd,
       count(*) FILTER (verdict = 'deleted' AND digest != '') AS marked
FROM arrivals"""

_IGNORE_DELETION_MARKS = """
UPDATE arrivals SET verdict = 'good', reason = '',
    notes = concat_ws(chr(10), nullif(notes, ''), 'leader/05 is unreliable in this source, and was ignored')
WHERE verdict = 'deleted' AND length(digest) > 0"""

# A record's last version is either live or withdrawn.
_LATEST = """
CREATE TEMP TABLE latest AS
SELECT record_id, version, state = 'live' AS live, digest, source, position, source_id
FROM {raw} WHERE library = $library AND state != 'superseded'
QUALIFY version = max(version) OVER (PARTITION BY record_id)"""

# Koha keeps the 001 of a copied record, so only the biblionumber tells two such books apart.
_NAME_BY_KOHA = """
UPDATE arrivals SET record_id = koha_id, notes = concat_ws(chr(10), nullif(notes, ''),
    'another book has the same 001, so its biblionumber names it')
WHERE verdict IN ('good', 'deleted') AND koha_id NOT IN ('', record_id) AND """
_PART_KOHA_BOOKS = (
    # One that was named so before keeps its id, even if it is now the later one or arrives alone.
    _NAME_BY_KOHA
    + """koha_id IN (SELECT record_id FROM latest WHERE live)
         AND record_id IN (SELECT record_id FROM latest WHERE live)""",
    _NAME_BY_KOHA
    + """seq IN (
         SELECT seq FROM arrivals WHERE verdict IN ('good', 'deleted') AND digest != ''
         QUALIFY first(koha_id) OVER (PARTITION BY record_id ORDER BY stamp DESC, seq DESC)
             NOT IN ('', koha_id))""",
)

_WINNERS = """
CREATE TEMP TABLE winners AS
SELECT a.*, coalesce(l.version, 0) AS last_version, coalesce(l.live, false) AS was_live,
       l.source AS last_source, l.position AS last_position,
       a.digest IS DISTINCT FROM l.digest OR (a.verdict = 'good' AND NOT l.live) AS is_new
FROM (SELECT seq, record_id, verdict, digest, source, position, source_id
      FROM arrivals WHERE verdict IN ('good', 'deleted') AND digest != ''
      QUALIFY row_number() OVER (PARTITION BY record_id ORDER BY stamp DESC, seq DESC) = 1) a
LEFT JOIN latest l USING (record_id)"""

# A reject stands for the record with its 001 or its server's id. Failing both, it stands for the same
# record as last time, or for the one that used to follow its good neighbour at the same distance.
_REJECTS = """
CREATE TEMP TABLE rejects AS
WITH faulty AS (FROM arrivals WHERE verdict IN ('broken', 'mismatched')),
placed AS (
    SELECT f.*, coalesce(w.last_source, f.source) AS old_source,
           coalesce(w.last_position + f.seq - w.seq, f.position) AS old_position
    FROM faulty f ASOF LEFT JOIN (FROM winners WHERE was_live) w ON f.seq > w.seq)
SELECT seq, source, position, record_id, source_id, reason, data, coalesce(
    (SELECT min(l.record_id) FROM latest l WHERE l.live AND l.source_id = p.source_id),
    nullif(record_id, ''),
    (SELECT min(coalesce(r.stands_for, '')) FROM raw_rejects r
     WHERE r.library = $library AND r.kind = $kind AND r.outstanding AND r.data = p.data),
    (SELECT min(l.record_id) FROM latest l ANTI JOIN winners USING (record_id)
     WHERE l.live AND p.source_id IS NULL AND l.source = p.old_source AND l.position = p.old_position),
    '') AS stands_for
FROM placed p
UNION ALL
SELECT a.seq, a.source, a.position, a.record_id, a.source_id,
       'record ' || w.position || if(w.source = a.source, '', ' of ' || w.source)
           || ' has the same 001 and is later', a.data, ''
FROM arrivals a JOIN winners w ON a.record_id = w.record_id AND a.seq != w.seq
WHERE a.verdict IN ('good', 'deleted')"""

_LEAVING = """
CREATE TEMP TABLE leaving AS
SELECT l.record_id, CASE
    WHEN a.digest = '' THEN a.reason
    WHEN a.record_id IS NOT NULL THEN 'its 001 is now ' || a.record_id
    WHEN EXISTS (FROM rejects WHERE record_id = '' AND stands_for = '')
        THEN $absence || ', unless it is a rejected record without a readable 001'
    ELSE $absence END AS reason
FROM latest l
ANTI JOIN winners w ON w.record_id = l.record_id
ANTI JOIN rejects r ON r.stands_for = l.record_id
LEFT JOIN arrivals a ON a.source_id = l.source_id
WHERE l.live AND ($complete OR a.seq IS NOT NULL)"""

_COUNTS = """
SELECT (SELECT count(*) FROM arrivals) AS "read",
       count(*) FILTER (verdict = 'good' AND NOT was_live) AS added,
       count(*) FILTER (verdict = 'good' AND was_live AND is_new) AS changed,
       count(*) FILTER (verdict = 'good' AND NOT is_new) AS unchanged,
       (SELECT count(*) FROM arrivals ANTI JOIN rejects USING (seq) WHERE verdict = 'deleted') AS deleted,
       (SELECT count(*) FROM rejects) AS rejected,
       count(*) FILTER (verdict = 'deleted' AND is_new) + (SELECT count(*) FROM leaving) AS withdrawn
FROM winners"""

_WITHDRAW = """
UPDATE {raw} r SET state = 'withdrawn', withdrawn_at = $now, withdrawn_reason = l.reason
FROM leaving l WHERE r.library = $library AND r.state = 'live' AND r.record_id = l.record_id"""

_SUPERSEDE = """
UPDATE {raw} r SET state = 'superseded'
FROM winners w WHERE r.library = $library AND r.state = 'live' AND r.record_id = w.record_id AND w.is_new"""

# Messages point to where a record is now, and a server's deletions name it by its present id.
_FOLLOW_MOVES = """
UPDATE {raw} r SET source = w.source, position = w.position, source_id = w.source_id
FROM winners w WHERE r.library = $library AND r.state = 'live' AND r.record_id = w.record_id
AND (r.source != w.source OR r.position != w.position OR r.source_id IS DISTINCT FROM w.source_id)"""

_ADD_VERSIONS = """
INSERT INTO {raw} BY NAME
SELECT $library AS library, a.record_id, w.last_version + 1 AS version, a.digest, a.data, a.syntax,
       a.encoding, if(a.notes = '', [], string_split(a.notes, chr(10))) AS notes,
       a.source, a.position, a.source_id, $now AS harvested_at, $run_id AS run_id,
       if(a.verdict = 'good', 'live', 'withdrawn') AS state,
       if(a.verdict = 'good', NULL, $now) AS withdrawn_at, nullif(a.reason, '') AS withdrawn_reason
FROM arrivals a JOIN winners w USING (seq) WHERE w.is_new"""

_RECORD_REJECTS = (
    """UPDATE raw_rejects SET outstanding = false WHERE library = $library AND kind = $kind AND outstanding
       AND ($complete OR source_id IN (SELECT source_id FROM arrivals))""",
    """DELETE FROM raw_rejects WHERE library = $library AND kind = $kind AND NOT outstanding
       AND data IN (SELECT data FROM rejects)""",
    """INSERT INTO raw_rejects BY NAME
       SELECT $library AS library, $kind AS kind, true AS outstanding, * EXCLUDE seq
       FROM rejects ORDER BY seq""",
)

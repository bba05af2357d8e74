"""Keeps the prepared records and name forms in the store, for comparisons on demand and the next build."""

import polars as pl

from concat_assets.match.candidates import Candidates
from concat_assets.match.records import Prepared
from concat_assets.store.database import Database
from concat_assets.store.table import Table
from concat_assets.store.tables.matched import CANDIDATE_PAIRS, COMPARED_RECORDS, NAME_FORMS

_ROWS_AT_ONCE = 250_000


def store_prepared(db: Database, prepared: Prepared, candidates: Candidates) -> None:
    replace_in_pieces(db, COMPARED_RECORDS, prepared.records)
    replace_in_pieces(db, NAME_FORMS, prepared.forms.with_columns(candidates.signatures["signature"]))
    replace_in_pieces(db, CANDIDATE_PAIRS, candidates.pairs)


def replace_in_pieces(db: Database, table: Table, rows: pl.DataFrame, **derived: pl.Expr) -> None:
    """The derived columns, and DuckDB's copy of the rows, then take little memory."""
    db.replace(table, rows.clear())
    for piece in rows.iter_slices(_ROWS_AT_ONCE):
        db.append(table, piece.with_columns(**derived).select(table.column_names))


def known_forms(db: Database, digests: pl.DataFrame) -> pl.DataFrame:
    """The last build's forms of the same headings, under the records' present numbers."""
    return db.query(
        """SELECT f.* REPLACE (d.record AS record) FROM digests d
           JOIN (SELECT digest, min(record) AS record FROM compared_records GROUP BY digest) r USING (digest)
           JOIN name_forms f ON f.record = r.record""",
        digests=digests,
    )


def known_candidates(db: Database) -> Candidates:
    return Candidates(db.read(CANDIDATE_PAIRS), db.query("SELECT form, signature FROM name_forms"))


def stored_persons(db: Database) -> int:
    return db.count(COMPARED_RECORDS)


def read_prepared(db: Database, keys: pl.DataFrame) -> Prepared:
    """Of the persons among the records that `keys` names by library and record_id."""
    records = db.query(
        "SELECT r.* FROM compared_records r SEMI JOIN wanted USING (library, record_id)", wanted=keys
    )
    return Prepared(
        records, db.query("SELECT f.* FROM name_forms f SEMI JOIN r USING (record)", r=records["record",])
    )


def read_similar(db: Database, forms: pl.DataFrame) -> Prepared:
    """The stored forms whose surnames are at all like those of `forms`, and their records."""
    similar = db.query(
        """FROM name_forms
           WHERE surname_skeleton IN (SELECT surname_skeleton FROM sought)
              OR (surname_soundex, first_start) IN (SELECT (surname_soundex, first_start) FROM sought)
              OR (surname_skeleton[:2], first_skeleton)
                  IN (SELECT (surname_skeleton[:2], first_skeleton) FROM sought)
              OR (first IS NULL AND surname_family IN (SELECT surname_family FROM sought))""",
        sought=forms,
    )
    records = db.query("SELECT r.* FROM compared_records r SEMI JOIN f USING (record)", f=similar["record",])
    return Prepared(records, similar)

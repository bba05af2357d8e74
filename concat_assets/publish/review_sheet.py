"""A sheet of doubtful pairs, with a column for the cataloguer's answer."""

import polars as pl

from concat_assets.store.database import Database


def review_sheet(db: Database, pairs: str, records: str, shown: str) -> pl.DataFrame:
    """The pairs in the table `pairs`, each record with its column `shown` from the table `records`."""
    return db.query(
        f"""SELECT library_a, record_id_a, library_b, record_id_b, round(probability, 4) AS probability,
                   a.{shown} AS {shown}_a, b.{shown} AS {shown}_b, reason, NULL::VARCHAR AS decision
            FROM {pairs}
            JOIN {records} a ON a.library = library_a AND a.record_id = record_id_a
            JOIN {records} b ON b.library = library_b AND b.record_id = record_id_b
            ORDER BY rank"""
    )

"""Provisional authority records, for the people whom books name and no library has a record for."""

import polars as pl

from concat_assets.catalog.linking.headings import headings_in
from concat_assets.catalog.linking.provisional_records import SERIES, write_records
from concat_assets.match.model import load_weights, prior_weight
from concat_assets.match.records import prepare, sources_of
from concat_assets.match.resolution import Verdicts, resolve
from concat_assets.match.stage import score_file
from concat_assets.match.union_ids import assign_union_ids
from concat_assets.project import Project
from concat_assets.store.database import Database


def provisional_ids(db: Database, project: Project, fields: pl.DataFrame, recipe: str) -> pl.DataFrame:
    """Gives `fields`, rows of bib_names, as field and union_id, and brings their records up to date."""
    names = (
        fields.with_columns(votes=pl.len().over("heading", "language"), books=pl.len().over("heading"))
        .sort("heading", -pl.col("votes").cast(pl.Int64), "library", "record_id", "field_index")
        .unique("heading", keep="first", maintain_order=True)
    )
    # The register knows a provisional person by the headings, so the id outlives any one book.
    members = names.select(library=pl.lit(""), record_id="heading", cluster=_persons(project, names))
    names = names.with_columns(assign_union_ids(db, SERIES, members)["union_id"])
    write_records(db, project.settings, names, recipe)
    return fields.select("field", "heading").join(names["heading", "union_id"], on="heading").drop("heading")


def redirect_taken_over(db: Database) -> None:
    """A retired provisional id leads to the record that most books with its headings now link to."""
    db.execute(
        """UPDATE union_ids SET successor = heir FROM (
               SELECT old_id, first(union_id ORDER BY books DESC, union_id) AS heir FROM (
                   SELECT m.union_id AS old_id, l.union_id, count(*) AS books FROM union_members m
                   JOIN bib_names n ON split_part(n.heading, ' -- ', 1) = m.record_id
                   JOIN bib_links l ON (l.library, l.record_id, l.field_index)
                                     = (n.library, n.record_id, n.field_index)
                   WHERE series = $series AND NOT live AND l.union_id IS NOT NULL GROUP BY ALL)
               GROUP BY old_id)
           WHERE union_id = old_id AND retired_at IS NOT NULL""",
        {"series": SERIES},
    )
    db.execute(
        """UPDATE union_ids old SET successor = onward.successor FROM union_ids onward
           WHERE old.series = ? AND old.successor = onward.union_id AND onward.retired_at IS NOT NULL""",
        [SERIES],
    )


def _persons(project: Project, names: pl.DataFrame) -> pl.Series:
    """Headings are joined as authority records would be."""
    numbers = pl.int_range(names.height, dtype=pl.Int64, eager=True)
    if names.height < 2:
        return numbers
    prepared = prepare(sources_of(headings_in(names)))
    # These places in a list are neither record numbers nor the holdings of one library.
    records = prepared.records.with_columns(number=pl.lit(None, pl.String), library="record_id")
    prepared, weights = prepared._replace(records=records), load_weights(project.store)
    scored = score_file(prepared, weights).with_columns(
        pl.col("weight") + prior_weight(weights, names.height)
    )
    return numbers.replace(resolve(prepared, scored, Verdicts(), project.settings.matching).clusters)

"""Fills merged_union_file, merging again only the clusters in which something changed."""

import hashlib
import logging
from collections.abc import Mapping
from functools import partial

import polars as pl

from concat_assets.marc.columns import fields_column
from concat_assets.merge.fields import sources_column
from concat_assets.merge.members import clusters_in, gather_members, member_batches
from concat_assets.merge.relations import Reference, find_references
from concat_assets.merge.union_record import Merger
from concat_assets.parallel import map_batches
from concat_assets.project import Counts, Project
from concat_assets.store.database import Database
from concat_assets.store.tables.merged import MERGED_UNION_FILE
from concat_assets.versions import code_version

log = logging.getLogger(__name__)

_PROGRESS_CLUSTERS = 20_000
CODE_VERSION = code_version("merge", "marc/entities.py", "marc/links.py", "names/personal.py")


def merge_authorities(project: Project) -> Counts:
    merger = Merger(project.settings)
    recipe = repr((CODE_VERSION, project.settings.merging, merger.languages))
    with project.store.open() as db:
        gather_members(db, project.settings, project.store.decisions.standing("heading"))
        references = find_references(db, merger.languages)
        pending = _outdated(db, references, recipe)
        batches = (
            (
                batch,
                {
                    union_id: references[union_id]
                    for union_id in references.keys() & batch["union_id"].to_list()
                },
            )
            for batch in member_batches(db, pending["union_id"])
        )
        done = 0
        for merged in map_batches(partial(_merge_batch, merger), batches):
            db.append(MERGED_UNION_FILE, merged.join(pending, on="union_id"))
            done += merged["union_id"].n_unique()
            if done < pending.height and done % _PROGRESS_CLUSTERS == 0:
                log.info("merged_union_file: %s of %s clusters", f"{done:,}", f"{pending.height:,}")
        return {"records": db.count(MERGED_UNION_FILE), "clusters_merged_again": pending.height}


def _outdated(db: Database, references: Mapping[str, list[Reference]], recipe: str) -> pl.DataFrame:
    """Deletes the records that are out of date, and gives the clusters to merge with their digests."""
    related = pl.DataFrame(
        [
            (union_id, hashlib.sha256(repr(found).encode()).hexdigest())
            for union_id, found in references.items()
        ],
        {"union_id": pl.String, "references_state": pl.String},
        orient="row",
    )
    wanted = db.query(
        """SELECT union_id, md5(concat(sum(state), any_value(references_state), ?::VARCHAR)) AS digest
           FROM members LEFT JOIN related USING (union_id) GROUP BY union_id""",
        [recipe],
        related=related,
    )
    db.execute(
        """DELETE FROM merged_union_file m
           WHERE NOT EXISTS (FROM wanted w WHERE w.union_id = m.union_id AND w.digest = m.digest)""",
        wanted=wanted,
    )
    return db.query("FROM wanted ANTI JOIN merged_union_file USING (union_id)", wanted=wanted)


def _merge_batch(merger: Merger, task: tuple[pl.DataFrame, Mapping[str, list[Reference]]]) -> pl.DataFrame:
    batch, references = task
    rows, fields, sources = [], [], []
    for union_id, members in clusters_in(batch):
        for place, record in enumerate(merger.merge(union_id, members, references.get(union_id, ()))):
            rows.append((union_id, place == 0, *record[:-1]))
            fields.append([value.field for value in record.fields])
            sources.append(record.fields)
    columns = ["union_id", "preferred", "language", "control_number", "entity_type", "heading", "leader"]
    return pl.DataFrame(rows, columns, orient="row").with_columns(
        fields=fields_column(fields), field_sources=sources_column(sources)
    )

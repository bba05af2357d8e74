"""Fills merged_union_file, merging again only the clusters in which something changed."""

import pickle
from collections.abc import Mapping
from functools import partial

import polars as pl

from concat_assets.marc.columns import fields_column
from concat_assets.merge.fields import sources_column
from concat_assets.merge.members import MEMBERS, clusters_in, gather_members
from concat_assets.merge.relations import Reference, find_references
from concat_assets.merge.union_record import Merger
from concat_assets.project import Counts, Project
from concat_assets.store.database import Database
from concat_assets.store.tables.merged import MERGED_UNION_FILE
from concat_assets.store.union_refresh import UnionStage, refresh_unions
from concat_assets.versions import code_version

CODE_VERSION = code_version("merge", "marc/entities.py", "marc/links.py", "names/personal.py")

_STAGE = UnionStage(
    "SELECT union_id, state FROM members UNION ALL SELECT union_id, hash(described) FROM related",
    f"SELECT m.*, pickled_references FROM ({MEMBERS}) m LEFT JOIN related USING (union_id)",
    "library, record_id",
    MERGED_UNION_FILE,
)


def merge_authorities(project: Project) -> Counts:
    merger = Merger(project.settings)
    recipe = repr((CODE_VERSION, project.settings.merging, merger.languages))
    with project.store.open() as db:
        gather_members(db, project.settings, project.store.decisions.standing("heading"))
        _note_related(db, find_references(db, merger.languages))
        merged = refresh_unions(db, _STAGE, recipe, partial(_merge_batch, merger))
        return {"records": db.count(MERGED_UNION_FILE), "clusters_merged_again": merged}


def _note_related(db: Database, references: Mapping[str, list[Reference]]) -> None:
    """As a temporary table, so that each batch carries only its own references to the workers."""
    rows = [(union_id, repr(found), pickle.dumps(found)) for union_id, found in references.items()]
    columns = {"union_id": pl.String, "described": pl.String, "pickled_references": pl.Binary}
    db.execute("CREATE TEMP TABLE related AS FROM found", found=pl.DataFrame(rows, columns, orient="row"))


def _merge_batch(merger: Merger, batch: pl.DataFrame) -> pl.DataFrame:
    pickled = dict(batch.select("union_id", "pickled_references").drop_nulls().iter_rows())
    rows, fields, sources = [], [], []
    for union_id, members in clusters_in(batch):
        references = pickle.loads(pickled[union_id]) if union_id in pickled else ()
        for place, record in enumerate(merger.merge(union_id, members, references)):
            rows.append((union_id, place == 0, *record[:-1]))
            fields.append([value.field for value in record.fields])
            sources.append(record.fields)
    columns = ["union_id", "preferred", "language", "control_number", "entity_type", "heading", "leader"]
    return pl.DataFrame(rows, columns, orient="row").with_columns(
        fields=fields_column(fields), field_sources=sources_column(sources)
    )

"""The two enrichment stages."""

from concat_assets.enrich.carried import gather_identifiers
from concat_assets.project import Counts, Project
from concat_assets.store.database import Database
from concat_assets.store.table import Table
from concat_assets.store.tables.enriched import ISNI_ENRICHED, WIKIDATA_ENRICHED
from concat_assets.versions import code_version

CODE_VERSION = code_version("enrich", "names")


def enrich_from_isni(project: Project, library_id: str, online: bool) -> Counts:
    with project.store.open() as db:
        gather_identifiers(db, library_id)
        return _write_identifiers(db, ISNI_ENRICHED, library_id)


def enrich_from_wikidata(project: Project, library_id: str, online: bool) -> Counts:
    with project.store.open() as db:
        gather_identifiers(db, library_id)
        return _write_identifiers(db, WIKIDATA_ENRICHED, library_id)


def _write_identifiers(db: Database, table: Table, library: str) -> Counts:
    db.execute(f"DELETE FROM {table.name} WHERE library = ?", [library])
    db.execute(
        f"INSERT INTO {table.name} FROM carried_identifiers WHERE library = ? AND (scheme = 'isni' OR ?)",
        [library, table is WIKIDATA_ENRICHED],
    )
    return {"identifiers": db.count(table, library), "pending": 0}

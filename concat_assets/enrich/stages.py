"""The two enrichment stages.

Both go round one loop: verify with the stored answers, ask what is still open, verify again. The first stage
asks about identifiers only. The second also asks VIAF and searches for names, and has the final word.
"""

from collections.abc import Sequence
from contextlib import ExitStack

from concat_assets.config.enrichment import Enrichment
from concat_assets.enrich.agenda import agenda, waiting_records
from concat_assets.enrich.asking import Asker
from concat_assets.enrich.carried import gather_identifiers
from concat_assets.enrich.identity import ServiceName
from concat_assets.enrich.replies import read_again
from concat_assets.enrich.verifying import CODE_VERSION, verify_library
from concat_assets.project import Counts, Project
from concat_assets.store.database import Database
from concat_assets.store.table import Table
from concat_assets.store.tables import enriched

__all__ = ["CODE_VERSION", "enrich_from_isni", "enrich_from_wikidata", "has_open_questions"]

_Turn = tuple[ServiceName, bool]
"""A service, and whether its questions are searches."""
# Wikidata serves in bulk, so it goes first even in ISNI's stage, and shows what ISNI's budget is needed for.
_BY_IDENTIFIER: list[_Turn] = [("wikidata", False), ("isni", False)]
_EVERYTHING: list[_Turn] = [*_BY_IDENTIFIER, ("viaf", False), ("wikidata", True), ("isni", True)]


def enrich_from_isni(project: Project, library_id: str, online: bool) -> Counts:
    requests = _verify(project, library_id, _BY_IDENTIFIER if online else [])
    with project.store.open() as db:
        counts = _write_identifiers(db, enriched.ISNI_ENRICHED, library_id)
        waiting = _waiting(db, project, library_id)
    return counts | requests | {"pending": waiting.get("pending_isni", 0)}


def enrich_from_wikidata(project: Project, library_id: str, online: bool) -> Counts:
    requests = _verify(project, library_id, _EVERYTHING if online else [])
    with project.store.open() as db:
        waiting = _waiting(db, project, library_id)
        return {
            **_write_identifiers(db, enriched.WIKIDATA_ENRICHED, library_id),
            "corrections": db.count(enriched.VERIFICATION_CHANGES, library_id),
            "suggestions": db.count(enriched.IDENTIFIER_SUGGESTIONS, library_id),
            **requests,
            "pending": waiting.get("pending", 0),
            "awaiting clusters": waiting.get("awaiting_clusters", 0),
        }


def has_open_questions(project: Project) -> bool:
    """Whether a run would have anything to ask: something never answered, or answered too long ago."""
    if not project.settings.enrichment:
        return False
    with project.store.open() as db:
        return not waiting_records(db, project.settings, project.settings.enrichment).is_empty()


def _verify(project: Project, library: str, turns: Sequence[_Turn]) -> Counts:
    enrichment = project.settings.enrichment
    with project.store.open() as db:
        gather_identifiers(db, library)
        if enrichment:
            read_again(db)
        if not (enrichment and turns):
            verify_library(db, project, library)
            return {}
    return _ask(project, enrichment, library, [t for t in turns if t[0] != "viaf" or enrichment.viaf_url])


def _ask(project: Project, enrichment: Enrichment, library: str, turns: Sequence[_Turn]) -> Counts:
    askers = {name: Asker(name, enrichment, project.store) for name in dict(turns)}
    with ExitStack() as clients:
        for asker in askers.values():
            clients.enter_context(asker.client)
        while True:
            with project.store.open() as db:
                verify_library(db, project, library)
                due = agenda(db, project.settings, enrichment, library)
            # After any reply the turns start again, since it may have opened a more urgent question.
            if not any(
                askers[name].ask(due.filter(service=name, searches=s)["question"]) for name, s in turns
            ):
                return {f"{name} requests": asker.requests for name, asker in askers.items()}


def _write_identifiers(db: Database, table: Table, library: str) -> Counts:
    db.execute(f"DELETE FROM {table.name} WHERE library = ?", [library])
    db.execute(
        f"""INSERT INTO {table.name} FROM (
                FROM checked_identifiers
                UNION ALL FROM carried_identifiers ANTI JOIN verifications USING (library, record_id))
            WHERE library = ? AND (scheme = 'isni' OR ?)""",
        [library, table is enriched.WIKIDATA_ENRICHED],
    )
    found = dict(
        db.query(f"SELECT status, count(*) FROM {table.name} WHERE library = ? GROUP BY 1", [library]).rows()
    )
    statuses = ("verified", "unverified", "invalid", "refuted", "superseded")
    return {"identifiers": sum(found.values()), **{status: found.get(status, 0) for status in statuses}}


def _waiting(db: Database, project: Project, library: str) -> Counts:
    if not project.settings.enrichment:
        return {}
    rows = waiting_records(db, project.settings, project.settings.enrichment).filter(library=library)
    return next(rows.drop("library").iter_rows(named=True), {})

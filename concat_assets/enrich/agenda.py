"""Which questions are still to be asked, and in what order."""

from datetime import timedelta

import polars as pl

from concat_assets.config import Settings
from concat_assets.config.enrichment import Enrichment
from concat_assets.enrich import budgets
from concat_assets.enrich.answers import Urgency
from concat_assets.store.database import Database

# A cluster is searched for under one record's names, and only if none of its records has an identifier.
_DUE = f"""
WITH members AS (
    SELECT c.library, c.record_id, c.union_id, coalesce(u.books, 0) AS books,
        coalesce(v.unidentified, i.library IS NULL) AS unidentified, h.dated, h.fullness
    FROM clusters c
    JOIN (SELECT library, record_id, bool_or(coalesce(birth_year, death_year) IS NOT NULL) AS dated,
              max(length(forenames)) AS fullness
          FROM cleaned WHERE tag = '200' GROUP BY ALL) h USING (library, record_id)
    LEFT JOIN authority_usage u USING (library, record_id)
    LEFT JOIN verifications v USING (library, record_id)
    LEFT JOIN (SELECT DISTINCT library, record_id FROM carried_identifiers
               WHERE status = 'unverified' AND scheme != 'local') i USING (library, record_id)
), ranked AS (
    SELECT library, record_id, sum(books) OVER whole AS books, count(*) OVER whole AS records,
        bool_and(unidentified) OVER whole AND 1 = row_number() OVER (
            PARTITION BY union_id ORDER BY dated DESC, fullness DESC, library, record_id) AS searched
    FROM members WINDOW whole AS (PARTITION BY union_id)
)
SELECT q.*, a.reply IS NULL AS unanswered, r.books, r.records,
    q.urgency = {Urgency.SEARCHES} AND r.searched IS NULL AS awaits_cluster
FROM outside_questions q
LEFT JOIN outside_answers a USING (service, question)
LEFT JOIN ranked r USING (library, record_id)
WHERE list_contains($libraries, q.library)
    AND (a.reply IS NULL OR a.received_at < $oldest OR (q.question LIKE 'wikidata:%' AND a.scope != $scope))
    AND (q.urgency < {Urgency.SEARCHES} OR coalesce(r.searched, true))
"""


def agenda(db: Database, settings: Settings, enrichment: Enrichment, library: str) -> pl.DataFrame:
    """One row per question, with its `service`, `question` and whether it `searches`, the most useful first.

    What has a daily budget is queued for all libraries together, so that none of them waits for another.
    """
    return db.query(
        f"""SELECT service, question, min(urgency) = {Urgency.SEARCHES} AS searches FROM ({_DUE})
            WHERE NOT awaits_cluster
                AND (library = $library OR service != 'wikidata' OR question LIKE 'name:%')
            GROUP BY service, question
            ORDER BY bool_or(unanswered) DESC, min(urgency), max(books) DESC NULLS LAST,
                max(records) DESC NULLS LAST, count(*) DESC, min((library, record_id)), question""",
        {**_parameters(settings, enrichment), "library": library},
    )


def waiting_records(db: Database, settings: Settings, enrichment: Enrichment) -> pl.DataFrame:
    """By library: how many records are `pending`, `pending_isni`, `awaiting_clusters` and `outdated`."""
    return db.query(
        f"""SELECT library, count(DISTINCT record_id) FILTER (unanswered) AS pending,
                count(DISTINCT record_id) FILTER (unanswered AND service = 'isni') AS pending_isni,
                count(DISTINCT record_id) FILTER (unanswered AND awaits_cluster) AS awaiting_clusters,
                count(DISTINCT record_id) FILTER (NOT unanswered) AS outdated
            FROM ({_DUE}) GROUP BY library""",
        _parameters(settings, enrichment),
    )


def _parameters(settings: Settings, enrichment: Enrichment) -> dict[str, object]:
    return {
        "libraries": list(settings.libraries),
        "oldest": budgets.now() - timedelta(days=enrichment.max_age_days),
        "scope": " ".join(enrichment.name_languages),
    }

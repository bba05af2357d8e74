"""Verifies those of a library's records for which the record, an answer or a decision has changed."""

import logging
from collections.abc import Sequence

import polars as pl

from concat_assets.config.enrichment import Enrichment
from concat_assets.enrich.answers import Inquiry
from concat_assets.enrich.comparison import Person
from concat_assets.enrich.identity import Answer, Question
from concat_assets.enrich.replies import last_reply, stored_answers
from concat_assets.enrich.results import DETAILS, Results
from concat_assets.enrich.verification import Case, Standing, Verification
from concat_assets.marc.columns import records_of
from concat_assets.names.identifiers import SCHEMES, identifier
from concat_assets.project import Project
from concat_assets.store.database import Database
from concat_assets.store.refresh import BATCH_RECORDS
from concat_assets.store.tables.cleaned import CLEANED_RECORDS
from concat_assets.store.tables.enriched import VERIFICATIONS
from concat_assets.versions import code_version

log = logging.getLogger(__name__)

CODE_VERSION = code_version("enrich", "names", "catalog/description/words.py")


def verify_library(db: Database, project: Project, library: str) -> None:
    settings = project.settings.enrichment
    _queue_changed(db, project, library)
    total, reply = int(db.value("SELECT count(*) FROM unverified")), last_reply(db)
    for start in range(0, total, BATCH_RECORDS):
        batch = db.query("FROM unverified WHERE row_no > ? AND row_no <= ?", [start, start + BATCH_RECORDS])
        verifications = _verified(db, _cases(batch), settings)
        results = Results()
        cleaned = batch.select(CLEANED_RECORDS.column_names).drop("leader", "fields").iter_rows(named=True)
        for row, verification in zip(cleaned, verifications, strict=True):
            results.add(row, verification)
        for table, rows in results.frames().items():
            db.append(table, rows)
        unidentified = pl.Series([each.unidentified for each in verifications])
        db.append(
            VERIFICATIONS,
            batch.select("library", "record_id", "digest", last_reply=reply, unidentified=unidentified),
        )
        if total > BATCH_RECORDS:
            log.info("verification, %s: %s of %s records", library, f"{start + batch.height:,}", f"{total:,}")
    db.execute("DROP TABLE unverified")


def _queue_changed(db: Database, project: Project, library: str) -> None:
    """Removes what is out of date, and leaves the records to verify in the temporary table `unverified`."""
    settings = project.settings.enrichment
    recipe = settings and (settings.languages, bool(settings.viaf_url), bool(settings.searches_per_day))
    db.execute(
        """CREATE TEMP TABLE wanted AS
           SELECT record_id, decided, titles,
               md5(concat(digest, $recipe, decided::VARCHAR, titles::VARCHAR)) AS digest
           FROM cleaned_records LEFT JOIN authority_usage USING (library, record_id) LEFT JOIN (
               SELECT record_id, list([scheme, value, verdict] ORDER BY scheme, value) AS decided
               FROM decisions GROUP BY record_id) USING (record_id)
           WHERE library = $library AND entity_type = 'a' AND ($all OR decided IS NOT NULL)""",
        {"library": library, "recipe": f"{CODE_VERSION}{recipe}", "all": settings is not None},
        decisions=_decisions(project, library),
    )
    db.execute(
        """DELETE FROM verifications WHERE library = $library AND record_id NOT IN (
               SELECT record_id FROM verifications v SEMI JOIN wanted USING (record_id, digest)
               LEFT JOIN (SELECT record_id, max(reply) AS newest
                          FROM outside_questions JOIN outside_answers USING (service, question)
                          WHERE library = $library GROUP BY record_id) USING (record_id)
               WHERE v.library = $library AND coalesce(newest, 0) <= last_reply)""",
        {"library": library},
    )
    verified = "SELECT record_id FROM verifications WHERE library = $library"
    for table in DETAILS:
        sql = f"DELETE FROM {table.name} WHERE library = $library AND record_id NOT IN ({verified})"
        db.execute(sql, {"library": library})
    db.execute(
        f"""CREATE TEMP TABLE unverified AS
            SELECT row_number() OVER () AS row_no, c.* REPLACE (w.digest AS digest), decided, titles, carried
            FROM (FROM wanted WHERE record_id NOT IN ({verified})) w JOIN cleaned_records c USING (record_id)
            LEFT JOIN (SELECT record_id, list([scheme, value, status, note] ORDER BY scheme, value) AS carried
                       FROM carried_identifiers WHERE library = $library GROUP BY record_id) USING (record_id)
            WHERE c.library = $library""",
        {"library": library},
    )
    db.execute("DROP TABLE wanted")


def _decisions(project: Project, library: str) -> pl.DataFrame:
    rows = []
    for decision in project.store.decisions.standing("identifier"):
        (owner, _, record_id), (scheme, _, text) = decision.left.partition(":"), decision.right.partition(":")
        if owner == library and scheme in SCHEMES and (found := identifier(scheme, text)).valid:
            rows.append((record_id, scheme, found.value, decision.verdict))
    return pl.DataFrame(
        rows, dict.fromkeys(("record_id", "scheme", "value", "verdict"), pl.String), orient="row"
    )


def _cases(batch: pl.DataFrame) -> list[Case]:
    columns = zip(
        records_of(batch), *(batch[name].to_list() for name in ("titles", "carried", "decided")), strict=True
    )
    return [
        Case(
            Person(record, titles or ()),
            {
                (scheme, value): Standing(status, "record", note)
                for scheme, value, status, note in carried or ()
            },
            {(scheme, value): verdict == "same" for scheme, value, verdict in decided or ()},
        )
        for record, titles, carried, decided in columns
    ]


def _verified(db: Database, cases: Sequence[Case], settings: Enrichment | None) -> list[Verification]:
    """One answer leads to the next question, so the answers are loaded in rounds for the whole batch."""
    answers: dict[Question, Answer | None] = {}

    def verify(case: Case) -> Verification:
        return Verification(case, Inquiry(answers), settings).run()

    done = list(map(verify, cases))
    while wanted := {question for each in done for question in each.inquiry.questions} - answers.keys():
        answers |= stored_answers(db, wanted)
        found = {question for question in wanted if answers[question] is not None}
        done = [each if found.isdisjoint(each.inquiry.questions) else verify(each.case) for each in done]
    return done

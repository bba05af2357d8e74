"""The stage bib_links: the union record that each name field of each book leads to."""

import logging

import polars as pl

from concat_assets.catalog.linking.candidates import find_candidates
from concat_assets.catalog.linking.choice import best_links, shipped_weights
from concat_assets.catalog.linking.provisional import provisional_ids, redirect_taken_over
from concat_assets.catalog.linking.statements import untraced_names
from concat_assets.catalog.linking.written_links import FIELD, further_links
from concat_assets.catalog.presence import has_had_books
from concat_assets.match.resolution import TOO_WEAK
from concat_assets.match.stored import stored_persons
from concat_assets.project import Counts, Project
from concat_assets.store.database import Database
from concat_assets.store.store import Store
from concat_assets.store.tables.linked import BIB_LINKS, LINK_PROBLEMS, LINK_REVIEW, OMITTED_ENTITIES
from concat_assets.versions import code_version

log = logging.getLogger(__name__)

CODE_VERSION = code_version("catalog/linking", "match", "merge", "names")

_SOURCE_FIELD = [pl.col(*FIELD, "occurrence"), pl.col("source_tag").alias("tag")]
_OPEN = pl.col("how").is_null() & pl.col("personal") & pl.col("entry_element").str.contains(r"\p{L}")


def link_names(project: Project) -> Counts:
    with project.store.open() as db:
        if has_had_books(db):
            _link_fields(db, project)
        db.replace(OMITTED_ENTITIES, _unused(db) if project.settings.merging.omit_unused else pl.DataFrame())
        return dict(
            db.query(
                """SELECT how, count(*) FROM bib_links GROUP BY how
                   UNION ALL SELECT problem || 's', count(*) FROM link_problems GROUP BY problem ORDER BY 1"""
            ).rows()
        )


def standing_links(db: Database, store: Store, further: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The numbered rows of bib_names, settled where a link or a decision does so; and refused candidates."""
    fields = db.query(
        """SELECT n.* EXCLUDE (links, relators) REPLACE (split_part(n.heading, ' -- ', 1) AS heading),
                  l.link AS followed, union_id, r.language AS linked_language
           FROM bib_names n LEFT JOIN library_links l USING (library, record_id, field_index)
           LEFT JOIN clusters c ON (c.library, c.record_id) = (n.library, authority_id)
           LEFT JOIN cleaned_records r ON (r.library, r.record_id) = (n.library, authority_id)"""
    )
    abroad = further.filter(~pl.col("subdivision")).drop_nulls("union_id").unique(FIELD, keep="first")
    fields = (
        fields.update(abroad.select(*FIELD, "union_id", followed="link"), on=FIELD)
        .sort(FIELD)
        .with_row_index("field")
        .with_columns(field_name=_field_name())
    )
    decided = _decisions(db, store, fields)
    refused = decided.filter(verdict="different").select("field", "union_id")
    kept = fields.drop_nulls("union_id").join(refused, on=["field", "union_id"], how="anti")
    fields = fields.with_columns(
        pl.lit(None, pl.String).alias(name) for name in ("union_id", "how", "reason")
    ).with_columns(probability=pl.lit(None, pl.Float64))
    chosen = decided.filter(verdict="same").unique("field", keep="last").select("field", "union_id")
    return _settle(_settle(fields, kept["field", "union_id"], "relinked"), chosen, "decided"), refused


def candidates_for(db: Database, store: Store, fields: pl.DataFrame, refused: pl.DataFrame) -> pl.DataFrame:
    unlinked = fields.filter(_OPEN)
    log.info("Comparing %s name fields with the union file", f"{unlinked.height:,}")
    linked = fields.select("library", "record_id", "tag", "entry_element", "union_id").drop_nulls("union_id")
    return find_candidates(db, store, unlinked, linked).join(refused, on=["field", "union_id"], how="anti")


def possible_doubles(db: Database) -> pl.DataFrame:
    """The pairs of clusters that only want evidence to be merged, both ways round, with their probability."""
    return db.query(
        """WITH pairs AS (
               SELECT a.union_id AS one, b.union_id AS other, probability FROM review_pairs
               JOIN clusters a ON (a.library, a.record_id) = (library_a, record_id_a)
               JOIN clusters b ON (b.library, b.record_id) = (library_b, record_id_b)
               WHERE reason = ?)
           SELECT one AS union_id, other AS "double", probability AS sameness FROM pairs
           UNION ALL SELECT other, one, probability FROM pairs""",
        [TOO_WEAK],
    )


def _link_fields(db: Database, project: Project) -> None:
    further = further_links(db)
    fields, refused = standing_links(db, project.store, further)
    db.replace(LINK_REVIEW, pl.DataFrame())
    if stored_persons(db) and fields.filter(_OPEN).height:
        fields = _link_by_name(db, project, fields, refused)
    fields = _settle(fields, provisional_ids(db, project, fields.filter(_OPEN), CODE_VERSION), "provisional")
    _write_links(db, fields.with_columns(pl.col("how").fill_null("unlinked")), further)
    redirect_taken_over(db)
    db.replace(LINK_PROBLEMS, _problems(db, fields, further))


def _link_by_name(
    db: Database, project: Project, fields: pl.DataFrame, refused: pl.DataFrame
) -> pl.DataFrame:
    candidates = candidates_for(db, project.store, fields, refused)
    matched, doubtful = best_links(
        candidates, possible_doubles(db), shipped_weights(), project.settings.linking
    )
    fields = _settle(fields, matched["field", "union_id", "probability", "reason"], "matched")
    fields = _settle(fields, doubtful.select("field").unique(), "review")
    db.append(LINK_REVIEW, _review(db, fields, doubtful))
    return fields


def _field_name() -> pl.Expr:
    """As decisions call a field. They are kept for ever, so this must not change.

    A field's place would not do: once the library reorders the book's names, it is another person's.
    """
    name = pl.coalesce(
        pl.concat_str("entry_element", pl.col("initials").fill_null(""), separator=" "), "heading"
    )
    words = name.fill_null("").str.to_lowercase().str.extract_all(r"[\p{L}\d]+").list.join("-").str.head(60)
    field = pl.format("{}:{}#{}/{}", "library", "record_id", "source_tag", words)
    return pl.format("{}/{}", field, pl.int_range(1, pl.len() + 1).over(field))


def _decisions(db: Database, store: Store, fields: pl.DataFrame) -> pl.DataFrame:
    """Oldest first. One on a withdrawn book or record lapses until that returns."""
    decisions = pl.DataFrame(
        [(d.number, d.left, d.right, d.verdict) for d in store.decisions.standing("link")],
        {"number": pl.Int64, "name": pl.String, "record": pl.String, "verdict": pl.String},
        orient="row",
    )
    decisions = db.query(
        "SELECT d.*, union_id FROM d JOIN clusters ON record = library || ':' || record_id", d=decisions
    )
    return decisions.join(fields.select("field", name="field_name"), on="name").sort("number")


def _settle(fields: pl.DataFrame, found: pl.DataFrame, how: str) -> pl.DataFrame:
    return fields.update(found.with_columns(how=pl.lit(how)), on="field")


def _write_links(db: Database, fields: pl.DataFrame, further: pl.DataFrame) -> None:
    """The heading's language is that of its letters, else of the record it linked to, else of the book."""
    db.execute(
        """CREATE OR REPLACE TEMP TABLE union_records AS
           SELECT union_id, control_number, language, preferred,
                  regexp_matches(heading, '\\p{Cyrillic}') AS cyrillic
           FROM (FROM merged_union_file UNION ALL FROM provisional_authorities)"""
    )
    numbers = db.query(
        """SELECT field, min_by(control_number, (
                    NOT coalesce(language_certain AND u.language = f.language, false),
                    cyrillic != regexp_matches(heading, '\\p{Cyrillic}'),
                    u.language IS DISTINCT FROM linked_language, u.language IS DISTINCT FROM f.language,
                    NOT preferred, control_number)) AS control_number
           FROM f JOIN union_records u USING (union_id) GROUP BY field""",
        f=fields["field", "union_id", "heading", "language", "language_certain", "linked_language"],
    )
    subdivisions = db.query(
        """SELECT library, record_id, field_index,
                  list({'link': link, 'union_id': union_id, 'control_number': control_number} ORDER BY link)
                      AS subdivisions
           FROM further JOIN union_records USING (union_id) WHERE subdivision AND preferred GROUP BY ALL""",
        further=further,
    )
    links = fields.join(numbers, on="field", how="left").join(subdivisions, on=FIELD, how="left")
    links = links.sort("field").with_columns(tag="source_tag", field="field_name")
    db.replace(BIB_LINKS, links.select(BIB_LINKS.column_names))


def _review(db: Database, fields: pl.DataFrame, doubtful: pl.DataFrame) -> pl.DataFrame:
    """Fields with one heading stand together, the headings with the most fields first."""
    waiting = (
        fields.filter(how="review")
        .sort(-pl.len().over("heading").cast(pl.Int64), "heading", "field")
        .with_row_index("rank", 1)
        .select(*_SOURCE_FIELD, "rank", "heading", number="field", field="field_name")
    )
    return db.query(
        """SELECT waiting.* EXCLUDE number, title, union_id, candidate, share AS probability, reason
           FROM waiting JOIN doubtful ON doubtful.field = number JOIN cleaned_bibs USING (library, record_id)
           ORDER BY rank, share DESC, union_id""",
        waiting=waiting,
        doubtful=doubtful["field", "union_id", "candidate", "share", "reason"],
    )


def _problems(db: Database, fields: pl.DataFrame, further: pl.DataFrame) -> pl.DataFrame:
    missing = further.filter(pl.col("union_id").is_null()).filter(
        pl.col("subdivision") | pl.struct(*FIELD, "subdivision").is_first_distinct()
    )
    missing = missing.join(fields.drop("link"), on=FIELD).filter(
        pl.col("subdivision") | pl.col("followed").is_null()
    )
    return pl.concat(
        [
            missing.select(*_SOURCE_FIELD, "heading", "link", problem=pl.lit("missing_record")),
            untraced_names(db).with_columns(problem=pl.lit("untraced_name")),
        ],
        how="diagonal_relaxed",
    )


def _unused(db: Database) -> pl.DataFrame:
    """A candidate under review stays, and so does whatever a used record refers to, lest its $3 dangle."""
    return db.query(
        """WITH RECURSIVE refers AS (
               SELECT union_id, regexp_extract(unnest(flatten([
                   [s.text FOR s IN f.subfields IF s.code = '3'] FOR f IN fields IF f.tag LIKE '5%'])),
                   '^[^-]*') AS target
               FROM merged_union_file),
           used(union_id) AS (
               (SELECT union_id FROM bib_links UNION SELECT union_id FROM link_review
                UNION SELECT unnest([s.union_id FOR s IN subdivisions]) FROM bib_links)
               UNION SELECT target FROM refers JOIN used USING (union_id))
           SELECT DISTINCT union_id FROM merged_union_file ANTI JOIN used USING (union_id)"""
    )

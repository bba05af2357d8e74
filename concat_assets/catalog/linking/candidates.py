"""The union records that each unlinked name field may mean, with all the evidence for each."""

import polars as pl

from concat_assets.catalog.linking.choice import ADDITIONS_AGREE, book_bits, shipped_weights
from concat_assets.catalog.linking.evidence import with_book_evidence
from concat_assets.catalog.linking.headings import PARTS, headings_in, with_heading_findings
from concat_assets.catalog.linking.likeness import ALIKE, suspect_clusters
from concat_assets.match.lookup import match_headings
from concat_assets.match.model import Comparison, load_weights, prior_weight
from concat_assets.match.name_comparisons import FORENAME, LATER_NAMES, VARIANTS
from concat_assets.match.record_comparisons import GENDER, GENERATION, LIFETIME, NUMERAL, TOPICS
from concat_assets.match.stored import stored_persons
from concat_assets.store.database import Database
from concat_assets.store.store import Store

_NAMES_AT_ONCE = 50_000
_BREADTH = 2
# Bits against the name that books could still outweigh, and the most candidates that a name gets.
_WEAKEST, _MOST = -8, 30
_DIFFERENT = "differ|another patronymic"
# What a heading adds to the name. Namesakes and books are weighed later, and a missing date says nothing.
_ADDITIONS = [
    "year of birth",
    "year of death",
    *(c.name for c in (LIFETIME, NUMERAL, GENDER, GENERATION, TOPICS)),
]


def find_candidates(db: Database, store: Store, fields: pl.DataFrame, linked: pl.DataFrame) -> pl.DataFrame:
    """One row per field and union id. `fields` are one or more rows of bib_names, each numbered in `field`.

    name_bits are the odds from the name alone, and heading_bits those with its dates and qualifiers.
    A candidate with a conflict cannot be meant, but shows that several people bear the name. One with a
    doubt is never linked without a cataloguer, however alike the books are.
    """
    fields = fields.with_columns(name=pl.struct(PARTS).hash())
    names = fields.unique("name").sort("entry_element", "heading", "name")
    matched = pl.concat(_match(db, store, batch) for batch in names.iter_slices(_NAMES_AT_ONCE))
    asked = fields.select(
        "field", "library", "record_id", "tag", "heading", "entry_element", "forenames", "name"
    )
    pairs = asked.join(matched, on="name").sort("field", "union_id").with_row_index("pair")
    members = db.query("SELECT library, record_id, union_id FROM clusters")
    return _with_doubts(with_book_evidence(db, pairs, linked, members), linked, suspect_clusters(db))


def _with_doubts(pairs: pl.DataFrame, linked: pl.DataFrame, suspects: pl.Series) -> pl.DataFrame:
    """Relatives and colleagues write books that are as alike as one person's."""
    makers = linked.filter(pl.col("tag").str.starts_with("7")).group_by("library", "record_id", "union_id")
    pairs = pairs.join(
        makers.agg(traced_as="entry_element"), on=["library", "record_id", "union_id"], how="left"
    )
    beside = pl.col("tag").str.starts_with("7") & ~pl.col("traced_as").list.contains(pl.col("entry_element"))
    goes_by_later_name = pl.col("forenames").str.contains(r"^\p{L}\. .*\p{L}{3}")
    unsupported = ~ADDITIONS_AGREE & (book_bits(shipped_weights()) < ALIKE)
    doubt = (
        pl.when("other_identity")
        .then(pl.lit("only one of the two is a spirit or a fictitious or legendary character"))
        .when("forenames_differ")
        .then(pl.lit("the forenames differ"))
        .when(goes_by_later_name & ~pl.col("later_name_seen"))
        .then(pl.lit("the record lacks the forename that the book writes out"))
        .when(pl.col("surname_alone") & unsupported)
        .then(pl.lit("the book gives only a surname"))
        .when(pl.col("variant_alone") & unsupported)
        .then(pl.lit("only a variant with another forename fits"))
        .when(beside)
        .then(pl.lit("the book already names this person under another surname"))
        .when(pl.col("union_id").is_in(suspects.implode()))
        .then(pl.lit("the union record may mix namesakes"))
    )
    findings = ("other_identity", "forenames_differ", "later_name_seen", "surname_alone", "variant_alone")
    return pairs.with_columns(doubt=doubt).drop("traced_as", *findings)


def _part(name: str) -> pl.Expr:
    return pl.element().struct.field(name)


def _found(comparison: Comparison, part: str) -> pl.Expr:
    found = pl.col("evidence").list.filter(_part("comparison") == comparison.name)
    return found.list.first().struct.field(part)


def _match(db: Database, store: Store, names: pl.DataFrame) -> pl.DataFrame:
    weights = load_weights(store)
    prior = prior_weight(weights, stored_persons(db))
    additions = pl.col("evidence").list.filter(_part("comparison").is_in(_ADDITIONS))
    found = match_headings(db, store, headings_in(names), _BREADTH).with_columns(
        weight=pl.col("name_weight") + prior + additions.list.eval(_part("weight")).list.sum(),
        forenames_differ=pl.any_horizontal(
            _found(each, "finding").str.contains(_DIFFERENT) for each in (FORENAME, LATER_NAMES)
        ),
        later_name_seen=_found(LATER_NAMES, "weight") > 0,
        forenames_compared=(_found(FORENAME, "finding") != FORENAME.levels[0].finding).fill_null(False),
        by_variant=_found(VARIANTS, "finding").is_not_null(),
    )
    candidates = (
        found.sort("query", -pl.col("weight"), "library", "record_id")
        .group_by("query", "union_id", maintain_order=True)
        .agg(
            candidate=pl.concat_str("library", "record_id", separator=":").first(),
            name_bits=pl.col("name_weight").max() + prior,
            heading_bits=pl.col("weight").max(),
            conflict=pl.col("conflict").drop_nulls().first(),
            forenames_differ=pl.col("forenames_differ").first(),
            later_name_seen=pl.col("later_name_seen").any(),
            forenames_compared=pl.col("forenames_compared").first(),
            by_variant=pl.col("by_variant").first(),
        )
        .filter(pl.max_horizontal("name_bits", "heading_bits") >= _WEAKEST)
        .filter(pl.int_range(pl.len()).over("query") < _MOST)
        .join(names.select("name").with_row_index("query").cast({"query": found["query"].dtype}), on="query")
        .drop("query")
    )
    return with_heading_findings(db, weights, candidates, names)

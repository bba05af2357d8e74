"""How a name stands to its candidates' own headings, whichever of their forms it was matched on."""

import polars as pl

from concat_assets.match.engine import open_engine
from concat_assets.match.model import Weights
from concat_assets.match.name_comparisons import FORENAME
from concat_assets.match.records import SPIRIT, prepare, sources_of
from concat_assets.match.scoring import score_names
from concat_assets.names.heading import Heading
from concat_assets.store.database import Database

PARTS = list(Heading._fields)

_PAIR = ["name", "union_id"]
_PERSONA = "(?i)" + "|".join(
    (
        SPIRIT,
        r"(fictitious|fictional|legendary|mythical|mythological) (character|figure)",
        r"personnage (fictif|de fiction|légendaire|littéraire|mythologique)",
        r"(fiktive |literarische |sagen)(gestalt|figur)",
        r"postać (fikcyjna|literacka|legendarna)",
        r"персонаж|(литературный|літературний) герой",
    )
)
_ANOTHER_FORENAME = "differ|familiar|later forename|somewhat alike|neither"
# A namesake that fits within so many bits is the person of whom a spirit or a character is the double.
_AS_GOOD = 3


def headings_in(names: pl.DataFrame) -> list[Heading]:
    return list(map(Heading._make, names.select(PARTS).iter_rows()))


def with_heading_findings(
    db: Database, weights: Weights, found: pl.DataFrame, names: pl.DataFrame
) -> pl.DataFrame:
    """Adds other_identity, surname_alone and variant_alone to the candidates of `names`.

    `found` has name, union_id, heading_bits, conflict, by_variant and forenames_compared.
    """
    own = db.query(
        f"""SELECT union_id, tag, {", ".join(PARTS)} FROM cleaned JOIN clusters USING (library, record_id)
            SEMI JOIN found USING (union_id) WHERE tag IN ('200', '700')""",
        found=found.select("union_id"),
    )
    persona = pl.col("qualifiers").list.eval(pl.element().str.contains(_PERSONA)).list.any()
    forenamed = pl.coalesce("forenames", "initials").is_not_null()
    records = (
        own.filter(tag="200")
        .group_by("union_id")
        .agg(record_persona=persona.any(), record_forenamed=forenamed.all())
    )
    variants = found.filter("by_variant", "forenames_compared").select(_PAIR)
    unlike = variants.join(_like_forenames(weights, variants, names, own), on=_PAIR, how="anti")
    return _without_doubles(
        found.join(records, on="union_id", how="left")
        .join(names.select("name", persona=persona, forenamed=forenamed), on="name")
        .join(unlike.with_columns(variant_alone=True), on=_PAIR, how="left")
        .with_columns(
            other_identity=pl.col("persona").fill_null(False) != pl.col("record_persona").fill_null(False),
            surname_alone=pl.col("record_forenamed") & ~pl.col("forenamed") & ~pl.col("forenames_compared"),
        )
    ).drop("persona", "record_persona", "forenamed", "record_forenamed", "by_variant", "forenames_compared")


def _without_doubles(found: pl.DataFrame) -> pl.DataFrame:
    """A person's spirit has the same name and dates, and would draw all that person's books into review."""
    bits, other = pl.col("heading_bits"), pl.col("other_identity")
    best = pl.when(~other & pl.col("conflict").is_null()).then(bits).max().over("name")
    return found.filter(~(other & (best >= bits - _AS_GOOD).fill_null(False)))


def _like_forenames(
    weights: Weights, pairs: pl.DataFrame, names: pl.DataFrame, own: pl.DataFrame
) -> pl.DataFrame:
    """The pairs of name and union id in which some heading of the record has the name's forename."""
    if pairs.is_empty():
        return pairs
    names = names.join(pairs, on="name", how="semi").with_row_index("record_l")
    own = own.join(pairs, on="union_id", how="semi").with_row_index("record_r", names.height)
    forms = prepare(sources_of(headings_in(names) + headings_in(own))).forms
    pairs = pairs.join(names["name", "record_l"], on="name").join(own["union_id", "record_r"], on="union_id")
    pairs = compared = pairs.cast({"record_l": pl.Int32, "record_r": pl.Int32})
    for side in "lr":
        numbers = forms.select(pl.col("form", "record").name.suffix(f"_{side}"))
        compared = compared.join(numbers, on=f"record_{side}")
    with open_engine() as engine:
        scored = score_names(engine, forms, compared["form_l", "form_r"], weights)
    findings = pl.Series([level.finding for level in FORENAME.levels])
    alike = pl.col(f"{FORENAME.column}_level").is_in(
        (~findings.str.contains(_ANOTHER_FORENAME)).arg_true().to_list()
    )
    return pairs.join(scored.filter(alike), on=["record_l", "record_r"], how="semi").select(_PAIR)

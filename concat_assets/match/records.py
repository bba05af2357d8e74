"""Reads the personal records from the store, as the columns that are compared."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import polars as pl

from concat_assets.match.forms import AS_ENTERED, KnownForms, heading_digests, name_forms
from concat_assets.match.rarity import with_shares
from concat_assets.match.works import BOOK_LISTS, with_works
from concat_assets.names.heading import Heading
from concat_assets.store.database import Database

KEY = ["library", "record_id"]

_SLACK, _UNCERTAIN_SLACK = 2, 10
_LONGEST_LIFE = 110
_ELDER = (
    r"^(отец|батько|старш(ий|ая|а)|ст|père|pere|father|sr|senior|elder|aîné|ältere|vater|starszy|ojciec)$"
)
_YOUNGER = (
    r"^(сын|син|младш(ий|ая)|молодш(ий|а)|мл|fils|son|jr|junior|younger|jeune|jüngere|sohn|młodszy|syn)$"
)
SPIRIT = r"^\W*(spirit|esprit|geist|duch|дух)\W*$"
"""The qualifier of an identity that has a dead person's name and dates, and is not that person."""
# Small numbers recur in every library. A long one that follows a prefix came with the record.
_BORROWED_NUMBER = r"([1-9]\d{3,}[xX]?)$"

_RECORDS = f"""
SELECT library, record_id, gender, coalesce(undifferentiated, false) AS undifferentiated,
    array_to_string(flatten([[s.text FOR s IN f.subfields IF s.code IN ('a', 'b')]
        FOR f IN fields IF f.tag IN ('300', '340', '810', '830')]), ' ') AS notes,
    books, {", ".join(BOOK_LISTS)}
FROM current_records LEFT JOIN authority_usage USING (library, record_id) WHERE entity_type = 'a'"""
_HEADINGS = """
SELECT library, record_id, outside OR tag <> '200' AS variant, heading, entry_element,
    coalesce(nullif(forenames, ''), initials) AS forenames, numeral, qualifiers, script, language,
    birth_year, death_year, birth_uncertain, death_uncertain, active_from, active_to
FROM (SELECT *, false AS outside FROM current_headings WHERE tag <> '500'
      UNION ALL BY NAME SELECT *, true AS outside FROM outside_headings)
ORDER BY library, record_id, outside, tag <> '200', tag <> '700', field_index, heading"""
_IDENTIFIERS = "SELECT library, record_id, scheme, value FROM standing_identifiers"
_HEADING_SCHEMA: dict[str, Any] = (
    dict.fromkeys(Heading._fields, pl.String)
    | dict.fromkeys(("birth_year", "death_year", "active_from", "active_to"), pl.Int32)
    | dict.fromkeys(("under_surname", "birth_uncertain", "death_uncertain", "language_certain"), pl.Boolean)
    | {"qualifiers": pl.List(pl.String)}
)


class Sources(NamedTuple):
    records: pl.DataFrame
    headings: pl.DataFrame
    identifiers: pl.DataFrame


class Prepared(NamedTuple):
    """Records are numbered in the order of their library and id, so the order of the input counts nowhere."""

    records: pl.DataFrame
    forms: pl.DataFrame


def read_sources(db: Database) -> Sources:
    return Sources(db.query(_RECORDS), db.query(_HEADINGS), db.query(_IDENTIFIERS))


def sources_of(headings: Sequence[Heading]) -> Sources:
    """Each heading as a record of its own, in their order, in a library without a name."""
    rows = pl.DataFrame(headings, _HEADING_SCHEMA, orient="row")
    rows = rows.with_columns(
        library=pl.lit(""),
        record_id=pl.int_range(pl.len()).cast(pl.String).str.zfill(12),
        variant=False,
        forenames=pl.coalesce("forenames", "initials"),
    )
    nothing = pl.lit(None, pl.String)
    no_books = dict.fromkeys(BOOK_LISTS, pl.lit(None, pl.List(pl.String))) | {
        "books": pl.lit(None, pl.Int32),
        "years": pl.lit(None, pl.List(pl.Int32)),
    }
    return Sources(
        rows.select(*KEY, gender=nothing, undifferentiated=False, notes=nothing, **no_books),
        rows,
        pl.DataFrame(schema=dict.fromkeys([*KEY, "scheme", "value"], pl.String)),
    )


def prepare(sources: Sources, known: KnownForms | None = None) -> Prepared:
    records = sources.records.sort(KEY).with_row_index("record").with_columns(pl.col("record").cast(pl.Int32))
    numbers = records.select("record", *KEY)
    headings = sources.headings.join(numbers, on=KEY, maintain_order="left")
    digests = heading_digests(headings)
    forms = with_shares(name_forms(headings, digests, known))
    for facts in (
        digests,
        _heading_facts(headings),
        _gender_by_name(forms),
        _identifiers(sources.identifiers.join(numbers, on=KEY)),
    ):
        records = records.join(facts, on="record", how="left", maintain_order="left")
    records = records.with_columns(
        gender=pl.coalesce("gender", "gender_by_name"),
        number=pl.col("record_id").str.extract(_BORROWED_NUMBER),
    )
    return Prepared(with_works(records.drop("gender_by_name"), forms), forms)


def _heading_facts(headings: pl.DataFrame) -> pl.DataFrame:
    """Each fact comes from the first heading that has it."""

    def first(value: pl.Expr) -> pl.Expr:
        return value.drop_nulls().first()

    def slack(year: str) -> pl.Expr:
        width = pl.when(f"{year}_uncertain").then(_UNCERTAIN_SLACK).otherwise(_SLACK)
        return pl.when(pl.col(f"{year}_year").is_not_null()).then(width)

    main = ~pl.col("variant")
    words = pl.col("qualifiers").list.join(" ").str.to_lowercase().str.extract_all(r"\p{L}+")
    # "Son of a painter" and the like describe a person, and do not name a generation.
    short = main & (words.list.len() <= 2)
    generation = (
        pl.when(short & words.list.eval(pl.element().str.contains(_ELDER)).list.any())
        .then(pl.lit("elder"))
        .when(short & words.list.eval(pl.element().str.contains(_YOUNGER)).list.any())
        .then(pl.lit("younger"))
    )
    facts = headings.select(
        "record",
        "active_from",
        "active_to",
        birth="birth_year",
        death="death_year",
        birth_slack=slack("birth"),
        death_slack=slack("death"),
        numeral=pl.when(main).then("numeral"),
        generation=generation,
        spirit=pl.when(main).then(
            pl.col("qualifiers").list.eval(pl.element().str.contains(f"(?i){SPIRIT}")).list.any()
        ),
        qualifiers=pl.when(main).then(pl.col("qualifiers").list.join(" ")),
    )
    birth, death = pl.col("birth"), pl.col("death")
    return (
        facts.group_by("record")
        .agg(first(pl.all()))
        .with_columns(
            alive_from=pl.coalesce(
                birth, death - _LONGEST_LIFE, pl.coalesce("active_from", "active_to") - 50
            ),
            alive_to=pl.coalesce(death, birth + _LONGEST_LIFE, pl.coalesce("active_to", "active_from") + 50),
        )
        .drop("active_from", "active_to")
    )


def _gender_by_name(forms: pl.DataFrame) -> pl.DataFrame:
    """Only a patronymic after a forename tells it safely: Jean, Andrea and Саша may be either."""
    told = forms.lazy().filter(pl.col("gender").is_not_null(), ~pl.col("variant"), arrangement=AS_ENTERED)
    return told.group_by("record").agg(gender_by_name=pl.col("gender").first()).collect()


def _identifiers(identifiers: pl.DataFrame) -> pl.DataFrame:
    """A library's own numbers are no scheme in which a person has just one."""
    return (
        identifiers.filter(pl.col("scheme") != "local")
        .with_columns(identifiers=pl.concat_str("scheme", "value", separator=":"))
        .group_by("record")
        .agg(pl.col("identifiers").unique().sort(), schemes=pl.col("scheme").unique().sort())
    )

"""How much a book resembles the books that are already linked to each candidate for one of its names."""

import polars as pl

from concat_assets.catalog.description.words import key
from concat_assets.store.database import Database

# Six letters stand for a word in all its inflections.
_STEMS = "[word[:6] FOR word IN {} IF len(word) > 2]"
_SUBJECT_TEXT = """array_to_string(flatten([
    [s.text FOR s IN f.subfields IF s.code IN ('a', 'x', 'y', 'z', 't')]
    FOR f IN fields IF f.tag BETWEEN '601' AND '610']), ' ')"""
_SUBJECT_WORDS = f"""regexp_extract_all(
    lower(strip_accents({_SUBJECT_TEXT})) || ' ' || array_to_string(subjects, ' '), '[\\pL\\pN]+')"""

TRAITS = {
    "title": "[title_key, uniform_key]",
    "words": _STEMS.format(f"title_words || {_SUBJECT_WORDS}"),
    "people": _STEMS.format("string_split(array_to_string(names, ' '), ' ') || responsibility_words"),
    "imprint": "publisher_words || places || [series_key]",
    "class": "[regexp_extract(number, '^[^:]*:.{1,3}') FOR number IN classification]",
}
"""What books are compared on, as SQL over cleaned_bibs."""

# A few books say little of a catalogue or of a person, so each count is set among this many unseen books.
_UNSEEN_IN_CATALOGUE, _UNSEEN_OF_PERSON = 2000, 3
_PAIRS_AT_ONCE = 200_000
_TRAITS = " || ".join(
    f"[{{'kind': {kind}::TINYINT, 'trait': hash({kind}, value)}} "
    f"FOR value IN list_distinct({values}) IF value != '']"
    for kind, values in enumerate(TRAITS.values())
)
_WORDS, _PEOPLE = (list(TRAITS).index(name) for name in ("words", "people"))
_SHARED = ", ".join(
    f"log2(1 + sum(bits) FILTER (kind = {kind})) AS shared_{name}" for kind, name in enumerate(TRAITS)
)
_OWN_WORDS = """
SELECT union_id, concat_ws(' ', heading, array_to_string(flatten([
    [s.text FOR s IN f.subfields IF s.code IN ('a', 'b')]
    FOR f IN fields IF f.tag IN ('300', '340', '810', '830')]), ' ')) AS text
FROM members JOIN cleaned_records USING (library, record_id)"""


def with_book_evidence(
    db: Database, pairs: pl.DataFrame, linked: pl.DataFrame, members: pl.DataFrame
) -> pl.DataFrame:
    """Adds books, years_apart, before_birth and shared_KIND to pairs of a book's field and a union id.

    `pairs` has pair (a number), library, record_id, heading and union_id. Library, record_id and union_id
    say in `linked` which books are a person's, and in `members` which authority records.
    """
    members = members.join(pairs, on="union_id", how="semi")
    _gather_traits(db)
    db.execute(
        """CREATE OR REPLACE TEMP TABLE own_books AS
           SELECT DISTINCT union_id, book, year FROM linked SEMI JOIN members USING (union_id)
           JOIN books USING (library, record_id)""",
        linked=linked,
        members=members,
    )
    _gather_profiles(db, _stems(db.query(_OWN_WORDS, members=members), "text"))
    asked = pairs.select("pair", "library", "record_id", "heading", "union_id")
    starts = range(0, max(asked.height, 1), _PAIRS_AT_ONCE)
    shared = pl.concat(_shared(db, asked.slice(start, _PAIRS_AT_ONCE)) for start in starts)
    found = pairs.join(shared, on="pair", how="left").join(_years(db, asked, members), on="pair", how="left")
    return found.with_columns(pl.col("^shared_.*$", "books").fill_null(0))


def _shared(db: Database, asked: pl.DataFrame) -> pl.DataFrame:
    """The words of the name itself prove nothing.

    The steps are apart, since DuckDB would otherwise join every book to every person who shares a trait.
    """
    db.execute(
        f"""CREATE OR REPLACE TEMP TABLE offered AS
            SELECT pair, union_id, kind, trait
            FROM asked JOIN books USING (library, record_id) JOIN traits USING (book)
            ANTI JOIN (SELECT heading, unnest([hash({_WORDS}, stem), hash({_PEOPLE}, stem)]) AS trait
                       FROM name_stems) USING (heading, trait)""",
        asked=asked,
        name_stems=_stems(asked.select("heading").unique(), "heading", keep=True),
    )
    return db.query(
        f"SELECT pair, {_SHARED} FROM offered JOIN profiles USING (union_id, trait) GROUP BY pair"
    )


def _gather_traits(db: Database) -> None:
    db.execute(
        f"""CREATE OR REPLACE TEMP TABLE books AS
                SELECT row_number() OVER ()::INTEGER AS book, library, record_id, year FROM cleaned_bibs;
            CREATE OR REPLACE TEMP TABLE traits AS
                SELECT book, unnest({_TRAITS}, recursive := true)
                FROM cleaned_bibs JOIN books USING (library, record_id)"""
    )


def _gather_profiles(db: Database, notes: pl.DataFrame) -> None:
    """A trait's bits say how much likelier it is in this person's books than in any.

    The authority records' notes, which often cite a title, count as one more book.
    """
    db.execute(
        f"""CREATE OR REPLACE TEMP TABLE profiles AS
            WITH held AS (
                SELECT union_id, trait, count(*) AS times FROM (
                    SELECT union_id, trait FROM own_books JOIN traits USING (book)
                    UNION ALL
                    SELECT union_id, unnest([hash({_WORDS}, stem), hash({_PEOPLE}, stem)]) FROM notes)
                GROUP BY ALL)
            SELECT union_id, trait,
                   round(log2(1 + times / (coalesce(size, 0) + {_UNSEEN_OF_PERSON})
                       * ((SELECT count(*) FROM books) + {_UNSEEN_IN_CATALOGUE}) / bearers), 2)::DECIMAL(5, 2)
                       AS bits
            FROM held JOIN (SELECT trait, count(*) AS bearers FROM traits GROUP BY trait) USING (trait)
            LEFT JOIN (SELECT union_id, count(*) AS size FROM own_books GROUP BY ALL) USING (union_id)""",
        notes=notes,
    )


def _stems(rows: pl.DataFrame, column: str, keep: bool = False) -> pl.DataFrame:
    words = pl.Series(map(key, rows[column].fill_null("")), dtype=pl.String).str.split(" ")
    stems = (
        rows.with_columns(stem=words)
        .explode("stem", empty_as_null=False)
        .with_columns(pl.col("stem").str.head(6))
    )
    return (stems if keep else stems.drop(column)).unique()


def _years(db: Database, asked: pl.DataFrame, members: pl.DataFrame) -> pl.DataFrame:
    return db.query(
        """SELECT pair, books, list_min([abs(each - year) FOR each IN years]) AS years_apart,
                  coalesce(year < born + 10, false) AS before_birth
           FROM asked JOIN books USING (library, record_id)
           LEFT JOIN (SELECT union_id, count(*) AS books, list(DISTINCT year) AS years
                      FROM own_books GROUP BY union_id) USING (union_id)
           LEFT JOIN (SELECT union_id, min(birth_year) AS born FROM cleaned
                      JOIN members USING (library, record_id) WHERE tag = '200' GROUP BY union_id)
               USING (union_id)""",
        asked=asked,
        members=members,
    )

"""Books as they are compared: each volume completed from the record of its set."""

import polars as pl

from concat_assets.catalog.description.numbering import ROMAN
from concat_assets.catalog.description.words import STOP_WORDS
from concat_assets.catalog.sets import targets_of
from concat_assets.store.database import Database

# Comparing two titles costs the product of their lengths, so only so much of each is read.
MAX_LETTERS = 250
MAX_WORDS = 40
_ROMAN = {numeral: str(value) for numeral, value in ROMAN.items()}

_BOOKS = r"""
SELECT b.library, b.record_id,
       coalesce(b.title_key, s.title_key) AS title_key,
       coalesce(b.subtitle_key, s.subtitle_key) AS subtitle_key,
       coalesce(b.author, s.author) AS author,
       if(b.author IS NULL, s.author_initial, b.author_initial) AS author_initial,
       list_sort(list_distinct(list_concat(b.names, s.names))) AS names,
       coalesce(nullif(b.places, []), s.places, []) AS places,
       coalesce(nullif(b.publisher_words, []), s.publisher_words, []) AS publisher_words,
       coalesce(b.language, s.language) AS language,
       coalesce(b.language, s.language, '') IN ('ukr', 'rus', 'bel')
           OR regexp_matches(concat(b.title, s.title), '\p{Cyrillic}') AS cyrillic,
       coalesce(b.volumes, if(b.pages IS NULL AND heads.target IS NOT NULL, 0, NULL)) AS volumes,
       b.part_key, b.uniform_key, b.volume, b.responsibility_words, b.year, b.years, b.coded_year,
       b.year_uncertain, b.edition, b.edition_words, b.pages, b.pagination, b.height,
       b.series_key, b.series_numbers, b.medium, b.level, b.isbns, b.eans
FROM cleaned_bibs b
LEFT JOIN sets ON sets.library = b.library AND link = b.set_id
LEFT JOIN cleaned_bibs s ON s.library = b.library AND s.record_id = sets.target
LEFT JOIN (SELECT DISTINCT library, target FROM sets) heads
    ON heads.library = b.library AND heads.target = b.record_id
WHERE $all OR list_contains($records, b.library || ':' || b.record_id)
"""


def comparable_books(db: Database, records: list[str] | None = None) -> pl.DataFrame:
    """All books, or those named LIBRARY:RECORD_ID. `unique_id` numbers them in the order of their names."""
    sets = targets_of(db, "SELECT library, set_id AS link FROM cleaned_bibs", "cleaned_bibs")
    books = db.query(_BOOKS, {"all": records is None, "records": records or [""]}, sets=sets)
    return (
        books.with_columns(record=pl.concat_str("library", "record_id", separator=":"))
        .sort("record")
        .with_columns(unique_id=pl.int_range(pl.len()))
    )


def with_word_lists(books: pl.DataFrame) -> pl.DataFrame:
    """Adds the forms of the title that comparisons need, so that they are made once a book and not a pair."""
    whole = pl.concat_str("title_key", "subtitle_key", separator=" ", ignore_nulls=True)
    elsewhere = pl.concat_str(
        whole,
        "part_key",
        "series_key",
        pl.col("names", "responsibility_words", "publisher_words").list.join(" "),
        separator=" ",
        ignore_nulls=True,
    )
    return books.with_columns(
        whole=whole,
        letters=pl.col("title_key").str.replace_all(" ", "").str.head(MAX_LETTERS),
        whole_letters=whole.str.replace_all(" ", "").str.head(MAX_LETTERS),
        proper_stems=_stems(pl.col("title_key")),
        whole_stems=_stems(whole),
        part_stems=_stems(pl.col("part_key")),
        author_stems=_stems(pl.col("author")),
        name_stems=_stems(pl.col("names").list.join(" ")),
        publisher_stems=_stems(pl.col("publisher_words").list.join(" ")),
        place_stems=_stems(pl.col("places").list.join(" ")),
        all_text=_padded(elsewhere.str.head(8 * MAX_LETTERS)),
        publisher_text=_padded(pl.col("publisher_words").list.join(" ")),
        place_text=_padded(pl.col("places").list.join(" ")),
        publisher_initials=pl.col("publisher_words").list.eval(pl.element().str.head(1)).list.join(""),
        title_numbers=whole.str.extract_all(r"\b(?:\d+|[ivx]+)\b")
        .list.head(MAX_WORDS)
        .list.eval(pl.element().replace(_ROMAN)),
    )


def _padded(text: pl.Expr) -> pl.Expr:
    return " " + text + " "


def _stems(text: pl.Expr) -> pl.Expr:
    """The telling words, as sought in another record's text.

    A word is found at the start of a longer one, as an abbreviation is, and a long word without its ending.
    A number or a single letter is found only whole.
    """
    word = pl.element()
    stem = (
        pl.when(word.str.contains(r"^(\d|.$)"))
        .then(word + " ")
        .when(word.str.len_bytes() >= 8)
        .then(word.str.head(-2))
        .otherwise(word)
    )
    words = text.fill_null("").str.extract_all(r"\S+").list.filter(~pl.element().is_in(sorted(STOP_WORDS)))
    return words.list.unique(maintain_order=True).list.head(MAX_WORDS).list.eval(" " + stem)

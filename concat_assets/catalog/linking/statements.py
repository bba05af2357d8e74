"""Names in a statement of responsibility that no field of the book traces."""

import polars as pl

from concat_assets.names.keys.sounds import READINGS
from concat_assets.names.keys.words import name_words, skeleton_of, word_meanings, word_sounds
from concat_assets.store.database import Database

_BOOK = ["library", "record_id"]
_WORD = r"(?:Ma?c|Мак|[ODОД]['’])?\p{Lu}[\p{Ll}'’]+(?:-\p{Lu}?\p{Ll}+)?"
_INITIALS = r"(?:\b\p{Lu}\.[ -]?){1,3}"
_PARTICLE = r"(?:(?:de|van|von|der|де|фон|ван) )*"
# Initials before a surname; a surname before initials; two or more capitalised words.
_NAME = (
    rf"\b(?:{_WORD} )?{_INITIALS}{_PARTICLE}{_WORD}|\b{_WORD},? {_INITIALS}"
    rf"|\b{_WORD}(?: {_PARTICLE}{_WORD}){{1,2}}"
)
_SOUNDS_KEPT = 3
"""Of a surname's consonants. Fewer than all, as a statement inflects it: за редакцією І. Франка."""


def untraced_names(db: Database) -> pl.DataFrame:
    """Library, record_id and heading, which is the name as the statement gives it."""
    stated = (
        db.query("SELECT library, record_id, responsibility FROM cleaned_bibs WHERE responsibility != ''")
        .select(*_BOOK, heading=pl.col("responsibility").str.extract_all(_NAME))
        .explode("heading")
        .drop_nulls()
        .with_columns(pl.col("heading").str.strip_chars())
        .unique()
    )
    words = (
        stated.with_columns(word=name_words(pl.col("heading")))
        .with_columns(first=pl.col("word").list.first())
        .explode("word", empty_as_null=False)
    )
    traced = db.query(
        """SELECT library, record_id, entry_element AS name FROM bib_names WHERE personal AND tag LIKE '7%'
           UNION SELECT library, record_id, unnest(names) FROM cleaned_bibs"""
    )
    traced = traced.select(*_BOOK, word=name_words(pl.col("name"))).explode("word", empty_as_null=False)
    # Most are traced in the same spelling, and reading words aloud is the slow part.
    alike = words.filter(pl.col("word").str.len_chars() > 1).join(traced, on=[*_BOOK, "word"], how="semi")
    words = words.join(alike, on=[*_BOOK, "heading"], how="anti")
    traced = traced.join(words, on=_BOOK, how="semi")
    heard = word_sounds(pl.concat([words["word"], traced["word"]]))
    found = _stems(words, heard).join(_stems(traced, heard), on=[*_BOOK, "stem"], how="semi")
    return _personal(words, heard).join(found, on=[*_BOOK, "heading"], how="anti").sort(pl.all())


def _personal(words: pl.DataFrame, heard: pl.DataFrame) -> pl.DataFrame:
    """Capitalised words are a person's name only with an initial, or if the first is a known forename."""
    meanings = word_meanings(heard.join(words, left_on="word", right_on="first", how="semi"))
    forename = pl.col("first").is_in(meanings.drop_nulls("family")["word"].implode())
    initial = pl.col("word").str.len_chars() == 1
    return words.filter(initial | forename).select(*_BOOK, "heading").unique()


def _stems(words: pl.DataFrame, heard: pl.DataFrame) -> pl.DataFrame:
    stems = (
        heard.filter(pl.col("word").str.len_chars() > 1)
        .unpivot(list(READINGS), index="word")
        .select("word", stem=skeleton_of(pl.col("value")).str.head(_SOUNDS_KEPT))
    )
    starts = stems.select("word", stem=pl.col("word").str.head(_SOUNDS_KEPT))
    return words.join(pl.concat([stems, starts]).unique(), on="word")

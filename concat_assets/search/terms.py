"""How text becomes terms. The index and the queries share these, so that they always agree."""

from collections.abc import Sequence

import polars as pl

from concat_assets.names.keys.sounds import READINGS, skeleton, sounds
from concat_assets.names.keys.words import MAX_WORD, skeleton_of, word_sounds

WORD_FIELDS = ("name", "title", "subject", "date")

# Letters that decomposition leaves whole, and that people type as the plain letter.
_PLAIN = {"ł": "l", "ø": "o", "đ": "d", "ß": "ss", "æ": "ae", "œ": "oe", "ı": "i", "ς": "σ", "ґ": "г"}


def bare(text: pl.Expr) -> pl.Expr:
    """Lower case. Apostrophes, the primes of romanisation and stress marks do not part words."""
    return text.str.normalize("NFC").str.to_lowercase().str.replace_all(r"['’‘`\p{Lm}\p{M}]", "")


def words(text: pl.Expr, truncation: bool = False) -> pl.Expr:
    """With `truncation`, a word keeps the * that follows it."""
    return bare(text).str.extract_all(rf"[\p{{L}}\d]{{1,{MAX_WORD}}}" + (r"\*?" if truncation else ""))


def term(word: pl.Expr) -> pl.Expr:
    return word.str.normalize("NFD").str.replace_all(r"\p{M}", "").str.replace_many(_PLAIN)


def filed_as(text: pl.Expr) -> pl.Expr:
    return term(bare(text).str.replace_all(r"[^\p{L}\d]+", " ").str.strip_chars())


def identifier_term(text: pl.Expr) -> pl.Expr:
    return text.str.to_lowercase().str.replace_all(r"[\W_]+", "")


def sounds_of(spellings: Sequence[str]) -> dict[str, dict[str, str]]:
    """As `readings`, and quicker for a few words: each word's sounds, with their skeletons."""
    spoken = [word for word in spellings if len(word) > 1 and not any(map(str.isdigit, word))]
    heard = zip(*sounds(spoken).values(), strict=True)
    return {
        word: {sound: skeleton(sound) or sound for sound in each if sound}
        for word, each in zip(spoken, heard, strict=True)
    }


def readings(spellings: pl.Series) -> pl.DataFrame:
    """One row per word and distinct sound, with its skeleton. Initials and numbers have none."""
    spoken = spellings.filter((spellings.str.len_chars() > 1) & ~spellings.str.contains(r"\d"))
    return (
        word_sounds(spoken)
        .unpivot(list(READINGS), index="word", value_name="sound")
        .select("word", "sound")
        .unique()
        .filter(pl.col("sound") != "")
        .with_columns(skeleton=skeleton_of(pl.col("sound")))
    )

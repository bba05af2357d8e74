"""The forms in which a record's names are compared.

A heading gives several arrangements (as entered, under a part of a double surname, surname and forenames
swapped), and each arrangement a row for every way in which it may sound.
"""

import polars as pl

from concat_assets.names.keys.sounds import READINGS
from concat_assets.names.keys.words import (
    name_words,
    skeleton_of,
    soundex,
    without_particles,
    word_meanings,
    word_sounds,
)

AS_ENTERED, PART, SWAPPED = 0, 1, 2
# National files list hundreds of variants for some classics. The first few of a record are compared in every
# way. The rest are minor: taken only as they stand, and only against the first few of other records.
_MAJOR_HEADINGS, _MAX_HEADINGS = 4, 100

_ENTRY, _GIVEN = pl.col("entry"), pl.col("given")
_NO_WORDS = pl.lit([], pl.List(pl.String))
# Endings that tell a man's surname from a woman's, in sounds.
_MASCULINE = r"([oe]uV|inN|[sc]SkK)i?$"
_FEMININE = r"([oe]uV|inN|[sc]SkK)a$"


def name_forms(headings: pl.DataFrame) -> pl.DataFrame:
    """From the headings of numbered records: record, variant, entry_element, forenames and script."""
    names = _split(headings)
    heard = word_sounds(pl.concat([names["entry"].explode(), names["given"].explode()]))
    meanings = word_meanings(heard)
    arranged = _arrangements(names, meanings)
    heard = pl.concat(
        [heard, word_sounds(arranged.join(heard, left_on="surname", right_on="word", how="anti")["surname"])]
    )
    forms = _readings(_with_meanings(arranged, meanings), heard)
    sound = pl.col("surname_sound")
    return (
        forms.with_columns(
            surname_skeleton=skeleton_of(sound),
            surname_soundex=soundex(forms["surname"]),
            surname_letters=pl.col("surname").str.split("").list.sort().list.join(""),
            surname=_unaccented(pl.col("surname")),
            first=_unaccented(pl.col("first")),
            first_skeleton=skeleton_of(pl.col("first_sound")),
            masculine=pl.when(sound.str.contains(_MASCULINE)).then(sound.str.strip_chars_end("i")),
            feminine=pl.when(sound.str.contains(_FEMININE)).then(sound.str.strip_chars_end("a")),
        )
        .with_row_index("form")
        .with_columns(pl.col("form").cast(pl.Int32))
    )


def _unaccented(word: pl.Expr) -> pl.Expr:
    """Catalogues drop the accents of Latin letters freely. Й and ї are letters of their own."""
    return word.str.normalize("NFD").str.replace_all(r"([a-z])\p{M}+", "$1").str.normalize("NFC")


def _split(headings: pl.DataFrame) -> pl.DataFrame:
    return (
        headings.select(
            "record",
            "variant",
            "script",
            spelling=pl.when(script="ca").then("language").otherwise("script").fill_null(""),
            whole=name_words(pl.col("entry_element")),
            given=without_particles(name_words(pl.col("forenames"))),
        )
        .with_columns(entry=without_particles(pl.col("whole")))
        .filter(_ENTRY.list.len() > 0)
        .unique(["record", "whole", "given"], keep="first", maintain_order=True)
        .with_columns(place=pl.int_range(pl.len()).over("record"))
        .filter(pl.col("place") < _MAX_HEADINGS)
        .with_columns(minor=pl.col("place") >= _MAJOR_HEADINGS)
    )


def _arrangements(names: pl.DataFrame, meanings: pl.DataFrame) -> pl.DataFrame:
    """Adds surname, which is one word, and arrangement, and puts the other words in `given`."""
    forenames = meanings.filter(pl.col("family").is_not_null())["word"].implode()
    patronymics = meanings.filter(pl.col("father").is_not_null())["word"].implode()
    head, tail = _ENTRY.list.first(), _ENTRY.list.last()
    first, last = _GIVEN.list.first(), _GIVEN.list.last()
    double, direct, several = _ENTRY.list.len() > 1, _GIVEN.list.len() == 0, _GIVEN.list.len() > 1
    # A known forename after an unknown word is in its right place.
    odd_first = ~first.is_in(forenames) | head.is_in(forenames)
    odd_last = several & ~last.is_in(forenames) & ~last.is_in(patronymics)
    ways = [
        (AS_ENTERED, pl.lit(True), _ENTRY.list.join(""), _GIVEN),
        (AS_ENTERED, pl.col("whole") != _ENTRY, pl.col("whole").list.join(""), _GIVEN),
        (PART, double & ~direct, head, _GIVEN),
        (PART, double & ~direct, tail, pl.concat_list(_GIVEN, _but_last(_ENTRY))),
        (PART, double & direct, head, _ENTRY.list.slice(1)),
        (PART, double & direct, tail, _but_last(_ENTRY)),
        (PART, double & direct, head, _NO_WORDS),
        (PART, odd_last, last, pl.concat_list(_but_last(_GIVEN), _ENTRY)),
        (SWAPPED, odd_first, first, pl.concat_list(_ENTRY, _GIVEN.list.slice(1))),
        (SWAPPED, odd_last, last, pl.concat_list(_ENTRY, _but_last(_GIVEN))),
    ]
    arranged = pl.concat(
        names.filter(when, ~pl.col("minor") | (way == AS_ENTERED))
        .select(
            "record",
            "variant",
            "script",
            "spelling",
            "minor",
            arrangement=pl.lit(way, pl.Int8),
            surname=surname,
            given=given,
        )
        .filter((way == AS_ENTERED) | (pl.col("surname").str.len_chars() > 1))
        for way, when, surname, given in ways
    )
    return (
        arranged.sort("record", "arrangement", "variant", maintain_order=True)
        .unique(["record", "surname", "given"], keep="first", maintain_order=True)
        .with_columns(first=_GIVEN.list.get(0, null_on_oob=True), second=_GIVEN.list.get(1, null_on_oob=True))
        .with_row_index("name")
    )


def _but_last(words: pl.Expr) -> pl.Expr:
    return words.list.head(words.list.len().clip(1) - 1)


def _with_meanings(arranged: pl.DataFrame, meanings: pl.DataFrame) -> pl.DataFrame:
    wanted = {
        "surname": ["family"],
        "first": ["name", "family", "gender", "start", "letter", "usual", "possible"],
        "second": ["family", "father", "father_gender", "start", "letter", "usual", "possible"],
    }
    for place, columns in wanted.items():
        keys = meanings.select(pl.col("word").alias(place), pl.col(columns).name.prefix(f"{place}_"))
        arranged = arranged.join(keys, on=place, how="left", maintain_order="left")
    return arranged


def _readings(arranged: pl.DataFrame, heard: pl.DataFrame) -> pl.DataFrame:
    """One row per arrangement and distinct reading. An initial has no sound."""
    full = heard.filter(pl.col("word").str.len_chars() > 1)
    words = arranged.select("name", "surname", "first", "second")
    for place, source in (("surname", heard), ("first", full), ("second", full)):
        keys = source.select(pl.col("word").alias(place), pl.col(READINGS).name.prefix(f"{place}_"))
        words = words.join(keys, on=place, how="left")
    read = pl.concat(
        words.select(
            "name",
            *(
                pl.col(f"{place}_{reading}").alias(f"{place}_sound")
                for place in ("surname", "first", "second")
            ),
            reading=pl.lit(number, pl.Int8),
        )
        for number, reading in enumerate(READINGS)
    ).unique(["name", "surname_sound", "first_sound"], keep="first")
    read = read.join(
        read.group_by("name").agg(first_sounds=pl.col("first_sound").drop_nulls().unique().sort()), on="name"
    )
    later = pl.col("given").list.slice(1)
    plain = dict(full.select("word", READINGS[0]).iter_rows())
    return (
        arranged.with_columns(
            later=later.list.eval(
                pl.element().replace_strict(plain, default=None, return_dtype=pl.String).drop_nulls()
            )
        )
        .drop("given")
        .join(read.filter(pl.col("surname_sound") != ""), on="name")
        .filter((pl.col("reading") == 0) | (~pl.col("minor") & pl.col("script").is_in(["ba", "ca"])))
        .sort("name", "reading")
        .with_columns(pl.col("name").cast(pl.Int32))
    )

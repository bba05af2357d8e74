"""The forms in which a record's names are compared.

A heading gives several arrangements (as entered, under a part of a double surname, surname and forenames
swapped), and each arrangement a row for every way in which it may sound.
"""

from collections.abc import Callable

import polars as pl

from concat_assets.names.keys.sounds import READINGS
from concat_assets.names.keys.words import (
    name_words,
    per_distinct,
    skeleton_of,
    soundex,
    without_particles,
    word_meanings,
    word_sounds,
)
from concat_assets.versions import code_version

KnownForms = Callable[[pl.DataFrame], pl.DataFrame]
"""Given records and their `heading_digests`, the forms of those for which they were made before."""

_CODE_VERSION = code_version("match/forms.py", "names/keys")
_READ = ("variant", "entry_element", "forenames", "script", "language")
_RECORDS_AT_ONCE = 200_000

AS_ENTERED, PART, SWAPPED = 0, 1, 2
# National files list hundreds of variants for some classics. The first few of a record are compared in every
# way. The rest are minor: taken only as they stand, and only against the first few of other records.
_MAJOR_HEADINGS, _MAX_HEADINGS = 4, 100

_ENTRY, _GIVEN = pl.col("entry"), pl.col("given")
_NO_WORDS = pl.lit([], pl.List(pl.String))
# Endings that tell a man's surname from a woman's, in sounds.
_MASCULINE = r"([oe]uV|inN|[sc]SkK)i?$"
_FEMININE = r"([oe]uV|inN|[sc]SkK)a$"


def name_forms(headings: pl.DataFrame, digests: pl.DataFrame, known: KnownForms | None) -> pl.DataFrame:
    """From the headings of numbered records, in their order. Only forms that are not `known` are made."""
    batches = headings.with_columns(batch=pl.col("record") // _RECORDS_AT_ONCE).partition_by("batch")
    forms = pl.concat(_completed(batch, digests, known) for batch in batches or [headings])
    return forms.select(
        pl.int_range(pl.len(), dtype=pl.Int32).alias("form"),
        pl.struct("record", "name").rle_id().cast(pl.Int32).alias("name"),
        pl.exclude("name"),
    )


def heading_digests(headings: pl.DataFrame) -> pl.DataFrame:
    """For each record, a digest of all that its forms follow from."""
    said = pl.struct(*_READ, place=pl.int_range(pl.len()).over("record"), code=pl.lit(_CODE_VERSION))
    return (
        headings.select("record", digest=said.hash()).group_by("record").agg(pl.col("digest").bitwise_xor())
    )


def _completed(headings: pl.DataFrame, digests: pl.DataFrame, known: KnownForms | None) -> pl.DataFrame:
    kept = known(digests.join(headings, on="record", how="semi")) if known else pl.DataFrame()
    if kept.is_empty():
        return _made(headings)
    made = _made(headings.filter(~pl.col("record").is_in(kept["record"].implode())))
    return pl.concat([kept.select(made.columns), made]).sort("record", "name", "reading")


def _made(headings: pl.DataFrame) -> pl.DataFrame:
    headings = headings.select("record", *_READ)
    names = _split(headings)
    heard = word_sounds(pl.concat([names["entry"].explode(), names["given"].explode()]))
    meanings = word_meanings(heard)
    arranged = _arrangements(names, meanings)
    heard = pl.concat(
        [heard, word_sounds(arranged.join(heard, left_on="surname", right_on="word", how="anti")["surname"])]
    )
    forms = _readings(_with_meanings(arranged, meanings), heard)
    sound = pl.col("surname_sound")
    return forms.with_columns(
        gender=pl.when(pl.col("first_gender") == pl.col("second_father_gender")).then("first_gender"),
        surname_skeleton=per_distinct(forms["surname_sound"], skeleton_of),
        surname_soundex=soundex(forms["surname"]),
        surname_letters=per_distinct(forms["surname"], _sorted_letters),
        surname=per_distinct(forms["surname"], _unaccented),
        first=per_distinct(forms["first"], _unaccented),
        first_skeleton=per_distinct(forms["first_sound"], skeleton_of),
        masculine=pl.when(sound.str.contains(_MASCULINE)).then(sound.str.strip_chars_end("i")),
        feminine=pl.when(sound.str.contains(_FEMININE)).then(sound.str.strip_chars_end("a")),
    ).drop("script", "first_gender", "second_father_gender")


def _sorted_letters(word: pl.Expr) -> pl.Expr:
    return word.str.split("").list.sort().list.join("")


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
            whole=per_distinct(headings["entry_element"], name_words),
            given=per_distinct(headings["forenames"], lambda text: without_particles(name_words(text))),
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
    return (
        arranged.with_columns(
            later=later.list.eval(
                pl.element()
                .replace_strict(full["word"], full[READINGS[0]], default=None, return_dtype=pl.String)
                .drop_nulls()
            )
        )
        .drop("given")
        .join(read.filter(pl.col("surname_sound") != ""), on="name")
        .filter((pl.col("reading") == 0) | (~pl.col("minor") & pl.col("script").is_in(["ba", "ca"])))
        .sort("name", "reading")
        .with_columns(pl.col("name").cast(pl.Int32))
    )

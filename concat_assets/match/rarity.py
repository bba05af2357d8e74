"""How common a name is in the file."""

import polars as pl

from concat_assets.match.forms import SWAPPED

# Counts in a small file say little, so each is drawn towards that of a middling name in this many records.
_UNSEEN_RECORDS = 2000
_UNSEEN_BEARERS = 0.5
_UNSEEN_BEARERS_OF_KNOWN_FORENAME = 8


def with_shares(forms: pl.DataFrame) -> pl.DataFrame:
    """Adds the share of the file's records in which other people bear the surname, and the first forename.

    A person's own records must not make their name look common, so only those count whose other name differs.
    """
    size = forms["record"].n_unique() + _UNSEEN_RECORDS
    keyed = forms.select(
        "record",
        "first_start",
        counts=~pl.col("variant") & (pl.col("arrangement") != SWAPPED),
        surname=_vowels_evened(pl.col("surname_sound")).hash(),
        first=pl.coalesce("first_name", _vowels_evened(pl.col("first_sound"))).hash(),
        surname_start=pl.col("surname_skeleton").str.head(2).hash(),
    )
    known = forms["first_family"].is_not_null().cast(pl.Int32) * _UNSEEN_BEARERS_OF_KNOWN_FORENAME
    shares = keyed.with_columns(others=_others("surname", "first_start")).select(
        surname_shared=pl.col("others") > 0,
        surname_share=(pl.col("others") + _UNSEEN_BEARERS) / size,
        first_share=(_others("first", "surname_start") + _UNSEEN_BEARERS + known) / size,
    )
    return forms.hstack(shares)


def _vowels_evened(sound: pl.Expr) -> pl.Expr:
    return sound.str.replace_all("[ei]+", "i").str.replace_all("[ao]+", "a")


def _others(name: str, other_name: str) -> pl.Expr:
    def bearers(*keys: str) -> pl.Expr:
        return (pl.struct("record", "counts", *keys).is_first_distinct() & pl.col("counts")).sum().over(keys)

    return bearers(name) - bearers(name, other_name)

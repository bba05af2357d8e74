"""How common a name is in the file."""

import polars as pl

from concat_assets.match.forms import SWAPPED
from concat_assets.names.keys.words import per_distinct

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
        surname=per_distinct(forms["surname_sound"], _vowels_evened).hash(),
        first=pl.coalesce("first_name", per_distinct(forms["first_sound"], _vowels_evened)).hash(),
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
    return (
        sound.str.replace_many({"e": "i", "o": "a"}).str.replace_all("ii+", "i").str.replace_all("aa+", "a")
    )


def _others(name: str, other_name: str) -> pl.Expr:
    def bearers(key: pl.Expr) -> pl.Expr:
        bearer = (key ^ pl.col("record").hash(2)) * pl.col("counts")
        return (bearer.is_first_distinct() & pl.col("counts")).sum().over(key)

    return bearers(pl.col(name)) - bearers(pl.col(name) ^ pl.col(other_name).hash(1))

"""How common a name is in the file."""

import polars as pl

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
        surname=pl.col("surname_sound").str.replace_all("[ei]+", "i").str.replace_all("[ao]+", "a").hash(),
        first=pl.coalesce("first_name", "first_sound").hash(),
        surname_start=pl.col("surname_skeleton").str.head(2).hash(),
        first_start="first_start",
    )
    known = pl.when(forms["first_family"].is_not_null()).then(_UNSEEN_BEARERS_OF_KNOWN_FORENAME).otherwise(0)
    shares = keyed.select(
        surname_share=(_others("surname", "first_start") + _UNSEEN_BEARERS) / size,
        first_share=(_others("first", "surname_start") + _UNSEEN_BEARERS + known) / size,
    )
    return forms.hstack(shares)


def _others(name: str, other_name: str) -> pl.Expr:
    def bearers(*keys: str) -> pl.Expr:
        return pl.struct("record", *keys).is_first_distinct().sum().over(keys)

    return bearers(name) - bearers(name, other_name)

"""What a person wrote and is known for: from the record's notes and cited titles, and from its books."""

import polars as pl

from concat_assets.catalog.description.words import key
from concat_assets.match.forms import AS_ENTERED

BOOK_LISTS = ("titles", "title_words", "coauthors", "subjects", "classification", "years")
"""The columns that are taken from authority_usage."""

_STEM = 6
# A word, subject or co-author that more records than this have tells nothing of any one of them.
_COMMON_RECORDS, _COMMON_SHARE = 12, 0.02
# Among fewer documented records than this, two that share nothing are the rule and not a sign.
_ENOUGH_DOCUMENTED = 40


def with_works(records: pl.DataFrame, forms: pl.DataFrame) -> pl.DataFrame:
    """Turns notes, qualifiers and the lists of books into the columns that are compared."""
    documented = (pl.col("notes").str.len_chars() > 0).fill_null(False) | pl.col("books").is_not_null()
    classes = pl.col("classification").list.eval(pl.element().str.extract(r"^([^:]*:.{1,3})"))
    lists = {
        "topics": _topics(records, forms),
        "titles": _items(records, pl.col("titles")),
        "coauthors": _items(records, pl.col("coauthors")),
        "subjects": _items(records, pl.col("subjects")),
        "classification": _items(records, classes),
    }
    found = records.with_columns(
        first_book=pl.col("years").list.min(),
        last_book=pl.col("years").list.max(),
        contested=pl.col("record").is_in(_contested(records.filter(documented), forms).implode()),
    ).drop(*BOOK_LISTS, "notes", "qualifiers")
    for name, items in lists.items():
        telling = _telling(items).group_by("record").agg(pl.col("item").sort().alias(name))
        found = found.join(telling, on="record", how="left", maintain_order="left")
    return found


def _items(records: pl.DataFrame, lists: pl.Expr) -> pl.DataFrame:
    return records.select("record", item=lists).explode("item").drop_nulls().unique()


def _telling(items: pl.DataFrame) -> pl.DataFrame:
    return items.filter(
        pl.len().over("item") <= max(_COMMON_RECORDS, _COMMON_SHARE * items["record"].n_unique())
    )


def _topics(records: pl.DataFrame, forms: pl.DataFrame) -> pl.DataFrame:
    """The stems of a record's longer words. Its own name is left out, since namesakes share that."""
    of_books = (pl.col(name).list.join(" ") for name in ("title_words", "subjects"))
    text = pl.concat_str("notes", "qualifiers", *of_books, separator=" ", ignore_nulls=True)
    words = _items(records, text.str.to_lowercase().str.extract_all(r"\p{L}{4,}"))
    names = forms["record", "reading", "surname", "first", "second"].filter(
        pl.col("record").is_in(words["record"].implode()), reading=0
    )
    own = _items(names, pl.concat_list("surname", "first", "second"))
    stems = {word: key(word)[:_STEM] for word in pl.concat([words["item"], own["item"]]).unique()}
    words, own = (
        each.with_columns(pl.col("item").replace_strict(stems, return_dtype=pl.String)).unique()
        for each in (words, own)
    )
    return words.join(own, on=["record", "item"], how="anti")


def _contested(documented: pl.DataFrame, forms: pl.DataFrame) -> pl.Series:
    """The records of each full name for which one library keeps several records, each with notes or books."""
    names = (
        forms.lazy()
        .filter(~pl.col("variant"), arrangement=AS_ENTERED, reading=0)
        .select(
            "record",
            key=pl.concat_str(
                "surname_sound",
                pl.col("first_sound").fill_null(""),
                "second_start",
                separator=" ",
                ignore_nulls=True,
            ),
            initial=pl.col("first").is_not_null() & pl.col("first_sound").is_null(),
        )
        .collect()
    )
    # Records with one year of birth are duplicates of one person.
    held = names.filter(~pl.col("initial"), documented.height >= _ENOUGH_DOCUMENTED).join(
        documented.select(
            "record", "library", person=pl.coalesce("birth", pl.col("record").cast(pl.Int64) + 2**32)
        ),
        on="record",
    )
    several = held.filter(pl.col("person").n_unique().over("key", "library") > 1)
    return names.filter(~pl.col("initial")).join(several, on="key", how="semi")["record"]

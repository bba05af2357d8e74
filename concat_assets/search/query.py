"""What can be asked of the index.

Combined("and", Term("name", "shevchenko taras"), Term("type", "a"))
"""

from typing import Literal, NamedTuple

from concat_assets.errors import UsageError

MAX_CHARACTERS = 500
MAX_WORDS = 32
"""In all the terms of a query together."""

Index = Literal["any", "name", "title", "subject", "date", "identifier", "type", "all"]
"""
any         every index of words, and the identifiers
name        every heading and other form of an authority record; those responsible for a book
title, subject, date   of a book
identifier  a union id, a retired one, a 001, LIBRARY:RECORD_ID, an ISBN, or an ISNI or the like in any form
type        entity types (UNIMARC leader/09) as a string of letters: "a" persons, "ab" bodies too
all         every entry, whatever the text
"""
Relation = Literal["all", "any", "typed", "similar", "exact", "starts"]
"""
all, any    all or any of the words. A word of a name is found in any script; word* is a prefix
typed       as `all`, and each word may be the start of a longer one
similar     as `typed`, and a word of a name may be slightly misspelt
exact       a whole heading or title, ignoring case, accents and punctuation; years may be left out
starts      the beginning of one
"""


class Term(NamedTuple):
    field: Index
    text: str
    relation: Relation = "all"


class Combined(NamedTuple):
    operator: Literal["and", "or", "not"]
    left: "Query"
    right: "Query"


Query = Term | Combined


class QueryTooLongError(UsageError):
    def __init__(self) -> None:
        super().__init__(f"A search may have {MAX_WORDS} words, and a term {MAX_CHARACTERS} characters.")

"""The search index. Each table is stored in the order of its first columns, so a query reads little of it."""

from concat_assets.store.table import UNION_ID, Column, Table
from concat_assets.store.tables.raw import KIND

# A compressed column is unpacked before it is compared, which takes four times as long as the look-up.
_KEY = "VARCHAR USING COMPRESSION uncompressed"

_ENTRY = Column("entry", "INTEGER", "The number in search_entries")
_TERM = Column("term", _KEY, "A lower-case word without accents, or an identifier without separators")
_FIELD = Column("field", "VARCHAR", "name, title, subject or date; an identifier's scheme; or @LIBRARY")

SEARCH_ENTRIES = Table(
    "search_entries",
    "One row per union id that a search can find, with all that a list of results shows.",
    (
        KIND,
        Column("entry", "INTEGER", "From 0 within a kind, the most used first"),
        UNION_ID,
        Column("entity_type", "VARCHAR", "UNIMARC leader/09 of an authority record; null for a book"),
        Column("heading", "VARCHAR", "The preferred heading, or a book's title"),
        Column("also", "VARCHAR[]", "The headings in other languages, or the statement of responsibility"),
        Column("year", "INTEGER", "A book's year of publication"),
        Column("libraries", "VARCHAR[]", "Those that have a record for it"),
        Column("provisional", "BOOLEAN", "Only books name this person"),
    ),
)

SEARCH_INDEX = Table(
    "search_index",
    "One row per word or identifier by which a person, another entity or a book is found.",
    (KIND, _TERM, _FIELD, _ENTRY, Column("leads", "BOOLEAN", "A heading or title begins with this word")),
)

SEARCH_HEADINGS = Table(
    "search_headings",
    "One row per heading, other form of a name, or title, in filing order.",
    (
        KIND,
        _FIELD,
        Column("filed_as", _KEY, "Its terms, with a space between them"),
        Column("heading", "VARCHAR", "As shown to readers"),
        _ENTRY,
    ),
)

SEARCH_SOUNDS = Table(
    "search_sounds",
    "One row per word of a name and way in which it may sound, so that any script finds it.",
    (
        Column("skeleton", _KEY, "The classes of the sound's consonants"),
        Column("sound", _KEY, "In one alphabet for Cyrillic and Latin spellings"),
        Column("word", "VARCHAR", "In lower case, with its accents"),
        _TERM,
        Column("reader", "VARCHAR", "The version of the code that read the word"),
    ),
)

"""What ties books to authority records."""

from concat_assets.store.table import DIGEST, FIELDS, LEADER, LIBRARY, RECORD_ID, Column, Table, View
from concat_assets.store.tables.cleaned import FIELD_INDEX
from concat_assets.store.tables.merged import MERGED_UNION_FILE

_BOOK_FIELD = (
    LIBRARY,
    RECORD_ID,
    FIELD_INDEX,
    Column("tag", "VARCHAR", "The field's tag in the source record"),
    Column("occurrence", "INTEGER", "Its number among the source record's fields with that tag, from 1"),
)
_FIELD = Column("field", "VARCHAR", "The field as decisions name it: LIBRARY:RECORD_ID#TAG/NAME/NUMBER")
_HEADING = Column("heading", "VARCHAR", "The name as the book gives it")

LIBRARY_LINKS = Table(
    "library_links",
    "One row per field of a book whose link leads to an authority record of the same library.",
    (
        LIBRARY,
        RECORD_ID,
        FIELD_INDEX,
        Column("link", "VARCHAR", "The link as written"),
        Column("authority_id", "VARCHAR", "That record's 001"),
    ),
)

AUTHORITY_USAGE = Table(
    "authority_usage",
    "One row per authority record that its library's books link to. "
    "Lists hold distinct keys as in cleaned_bibs, the most frequent first, and at most 200.",
    (
        LIBRARY,
        RECORD_ID,
        Column("books", "INTEGER", "How many books link to it"),
        Column("titles", "VARCHAR[]", "Their titles proper and uniform titles"),
        Column("title_words", "VARCHAR[]", "The telling words of their titles"),
        Column("coauthors", "VARCHAR[]", "The surnames and bodies responsible for them, other than its own"),
        Column("subjects", "VARCHAR[]", "Their subjects, other than its own name"),
        Column("classification", "VARCHAR[]", "Their class numbers as SCHEME:NUMBER"),
        Column("years", "INTEGER[]", "Their years of publication"),
        Column("languages", "VARCHAR[]", "Their languages"),
        Column("heading_language", "VARCHAR", "The heading's language, where only the books tell it"),
    ),
)

BIB_LINKS = Table(
    "bib_links",
    "One row per name field of a book, and per other field that has a link, with the union id it leads to.",
    (
        *_BOOK_FIELD,
        _FIELD,
        Column("union_id", "VARCHAR", "Null while the field awaits review, or if nothing can be linked"),
        Column("how", "VARCHAR", "relinked, matched, decided, provisional, review or unlinked"),
        Column("probability", "DOUBLE", "For a matched field, that the link is right"),
        Column("reason", "VARCHAR", "For a matched field, what it rests on, in plain words"),
        Column("control_number", "VARCHAR", "The 001 of the union record in the heading's language"),
        Column("followed", "VARCHAR", "For a relinked field, the link as it was written"),
        Column(
            "subdivisions",
            "STRUCT(link VARCHAR, union_id VARCHAR, control_number VARCHAR)[]",
            "Where the links of its subject subdivisions lead, if they have their own",
        ),
    ),
)

LINK_REVIEW = Table(
    "link_review",
    "One row per name field that awaits review and union record that it may mean.",
    (
        *_BOOK_FIELD,
        _FIELD,
        _HEADING,
        Column("title", "VARCHAR", "The book's title"),
        Column("union_id", "VARCHAR", "The candidate"),
        Column("candidate", "VARCHAR", "One of its records, LIBRARY:RECORD_ID, for a decision to name"),
        Column("probability", "DOUBLE", "That the field means this candidate"),
        Column("rank", "INTEGER", "The field's place in the queue, from 1"),
        Column("reason", "VARCHAR", "What speaks for and against, in plain words"),
    ),
)

LINK_PROBLEMS = Table(
    "link_problems",
    "One row per link to a missing record, and per name in a statement of responsibility that has no 7XX.",
    (
        *_BOOK_FIELD,
        Column("problem", "VARCHAR", "missing_record or untraced_name"),
        _HEADING,
        Column("link", "VARCHAR", "The link as written"),
    ),
)

PROVISIONAL_AUTHORITIES = Table(
    "provisional_authorities",
    "One row per provisional authority record: a person whom books name and no library has a record for.",
    MERGED_UNION_FILE.columns,
)

OMITTED_ENTITIES = Table(
    "omitted_entities",
    "One row per union id that no book names, if the setting omit_unused leaves those out.",
    (Column("union_id", "VARCHAR", "It stays in the crosswalk"),),
)

LINKED_BIBS = Table(
    "linked_bibs",
    "One row per book, with its headings and links taken from the union file.",
    (LIBRARY, RECORD_ID, DIGEST, LEADER, FIELDS),
)

PUBLISHED_AUTHORITIES = View(
    "published_authorities",
    "One row per record of the union file as it is exported and served, provisional ones included.",
    """SELECT *, false AS provisional FROM merged_union_file ANTI JOIN omitted_entities USING (union_id)
       UNION ALL SELECT *, true FROM provisional_authorities""",
)

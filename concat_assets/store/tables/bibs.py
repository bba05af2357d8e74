"""Books: converted, cleaned, clustered and consolidated."""

from concat_assets.store.table import DIGEST, FIELDS, LEADER, LIBRARY, RECORD_ID, UNION_ID, Column, Table
from concat_assets.store.tables.cleaned import CLEANED, FIELD_INDEX, TAG
from concat_assets.store.tables.matched import REVIEW_PAIRS, SCORED_PAIRS
from concat_assets.store.tables.merged import FIELD_SOURCES

WORK_ID = Column("work_id", "VARCHAR", "The permanent id that the editions of one text share")
_SET_ID = Column("set_id", "VARCHAR", "The record that its 461 points to, as written")
_TITLE = Column("title", "VARCHAR", "The title as shown to readers, with its set and volume")
_YEAR = Column("year", "INTEGER", "The year of publication, or the first of several")
_LANGUAGE = Column("language", "VARCHAR", "The language of the text, ISO 639-2/B")
_ISBNS = Column("isbns", "VARCHAR[]", "Its ISBNs with a right check digit, each as 13 digits")
_RESPONSIBILITY = Column("responsibility", "VARCHAR", "The statement of responsibility: 200 $f and $g")

UNIMARC_BIBS = Table(
    "unimarc_bibs",
    "One row per live bibliographic record that has a title, converted to UNIMARC.",
    (
        LIBRARY,
        RECORD_ID,
        DIGEST,
        LEADER,
        FIELDS,
        Column("origins", "VARCHAR[]", "For each heading field, its TAG/OCCURRENCE in the source record"),
        Column("title_in", "VARCHAR", "For a record with no title, the id of the set that lends it one"),
    ),
)

BIB_REJECTS = Table(
    "bib_rejects",
    "One row per live raw bibliographic record that is left out of the catalogue.",
    (LIBRARY, RECORD_ID, Column("reason", "VARCHAR", "Why it was rejected")),
)

CLEANED_BIBS = Table(
    "cleaned_bibs",
    "One row per book, with its description normalised. A value that says nothing is null or left out. "
    "A key is lower-case words in Latin letters, without accents or punctuation.",
    (
        LIBRARY,
        RECORD_ID,
        DIGEST,
        _TITLE,
        Column("title_key", "VARCHAR", "The title proper; for a volume, its set's if the record gives it"),
        Column("subtitle_key", "VARCHAR", "Other title information"),
        Column("part_key", "VARCHAR", "The title of this volume or part"),
        Column("uniform_key", "VARCHAR", "The uniform or original title"),
        Column("title_words", "VARCHAR[]", "The distinct telling words of the title, subtitle and part"),
        Column("volume", "VARCHAR", "The numbers of the volume and part, such as 2 or 2 4"),
        _SET_ID,
        _RESPONSIBILITY,
        Column("responsibility_words", "VARCHAR[]", "Its telling words"),
        Column("author", "VARCHAR", "The key of the main entry: a surname, or a body's name"),
        Column("author_initial", "VARCHAR", "The first letter of the key of that person's forename"),
        Column("names", "VARCHAR[]", "Such keys for all who are responsible for it"),
        _YEAR,
        Column("years", "INTEGER[]", "Every year in its imprint: of printing, copyright, completion"),
        Column("year_uncertain", "BOOLEAN", "The year is questioned, approximate or the start of a span"),
        Column("coded_year", "INTEGER", "The first date of field 100"),
        Column("edition", "INTEGER", "The number of the edition"),
        Column("edition_words", "VARCHAR[]", "What else the edition statement says, such as rev"),
        Column("places", "VARCHAR[]", "The keys of the places of publication, abbreviations spelt out"),
        Column("publisher_words", "VARCHAR[]", "The telling words of the publishers' names"),
        Column("pages", "INTEGER", "The length of the longest run of pages"),
        Column("pagination", "INTEGER[]", "The last numbers of all numbered runs of pages"),
        Column("volumes", "INTEGER", "How many volumes it describes, if not one; 0 while incomplete"),
        Column("height", "INTEGER", "In centimetres"),
        Column("series_key", "VARCHAR", "The series, or for an article the publication that holds it"),
        Column("series_numbers", "VARCHAR[]", "Its numbers there"),
        Column("medium", "VARCHAR", "text, electronic, microform, braille, music, map, sound, video, other"),
        Column("level", "VARCHAR", "monograph, serial or article"),
        _ISBNS,
        Column("eans", "VARCHAR[]", "Its ISMNs and the EANs that are no ISBNs, each as 13 digits"),
        _LANGUAGE,
        Column("subjects", "VARCHAR[]", "The keys of its subject headings, without their subdivisions"),
        Column("classification", "VARCHAR[]", "Class numbers as SCHEME:NUMBER, such as udc:821.161.2"),
        LEADER,
        FIELDS,
    ),
)

BIB_NAMES = Table(
    "bib_names",
    "One row per field of a book that names a person, and per other field that links to an authority record.",
    (
        LIBRARY,
        RECORD_ID,
        FIELD_INDEX,
        TAG,
        Column("source_tag", "VARCHAR", "The field's tag in the source record"),
        Column("occurrence", "INTEGER", "Its number among the source record's fields with that tag, from 1"),
        Column("link", "VARCHAR", "The first of its links, or null"),
        Column("links", "VARCHAR[]", "Its links as written: $9 first, then $3 (MARC 21 $0)"),
        Column("personal", "BOOLEAN", "It is a 600 or 70X; other fields have a heading but no parts"),
        Column("relators", "VARCHAR[]", "The UNIMARC relator codes, such as 070 for an author"),
        *CLEANED.columns[CLEANED.columns.index(TAG) + 1 :],
    ),
)

BIB_CLUSTERS = Table(
    "bib_clusters",
    "One row per book, with the union id that it shares with other records of the same edition.",
    (LIBRARY, RECORD_ID, UNION_ID, WORK_ID),
)

BIB_SCORED_PAIRS = Table(
    "bib_scored_pairs",
    "One row per pair of books that is alike enough to be worth explaining.",
    SCORED_PAIRS.columns,
)

BIB_REVIEW_PAIRS = Table(
    "bib_review_pairs",
    "One row per doubtful pair of clusters of books, named by its most alike records.",
    REVIEW_PAIRS.columns,
)

UNION_CATALOG = Table(
    "union_catalog",
    "One row per edition: the consolidated record, with every library that holds it.",
    (
        UNION_ID,
        WORK_ID,
        DIGEST,
        _TITLE,
        _RESPONSIBILITY,
        _YEAR,
        _LANGUAGE,
        _ISBNS,
        Column("base_record", "VARCHAR", "The LIBRARY:RECORD_ID with the best quality index"),
        Column("libraries", "VARCHAR[]", "The libraries that hold it"),
        LEADER,
        FIELDS,
        FIELD_SOURCES,
    ),
)

"""Which authority records are one person, and why."""

from concat_assets.store.table import LIBRARY, RECORD_ID, UNION_ID, Column, Table

PAIR = (
    Column("library_a", "VARCHAR", "The first record's library"),
    Column("record_id_a", "VARCHAR", "The first record; it sorts before the second"),
    Column("library_b", "VARCHAR", "The second record's library"),
    Column("record_id_b", "VARCHAR", "The second record"),
)
PROBABILITY = Column("probability", "DOUBLE", "That the two are the same")
REASON = Column("reason", "VARCHAR", "Why, in plain words")
EVIDENCE = Column(
    "evidence",
    "STRUCT(comparison VARCHAR, finding VARCHAR, weight DOUBLE)[]",
    "What each comparison found and its weight in bits; with the prior they add up to the match weight",
)

CLUSTERS = Table(
    "clusters",
    "One row per live authority record, with the union id that it shares with the same person's others.",
    (
        LIBRARY,
        RECORD_ID,
        UNION_ID,
        Column("names_swapped", "BOOLEAN", "The rest of the cluster shows its surname and forenames swapped"),
    ),
)

SCORED_PAIRS = Table(
    "scored_pairs",
    "One row per pair of authority records that is alike enough to be worth explaining.",
    (
        *PAIR,
        PROBABILITY,
        Column("outcome", "VARCHAR", "same, different or review"),
        Column("joins", "BOOLEAN", "This is one of the links that built the cluster"),
        REASON,
        EVIDENCE,
    ),
)

REVIEW_PAIRS = Table(
    "review_pairs",
    "One row per doubtful pair of clusters, named by its most alike records.",
    (*PAIR, PROBABILITY, Column("rank", "INTEGER", "From 1, the most useful to decide"), REASON),
)

_RECORD = Column("record", "INTEGER", "The record's number in this clustering")

COMPARED_RECORDS = Table(
    "compared_records",
    "One row per person's authority record, with all that matching compares besides the names.",
    (
        _RECORD,
        LIBRARY,
        RECORD_ID,
        Column("digest", "UBIGINT", "Changes when its headings, or the code that makes their forms, change"),
        Column("gender", "VARCHAR", "As stated, or as a forename and patronymic show"),
        Column("undifferentiated", "BOOLEAN", "The record says that it stands for several people"),
        Column("birth", "INTEGER", "The year of birth"),
        Column("death", "INTEGER", "The year of death"),
        Column("birth_slack", "INTEGER", "By how many years the birth may be out"),
        Column("death_slack", "INTEGER", "By how many years the death may be out"),
        Column("alive_from", "INTEGER", "The earliest year in which the person can have lived"),
        Column("alive_to", "INTEGER", "The latest"),
        Column("numeral", "VARCHAR", "Of a monarch or pope"),
        Column("generation", "VARCHAR", "elder or younger, where a qualifier says so"),
        Column("spirit", "BOOLEAN", "A qualifier says that it is a dead person's spirit"),
        Column("identifiers", "VARCHAR[]", "Each as SCHEME:VALUE"),
        Column("schemes", "VARCHAR[]", "The schemes of those"),
        Column("number", "VARCHAR", "The digits that end the record's id, which a borrowed record keeps"),
        Column("books", "INTEGER", "How many books link to it"),
        Column("first_book", "INTEGER", "The year of the earliest"),
        Column("last_book", "INTEGER", "The year of the latest"),
        Column("contested", "BOOLEAN", "A library keeps several documented records under this full name"),
        Column("topics", "VARCHAR[]", "The telling stems in its qualifiers, notes, titles and subjects"),
        Column("titles", "VARCHAR[]", "Those titles of its books that few other records have"),
        Column("coauthors", "VARCHAR[]", "Likewise, their co-authors"),
        Column("subjects", "VARCHAR[]", "Likewise, their subjects"),
        Column("classification", "VARCHAR[]", "Likewise, the first three places of their class numbers"),
    ),
)


def _forename_columns(place: str) -> tuple[Column, ...]:
    return (
        Column(place, "VARCHAR", f"The {place} forename, patronymic or initial, in lower case"),
        Column(f"{place}_sound", "VARCHAR", "Its sound in this reading; null for an initial"),
        Column(f"{place}_family", "VARCHAR", "The known name of which it is a form or translation"),
        Column(f"{place}_start", "VARCHAR", "The wide class of its initial"),
        Column(f"{place}_letter", "BIGINT", "Its initial, as a bit"),
        Column(f"{place}_usual", "BIGINT", "The initials that it usually has in other languages, as bits"),
        Column(f"{place}_possible", "BIGINT", "All the initials that it may have, as bits"),
    )


NAME_FORMS = Table(
    "name_forms",
    "One row per personal heading, arrangement of its words, and way in which they may sound.",
    (
        Column("form", "INTEGER", "The row's number"),
        Column("name", "INTEGER", "Shared by the readings of one arrangement"),
        _RECORD,
        Column("variant", "BOOLEAN", "It comes from another heading than the main one"),
        Column("minor", "BOOLEAN", "It comes after the record's first few headings"),
        Column("spelling", "VARCHAR", "The heading's script or, if that is Cyrillic, its language"),
        Column("arrangement", "TINYINT", "0 as entered, 1 under a part of the name, 2 swapped"),
        Column("reading", "TINYINT", "0 as a romanisation, then by the spelling rules of other languages"),
        Column("surname", "VARCHAR", "As one lower-case word"),
        Column("surname_sound", "VARCHAR", "Its sound in this reading"),
        Column("surname_skeleton", "VARCHAR", "The classes of its consonants"),
        Column("surname_soundex", "VARCHAR", "The Soundex code of its romanisation"),
        Column("surname_family", "VARCHAR", "The known forename that it is, if any"),
        Column("surname_letters", "VARCHAR", "Its letters in alphabetical order"),
        Column("surname_shared", "BOOLEAN", "Other people in the file bear it"),
        Column("surname_share", "DOUBLE", "The share of records in which other people bear it"),
        Column("masculine", "VARCHAR", "Its stem, if it ends like a man's surname"),
        Column("feminine", "VARCHAR", "Its stem, if it ends like a woman's"),
        *_forename_columns("first"),
        Column("first_name", "VARCHAR", "The Ukrainian form of the first forename, if it is a known one"),
        Column("first_sounds", "VARCHAR[]", "The sounds of the first forename in all readings"),
        Column("first_skeleton", "VARCHAR", "The classes of the first forename's consonants"),
        Column("first_share", "DOUBLE", "The share of records in which other people bear that forename"),
        *_forename_columns("second"),
        Column("second_father", "VARCHAR", "The father's name, if the second word is a patronymic"),
        Column("gender", "VARCHAR", "Where the forename and the patronymic agree on it"),
        Column("later", "VARCHAR[]", "The sounds of all forenames but the first"),
        Column(
            "signature", "UBIGINT", "Changes with anything that decides which other forms are its candidates"
        ),
    ),
)

CANDIDATE_PAIRS = Table(
    "candidate_pairs",
    "One row per pair of name forms that were worth scoring. The next build finds only those that changed.",
    (
        Column("form_l", "INTEGER", "A form of the earlier record"),
        Column("form_r", "INTEGER", "One of the later"),
    ),
)

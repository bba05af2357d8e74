"""Authority records after cleaning, and what cleaning did to them."""

from concat_assets.store.table import DIGEST, ENTITY_TYPE, FIELDS, LEADER, LIBRARY, RECORD_ID, Column, Table

FIELD_INDEX = Column("field_index", "INTEGER", "The field's place in the record's fields, from 0")
TAG = Column("tag", "VARCHAR", "The UNIMARC tag")

CLEANED_RECORDS = Table(
    "cleaned_records",
    "One row per live authority record, mended.",
    (
        LIBRARY,
        RECORD_ID,
        DIGEST,
        ENTITY_TYPE,
        Column("heading", "VARCHAR", "The first 2XX as shown to readers"),
        Column("language", "VARCHAR", "The language of that heading, ISO 639-2/B"),
        Column("gender", "VARCHAR", "female or male where 120 says so"),
        Column("undifferentiated", "BOOLEAN", "The record says that it stands for several people"),
        Column("malformed", "BOOLEAN", "Its heading was or still is too damaged to head a union record"),
        LEADER,
        FIELDS,
    ),
)

CLEANED = Table(
    "cleaned",
    "One row per personal heading (200, 400, 500, 700) of a person's record, split into its parts.",
    (
        LIBRARY,
        RECORD_ID,
        FIELD_INDEX,
        TAG,
        Column("heading", "VARCHAR", "The whole heading as shown to readers"),
        Column("entry_element", "VARCHAR", "The surname, or the name of someone entered under a forename"),
        Column("forenames", "VARCHAR", "Forenames and patronymic as fully as known; may include initials"),
        Column("initials", "VARCHAR", "Such as Т. Г. or Ж.-П."),
        Column("numeral", "VARCHAR", "In Latin capitals, such as XII"),
        Column("qualifiers", "VARCHAR[]", "Titles, epithets and other additions"),
        Column("under_surname", "BOOLEAN", "False for a name in direct order"),
        Column("birth_year", "INTEGER", "Negative before the common era"),
        Column("death_year", "INTEGER", "Negative before the common era"),
        Column("birth_uncertain", "BOOLEAN", "The birth year is approximate or questioned"),
        Column("death_uncertain", "BOOLEAN", "The death year is approximate or questioned"),
        Column("active_from", "INTEGER", "The start of a century or of years of activity, if given instead"),
        Column("active_to", "INTEGER", "Their end"),
        Column("language", "VARCHAR", "ISO 639-2/B"),
        Column("language_certain", "BOOLEAN", "Its letters or an outside source confirm the language"),
        Column("script", "VARCHAR", "The UNIMARC code: ba Latin, ca Cyrillic and so on"),
    ),
)

CLEANING_CHANGES = Table(
    "cleaning_changes",
    "One row per change that a named rule made to a field.",
    (
        LIBRARY,
        RECORD_ID,
        FIELD_INDEX,
        TAG,
        Column("step", "INTEGER", "The order of the changes within the record"),
        Column("rule", "VARCHAR", "The rule's name"),
        Column("before", "VARCHAR", "The field before the change"),
        Column("after", "VARCHAR", "The field after it"),
    ),
)

DEFECTS = Table(
    "defects",
    "One row per fault in a record that could not be mended safely.",
    (
        LIBRARY,
        RECORD_ID,
        FIELD_INDEX,
        TAG,
        Column("rule", "VARCHAR", "The name of the rule that found it"),
        Column("field", "VARCHAR", "The field as it stands, without $7 and $8"),
        Column("message", "VARCHAR", "What is wrong"),
    ),
)

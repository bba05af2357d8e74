"""What ties books to authority records."""

from concat_assets.store.table import LIBRARY, RECORD_ID, Column, Table, View

AUTHORITY_USAGE = Table(
    "authority_usage",
    "One row per authority record that its library's books link to.",
    (LIBRARY, RECORD_ID, Column("books", "INTEGER", "How many books link to it")),
)

PUBLISHED_AUTHORITIES = View(
    "published_authorities",
    "One row per record of the union file as it is exported and served.",
    "FROM merged_union_file",
)

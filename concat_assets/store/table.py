"""How a table is declared. The declaration serves DuckDB, Dagster's metadata and the manual."""

from dataclasses import dataclass
from typing import NamedTuple

from concat_assets.marc.columns import FIELDS_SQL_TYPE


class Column(NamedTuple):
    name: str
    sql_type: str
    description: str


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    """Says what a row is."""
    columns: tuple[Column, ...]
    kept: bool = False
    """Cannot be recomputed, so its columns change only through a migration.

    Other tables are emptied when any table's columns change, and the next build fills them.
    """

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]


@dataclass(frozen=True)
class View:
    """A named query over tables. It may not read another view."""

    name: str
    description: str
    sql: str


LIBRARY = Column("library", "VARCHAR", "The library's id in the settings")
RECORD_ID = Column("record_id", "VARCHAR", "The source record's 001")
UNION_ID = Column("union_id", "VARCHAR", "The permanent id in the union file or catalogue")
LEADER = Column("leader", "VARCHAR", "The UNIMARC leader")
FIELDS = Column("fields", FIELDS_SQL_TYPE, "The UNIMARC fields in their order")
DIGEST = Column("digest", "VARCHAR", "Changes when the input row, the stage's code or its settings change")
ENTITY_TYPE = Column("entity_type", "VARCHAR", "UNIMARC leader/09, from the heading's tag: a is a person")

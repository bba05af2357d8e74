"""What a reader or a harvester gives for each record that it meets."""

from typing import Literal, NamedTuple

from concat_assets.marc.record import Record

Format = Literal["unimarc", "marc21", "irbis"]
Kind = Literal["authorities", "bibs"]
Syntax = Literal["iso2709", "marcxml", "marc-in-json", "mnemonic", "irbis", "dublin-core"]


class RawRecord(NamedTuple):
    """A record's bytes as they came, with all that is needed to read them again."""

    source: str
    """The file, or the server's address without secrets."""
    position: int
    """Counted from 1 within the source."""
    data: bytes
    syntax: Syntax
    encoding: str
    record: Record
    notes: tuple[str, ...] = ()
    """What had to be put right to read it, such as an encoding other than the declared one."""


class BrokenRecord(NamedTuple):
    source: str
    position: int
    data: bytes
    reason: str
    record_id: str = ""
    """Its 001, where that much can be read."""

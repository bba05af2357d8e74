"""[libraries.ID]"""

import re
from typing import Self

from pydantic import Field, field_validator, model_validator

from concat_assets.config.section import Section
from concat_assets.config.sources import Source
from concat_assets.marc.raw import Format, Kind

NIGHTLY = "0 2 * * *"
_CRON_RANGES = ((0, 59), (0, 23), (1, 31), (1, 12), (0, 7))


class Library(Section):
    format: Format
    authorities: Source | None = None
    bibs: Source | None = None
    name: str = ""
    priority: int = Field(0, ge=-1_000_000, le=1_000_000)
    """Where libraries disagree, the higher number wins."""
    language: str = Field("ukr", pattern=r"^[a-z]{3}$")
    """The language of cataloguing of records that state none."""
    schedule: str = NIGHTLY
    """When the daemon harvests it: a cron line in UTC, or "off"."""
    allow_push: bool = False
    """`concat push --apply` may write to its Koha."""

    @field_validator("schedule")
    @classmethod
    def _is_cron(cls, line: str) -> str:
        parts = line.split()
        if line != "off" and not (len(parts) == 5 and all(map(_is_cron_part, parts, _CRON_RANGES))):
            raise ValueError('must be "off" or a cron line of numbers, such as "0 2 * * *" for 02:00 UTC')
        return " ".join(parts)

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if not (self.authorities or self.bibs):
            raise ValueError('needs "authorities", "bibs" or both')
        return self

    def source(self, kind: Kind) -> Source | None:
        return self.authorities if kind == "authorities" else self.bibs


def _is_cron_part(part: str, limits: tuple[int, int]) -> bool:
    for item in part.split(","):
        match = re.fullmatch(r"(?:\*|([0-9]{1,2})(?:-([0-9]{1,2}))?)(?:/[1-9][0-9]?)?", item)
        numbers = [limits[0], *map(int, filter(None, match.groups() if match else ())), limits[1]]
        if not match or numbers != sorted(numbers):
            return False
    return True

"""[libraries.ID]"""

from typing import Self

from pydantic import Field, model_validator

from concat_assets.config.section import Section
from concat_assets.config.sources import Source
from concat_assets.marc.raw import Format, Kind


class Library(Section):
    format: Format
    authorities: Source | None = None
    bibs: Source | None = None
    name: str = ""
    priority: int = 0
    """Where libraries disagree, the higher number wins."""
    language: str = Field("ukr", pattern=r"^[a-z]{3}$")
    """The language of cataloguing of records that state none."""

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if not (self.authorities or self.bibs):
            raise ValueError('needs "authorities", "bibs" or both')
        return self

    def source(self, kind: Kind) -> Source | None:
        return self.authorities if kind == "authorities" else self.bibs

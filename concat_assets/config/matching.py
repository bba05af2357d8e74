"""[matching]"""

from typing import Self

from pydantic import Field, model_validator

from concat_assets.config.section import Section


class Matching(Section):
    merge_threshold: float = Field(0.92, gt=0, le=1)
    review_threshold: float = Field(0.2, gt=0, le=1)
    spark: str | None = Field(None, min_length=1)
    """A Spark master, such as "local[*]", on which pairs are found and scored instead of on DuckDB."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if "review_threshold" in self.model_fields_set and self.review_threshold > self.merge_threshold:
            raise ValueError("review_threshold must not be above merge_threshold")
        return self

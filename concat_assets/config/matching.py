"""[matching]"""

from pydantic import Field

from concat_assets.config.section import Section


class Matching(Section):
    merge_threshold: float = Field(0.92, gt=0, le=1)
    review_threshold: float = Field(0.2, gt=0, le=1)

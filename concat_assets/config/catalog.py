"""[catalog]"""

from pydantic import Field

from concat_assets.config.section import Section


class Catalog(Section):
    merge_threshold: float = Field(0.5, gt=0, le=1)

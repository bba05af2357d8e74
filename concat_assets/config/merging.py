"""[merging]"""

from typing import Annotated, Literal

from pydantic import Field

from concat_assets.config.section import Section

FieldRule = Literal["priority", "distinct", "distinct_with_library", "longest", "fullest", "drop"]
FieldRules = dict[Annotated[str, Field(pattern=r"^[0-9][0-9X]{2}$")], FieldRule]
"""By tag; X stands for any digit, and the most exact pattern wins."""


class Merging(Section):
    agency: str = Field("Concat", min_length=1, max_length=100)
    """The consortium's name or code, for 801."""
    authorities: FieldRules = Field(default_factory=dict)
    bibs: FieldRules = Field(default_factory=dict)
    omit_unused: bool = False
    """Leaves out of the union file the entities that no book names."""

"""[catalog]"""

from pydantic import Field, field_validator

from concat_assets.config.section import Section, Url


class Catalog(Section):
    merge_threshold: float = Field(0.5, gt=0, le=1)
    """The probability at which two records are one book."""
    record_urls: dict[str, Url] = Field(default_factory=dict)
    """By library, the address of a book's page in its own catalogue. {id} stands for the record's 001."""

    @field_validator("record_urls")
    @classmethod
    def _have_a_place_for_the_id(cls, urls: dict[str, str]) -> dict[str, str]:
        for library, url in urls.items():
            if "{id}" not in url:
                raise ValueError(f"the address for {library} needs {{id}} where the record's id goes")
        return urls

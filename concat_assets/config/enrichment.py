"""[enrichment]: without this table no outside service is asked."""

from typing import Annotated

from pydantic import AfterValidator, Field

from concat_assets.config.section import Section, Url


def _fit_for_a_header(contact: str) -> str:
    if not (contact.isascii() and contact.isprintable() and ("@" in contact or "://" in contact)):
        raise ValueError("must be an e-mail or web address in ASCII, where the services can reach you")
    return contact


class Enrichment(Section):
    contact: Annotated[str, Field(max_length=200), AfterValidator(_fit_for_a_header)]
    isni_url: Url = "https://isni.oclc.org/sru/"
    wikidata_url: Url = "https://query.wikidata.org/sparql"
    viaf_url: Url | None = None
    """VIAF is asked only when this is set."""
    pause: float | None = Field(None, ge=0, le=3600)
    """Seconds between requests. Unset, each service gets the pause that it is known to need."""
    max_age_days: int = Field(180, ge=1, le=36_500)
    isni_per_day: int = Field(900, ge=0)
    """Records. ISNI has been seen to block an address after 924."""
    viaf_per_day: int = Field(100, ge=0)
    """Requests."""
    searches_per_day: int = Field(10_000, ge=0)
    """Names searched for in Wikidata. 0 turns searching off, in ISNI too."""
    languages: tuple[Annotated[str, Field(pattern=r"^[a-z]{3}$")], ...] = ("ukr", "rus", "eng")
    """The languages of the headings and Wikipedia links that are added."""

    @property
    def name_languages(self) -> list[str]:
        """Names in these are compared with the headings."""
        return sorted({*self.languages, "ukr", "rus", "eng"})

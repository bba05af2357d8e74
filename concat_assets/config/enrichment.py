"""[enrichment]: without this table no outside service is asked."""

from concat_assets.config.section import Section


class Enrichment(Section):
    contact: str

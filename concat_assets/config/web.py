"""[web]"""

from concat_assets.config.section import Section, Url


class Web(Section):
    url: Url = "http://127.0.0.1:8000"
    """Where users reach `concat serve`, for the links that lead to it."""
    dagster_url: Url = "http://127.0.0.1:3000"
    """Where they reach `concat ui`, for the links from a record to its runs."""
    contact: str | None = None
    """An e-mail address, which OAI-PMH shows to everyone as the administrator's."""

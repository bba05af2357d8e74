"""[web]"""

from concat_assets.config.section import Section, Url


class Web(Section):
    url: Url = "http://127.0.0.1:8000"
    """Where users reach `concat serve`, for the links that lead to it."""

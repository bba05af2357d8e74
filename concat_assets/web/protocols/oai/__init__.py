"""/oai: OAI-PMH 2.0."""

from concat_assets.web.protocols.oai.verbs import router

__all__ = ["router"]

"""/sru: SRU 1.1, 1.2 and 2.0."""

from concat_assets.web.protocols.sru.routes import router

__all__ = ["router"]

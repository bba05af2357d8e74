"""/reconcile: the Reconciliation Service API 0.2, which OpenRefine speaks."""

from concat_assets.web.protocols.reconcile.routes import router

__all__ = ["router"]

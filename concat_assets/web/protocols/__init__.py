"""Protocols for other systems. The `router` of each module or package here is served."""

"""Exports and the read-only snapshot."""

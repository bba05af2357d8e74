"""Seeded libraries of any size, whose records' identities are known."""

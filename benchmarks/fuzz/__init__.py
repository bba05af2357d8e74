"""Fuzzes the parsers that Concat has of its own. Each module declares its TARGETS."""

"""The concat command."""

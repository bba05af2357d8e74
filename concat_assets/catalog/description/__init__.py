"""A book's description, read into values that can be compared."""

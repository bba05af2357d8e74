"""Books and authority records: evidence, relinking, linking by name and provisional records."""

"""Keys under which one name meets itself across scripts, languages and romanisations."""

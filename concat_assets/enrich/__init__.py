"""Verifies records against ISNI, Wikidata and VIAF, and adds what these know."""

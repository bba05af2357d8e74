"""Identifiers, and their verification against ISNI, Wikidata and VIAF."""

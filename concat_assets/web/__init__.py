"""`concat serve`: pages for readers and cataloguers, and the protocols, over the published build."""

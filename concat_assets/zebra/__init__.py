"""Z39.50: a Zebra server over the published records."""

"""Union records made from the records of a cluster."""

"""One union record from the records of one edition."""

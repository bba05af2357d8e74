"""Reading, writing and converting MARC records."""

"""Concat: one union authority file and catalogue from the records of many libraries."""

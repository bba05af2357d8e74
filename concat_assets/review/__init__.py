"""Cataloguers' decisions that come from the command line or a spreadsheet."""

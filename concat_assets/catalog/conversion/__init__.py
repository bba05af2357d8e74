"""Books of any format to UNIMARC."""

"""How a link ($3, $9, $0) is compared with the 001 that it points to."""

import polars as pl


def link_key(text: pl.Expr) -> pl.Expr:
    """One key for the spellings of an id.

    It ignores case, separators, an agency in brackets, the start of a URL, and BnF's prefix and check digit.
    """
    return (
        text.str.to_uppercase()
        .str.replace(r"^\s*(\([^)]*\)|HTTPS?://\S*/)", "")
        .str.replace(r"^(?:FRBNF|CB)(\d{8})\w?$", "${1}")
        .str.replace_all(r"[\W_]+", "")
    )

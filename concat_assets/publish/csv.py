"""CSV that is safe to open in a spreadsheet."""

from pathlib import Path

import polars as pl
import polars.selectors as cs

# A spreadsheet runs a cell that starts like this as a formula, unless the cell is a plain number.
_FORMULA = r"^\s*[=+\-@＝＋－＠]|^[\t\r]"
_NUMBER = r"^[+-]?\d+$"


def write_csv(frame: pl.DataFrame, path: Path, bom: bool = False) -> None:
    """UTF-8 with a header. `bom` is for files meant for Excel, which needs it to show Cyrillic."""
    text = cs.string().as_expr()
    risky = text.str.contains(_FORMULA) & ~text.str.contains(_NUMBER)
    path.parent.mkdir(parents=True, exist_ok=True)
    frame.with_columns(pl.when(risky).then("'" + text).otherwise(text).name.keep()).write_csv(
        path, include_bom=bom
    )

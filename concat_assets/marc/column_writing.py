"""Writes a whole frame of records at once. It gives the same bytes as writing.py, several times faster.

Only records with nothing to mend are written here. The rare others are handed to writing.py.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

import polars as pl

from concat_assets.marc.columns import record_columns, records_of
from concat_assets.marc.record import Record
from concat_assets.marc.writing import (
    ESCAPES,
    MAX_FIELD_BYTES,
    TooLongError,
    marcxml_line,
    to_iso2709,
    to_marcxml,
)

_part = pl.element().struct.field
_LEADER, _FIELDS = pl.col("leader"), pl.col("fields")
_IS_CONTROL = _part("indicators") == ""
_BASE_ADDRESS = 25 + 12 * _FIELDS.list.len()
_RECORD_SIZE = _BASE_ADDRESS + pl.col("body").str.len_bytes() + 1
_CONTROL_CHARACTER = r"[\x00-\x1f\x{fffe}\x{ffff}]"


def as_marcxml_and_iso2709(records: pl.DataFrame) -> tuple[bytes, bytes]:
    """From `leader` and `fields`. The first goes between MARCXML_START and MARCXML_END."""
    written = _written(records)
    odd = written["is_sound"].not_().arg_true()
    others = dict(zip(odd, records_of(records[odd]), strict=True))
    lines = written["xml"] + "\n"
    return _joined(lines, others, marcxml_line), _joined(written["iso2709"], others, to_iso2709)


def written_apart(records: Sequence[Record]) -> tuple[list[str], list[bytes | None]]:
    """Each as a MARCXML element, and as ISO 2709 unless it is too long for that."""
    written = _written(pl.DataFrame(record_columns(records)))
    documents, binaries = written["xml"].to_list(), written["iso2709"].cast(pl.Binary).to_list()
    for place in written["is_sound"].not_().arg_true():
        documents[place], binaries[place] = to_marcxml(records[place]), None
        with suppress(TooLongError):
            binaries[place] = to_iso2709(records[place])
    return documents, binaries


def _written(records: pl.DataFrame) -> pl.DataFrame:
    return (
        records.lazy()
        .with_columns(xml=_marcxml(), bodies=_FIELDS.list.eval(_iso2709_body()))
        .with_columns(body=pl.col("bodies").list.eval(_part("text")).list.join(""))
        .select("xml", iso2709=_iso2709(), is_sound=_is_sound())
        .collect()
    )


def _joined(written: pl.Series, others: dict[int, Record], write: Callable[[Record], bytes]) -> bytes:
    pieces = written.cast(pl.Binary).to_list()
    for place, record in others.items():
        pieces[place] = write(record)
    return b"".join(pieces)


def _is_sound() -> pl.Expr:
    codes = _part("subfields").list.eval(_part("code").str.contains("^[0-9A-Za-z]$")).list.all()
    field = _part("tag").str.contains("^[0-9A-Za-z]{3}$") & (
        _IS_CONTROL | (_part("indicators").str.contains("^[0-9A-Za-z #|]{2}$") & codes)
    )
    return (
        _FIELDS.list.eval(field).list.all()
        & _LEADER.str.contains("^[0-9A-Za-z #|]{24}$")
        & ~pl.col("xml").str.contains(_CONTROL_CHARACTER)
        # No field of so short a record can be too long.
        & (_RECORD_SIZE <= MAX_FIELD_BYTES)
    )


def _marcxml() -> pl.Expr:
    subfield = pl.format('<subfield code="{}">{}</subfield>', _part("code"), _escaped(_part("text")))
    control = pl.format('<controlfield tag="{}">{}</controlfield>', _part("tag"), _escaped(_part("value")))
    data = pl.format(
        '<datafield tag="{}" ind1="{}" ind2="{}">{}</datafield>',
        _part("tag"),
        _part("indicators").str.head(1),
        _part("indicators").str.tail(1),
        _part("subfields").list.eval(subfield).list.join(""),
    )
    fields = _FIELDS.list.eval(pl.when(_IS_CONTROL).then(control).otherwise(data)).list.join("")
    return pl.format("<record><leader>{}</leader>{}</record>", _LEADER, fields)


def _escaped(text: pl.Expr) -> pl.Expr:
    return text.str.replace_many({mark: escape for mark, escape in ESCAPES.items() if mark.isprintable()})


def _iso2709_body() -> pl.Expr:
    subfields = _part("subfields").list.eval(pl.format("\x1f{}{}", _part("code"), _part("text")))
    text = pl.when(_IS_CONTROL).then(_part("value")).otherwise(_part("indicators") + subfields.list.join(""))
    return pl.struct(tag=_part("tag"), text=text + "\x1e")


def _iso2709() -> pl.Expr:
    size = _part("text").str.len_bytes()
    entry = _part("tag") + _digits(size, 4) + _digits(size.cum_sum() - size, 5)
    return pl.format(
        "{}{}22{}{}450{}{}\x1e{}\x1d",
        _digits(_RECORD_SIZE, 5),
        _LEADER.str.slice(5, 5),
        _digits(_BASE_ADDRESS, 5),
        _LEADER.str.slice(17, 3),
        _LEADER.str.slice(23),
        pl.col("bodies").list.eval(entry).list.join(""),
        "body",
    )


def _digits(number: pl.Expr, count: int) -> pl.Expr:
    return number.cast(pl.String).str.zfill(count)

"""Records as the `leader` and nested `fields` columns of a table, and back.

Both ways go through flat Arrow arrays and offsets, which spares a dictionary per subfield.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, pairwise
from typing import Any

import polars as pl
import pyarrow as pa

from concat_assets.marc.record import Field, Record

FIELDS_SQL_TYPE = (
    "STRUCT(tag VARCHAR, indicators VARCHAR, subfields STRUCT(code VARCHAR, text VARCHAR)[], value VARCHAR)[]"
)


def record_columns(records: Sequence[Record]) -> dict[str, pl.Series]:
    """The two columns, to be spread into a frame beside the others."""
    return {
        "leader": pl.Series([record.leader for record in records], dtype=pl.String),
        "fields": fields_column([record.fields for record in records]),
    }


def records_of(frame: pl.DataFrame) -> list[Record]:
    return list(map(Record, frame["leader"].to_list(), fields_of(frame["fields"])))


def fields_column(rows: Sequence[Sequence[Field]]) -> pl.Series:
    fields = list(chain.from_iterable(rows))
    subfields = list(chain.from_iterable(field.subfields for field in fields))
    subfield_array = pa.StructArray.from_arrays(
        [_strings([code for code, _ in subfields]), _strings([text for _, text in subfields])],
        ["code", "text"],
    )
    field_array = pa.StructArray.from_arrays(
        [
            _strings([field.tag for field in fields]),
            _strings([field.indicators for field in fields]),
            _nest(subfield_array, (len(field.subfields) for field in fields)),
            _strings([field.value for field in fields]),
        ],
        ["tag", "indicators", "subfields", "value"],
    )
    return pl.Series("fields", _nest(field_array, map(len, rows)))


def fields_of(column: pl.Series) -> list[tuple[Field, ...]]:
    rows = column.rechunk().to_arrow()
    tags, indicators, subfield_lists, values = rows.flatten().flatten()
    codes, texts = subfield_lists.flatten().flatten()
    subfields = _split(tuple(zip(_list(codes), _list(texts), strict=True)), subfield_lists)
    return _split(tuple(map(Field, _list(tags), _list(indicators), subfields, _list(values))), rows)


def _strings(texts: list[str]) -> pa.Array:
    return pa.array(texts, pa.large_string())


def _nest(values: pa.Array, lengths: Iterable[int]) -> pa.Array:
    return pa.LargeListArray.from_arrays(pa.array(accumulate(lengths, initial=0), pa.int64()), values)


def _list(array: pa.Array) -> list[Any]:
    # Polars builds Python objects several times faster than Arrow's to_pylist.
    return pl.Series(array).to_list()


def _split(flat: tuple[Any, ...], lists: pa.Array) -> list[tuple[Any, ...]]:
    bounds = accumulate(_list(lists.value_lengths().fill_null(0)), initial=0)
    return [flat[start:end] for start, end in pairwise(bounds)]

"""Records as the `leader` and nested `fields` columns of a table, and back.

Both ways go through flat Arrow arrays and offsets, which spares a dictionary per subfield.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, pairwise
from typing import Any

import polars as pl
import pyarrow as pa

from concat_assets.marc.record import Field, Record, new_field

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
    subfield_lists = [field.subfields for field in fields]
    subfields = list(chain.from_iterable(subfield_lists))
    subfield_array = pa.StructArray.from_arrays(
        [_strings([code for code, _ in subfields]), _strings([text for _, text in subfields])],
        ["code", "text"],
    )
    field_array = pa.StructArray.from_arrays(
        [
            _strings([field.tag for field in fields]),
            _strings([field.indicators for field in fields]),
            nested(subfield_array, map(len, subfield_lists)),
            _strings([field.value for field in fields]),
        ],
        ["tag", "indicators", "subfields", "value"],
    )
    return pl.Series("fields", nested(field_array, map(len, rows)))


def fields_of(column: pl.Series) -> list[tuple[Field, ...]]:
    rows = column.rechunk().to_arrow()
    tags, indicators, subfield_lists, values = rows.flatten().flatten()
    codes, texts = subfield_lists.flatten().flatten()
    subfields = _split(tuple(zip(_list(codes), _list(texts), strict=True)), subfield_lists)
    parts = zip(_list(tags), _list(indicators), subfields, _list(values), strict=True)
    return _split(tuple(map(new_field, parts)), rows)


def string_lists(rows: Sequence[Sequence[str]]) -> pa.Array:
    return nested(_strings(list(chain.from_iterable(rows))), map(len, rows))


def nested(values: pa.Array, lengths: Iterable[int]) -> pa.Array:
    """The values divided into lists of these lengths."""
    offsets = pl.Series(list(accumulate(lengths, initial=0)), dtype=pl.Int64)
    return pa.LargeListArray.from_arrays(offsets.to_arrow(), values)


def _strings(texts: list[str]) -> pa.Array:
    # pa.array would import pandas into every worker.
    return pl.Series(texts, dtype=pl.String).to_arrow()


def _list(array: pa.Array) -> list[Any]:
    # Polars builds Python objects several times faster than Arrow's to_pylist.
    return pl.Series(array).to_list()


def _split(flat: tuple[Any, ...], lists: pa.Array) -> list[tuple[Any, ...]]:
    bounds = accumulate(_list(lists.value_lengths().fill_null(0)), initial=0)
    return [flat[start:end] for start, end in pairwise(bounds)]

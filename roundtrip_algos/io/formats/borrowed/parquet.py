"""Parquet tables, by PyArrow."""

from __future__ import annotations

import io
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from roundtrip_algos.io.formats.borrowed.library import borrowing


def parquet_rows(data: bytes) -> list[Sequence[Any]]:
    """Return the names of a Parquet table's columns, and then each of its rows."""
    with borrowing("pyarrow", "Parquet"):
        table = _table(data)
        # pandas stores its index last, where the ends of grouped edges would not be looked for.
        index = (table.schema.pandas_metadata or {}).get("index_columns", [])
        first = index if len(index) > 1 else []
        order = sorted(range(table.num_columns), key=lambda at: table.field(at).name not in first)
        if index == ["__index_level_0__"]:  # it only numbers the rows
            order = [at for at in order if table.field(at).name not in index]
        columns = (_values(table.column(at)) for at in order)
        return [[table.field(at).name for at in order], *zip(*columns, strict=True)]


def parquet_without(data: bytes, dropped: Sequence[int]) -> bytes:
    """Return a Parquet file less the ``dropped`` rows, counted as ``parquet_rows`` lists them."""
    import pyarrow.parquet

    table, file = _table(data), io.BytesIO()
    kept = [True] * table.num_rows
    for row in dropped:
        kept[row - 1] = False
    pyarrow.parquet.write_table(table.filter(pyarrow.array(kept, pyarrow.bool_())), file)
    return file.getvalue()


def _table(data: bytes) -> Any:
    import pyarrow.parquet

    return pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data)).read(use_threads=False)


def _values(column: Any) -> list[Any]:
    import pyarrow

    if pyarrow.types.is_temporal(column.type):
        with suppress(pyarrow.ArrowException):  # Python's own times hold no nanoseconds
            column = column.cast(pyarrow.string())
    return list(column.to_pylist())

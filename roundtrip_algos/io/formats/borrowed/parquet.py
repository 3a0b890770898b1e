"""Parquet tables, by PyArrow, with the index that pandas stores in them."""

from __future__ import annotations

import io
import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from roundtrip_algos.io.formats.borrowed.library import borrowing
from roundtrip_algos.io.unfolding import BYTES, CELLS, ROWS

_UNNAMED_INDEX = "__index_level_0__"
_AS_CSV = "save it as CSV"


def parquet_rows(data: bytes) -> list[Sequence[Any]]:
    """Return the names of a Parquet table's columns, and then each of its rows."""
    return parquet_content(data)[0]


def parquet_content(data: bytes) -> tuple[list[Sequence[Any]], str | None]:
    """Return ``parquet_rows``, and the name of the last column if that is the rows' index."""
    with borrowing("pyarrow", "Parquet"):
        table = _table(data)
        # pandas stores its index last, where the ends of grouped edges would not be looked for.
        index = [x for x in _index_of(table) if isinstance(x, str)]
        first = index if len(index) > 1 else []
        order = sorted(range(table.num_columns), key=lambda at: table.field(at).name not in first)
        names = [table.field(at).name for at in order]
        rows = zip(*(_values(table.column(at)) for at in order), strict=True)
        return [names, *rows], index[0] if index and index == names[-1:] else None


def parquet_without(data: bytes, dropped: Sequence[int]) -> bytes:
    """Return a Parquet file less the ``dropped`` rows, counted as ``parquet_rows`` lists them."""
    with borrowing("pyarrow", "Parquet"):
        import pyarrow.parquet

        table, file = _table(data), io.BytesIO()
        kept = [True] * table.num_rows
        for row in dropped:
            kept[row - 1] = False
        try:
            table = table.filter(pyarrow.array(kept, pyarrow.bool_()))
        except pyarrow.ArrowNotImplementedError:  # as for string_view; slices suit every type
            runs = zip([0, *dropped], [*dropped, table.num_rows + 1], strict=True)
            slices = [table.slice(after, before - after - 1) for after, before in runs]
            table = pyarrow.concat_tables(slices).combine_chunks()
        pyarrow.parquet.write_table(table, file)
    return file.getvalue()


def _table(data: bytes) -> Any:
    _check_unfolding(data)
    return _with_index_as_column(_file(data).read(use_threads=False))


def _file(data: bytes, **options: Any) -> Any:
    import pyarrow.parquet

    source = pyarrow.BufferReader(data)
    return pyarrow.parquet.ParquetFile(source, page_checksum_verification=True, **options)


def _check_unfolding(data: bytes) -> None:
    """Refuse a table that its encodings make far larger than the file, before it is built."""
    import pyarrow

    about = _file(data).metadata
    groups = map(about.row_group, range(about.num_row_groups))
    chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
    ROWS.check(about.num_rows, len(data), _AS_CSV)
    CELLS.check(sum(x.num_values for x in chunks), len(data), _AS_CSV)
    BYTES.check(sum(x.total_uncompressed_size for x in chunks), len(data), _AS_CSV)
    # A long text is stored once, however many rows have it.
    texts = [x for x in chunks if x.physical_type == "BYTE_ARRAY" and x.has_dictionary_page]
    paths = sorted({chunk.path_in_schema for chunk in texts})
    with suppress(pyarrow.ArrowException, OSError):  # a real fault recurs when it is read
        table = _file(data, read_dictionary=paths).read(paths, use_threads=False)
        length = sum(_text_length(chunk) for column in table.columns for chunk in column.chunks)
        BYTES.check(length, len(data), _AS_CSV)


def _text_length(array: Any) -> int:
    """Return the total length of the dictionary-encoded texts in an array, at any depth."""
    import pyarrow.compute

    if isinstance(array, pyarrow.DictionaryArray):
        lengths = pyarrow.compute.binary_length(array.dictionary).take(array.indices)
        return int(pyarrow.compute.sum(lengths).as_py() or 0)
    if isinstance(array, pyarrow.StructArray):
        return sum(map(_text_length, array.flatten()))
    return _text_length(array.values) if hasattr(array, "values") else 0


def _index_of(table: Any) -> list[Any]:
    return list((table.schema.pandas_metadata or {}).get("index_columns", []))


def _with_index_as_column(table: Any) -> Any:
    """Give each row its id, where pandas has stored them all as one range.

    An unnamed range from 0 is no index of the user's, and stays as it is.
    """
    import pyarrow

    match _index_of(table):
        case [{"kind": "range", "name": name, "start": start, "stop": stop, "step": step}]:
            ids = range(start, stop, step)
        case _:
            return table
    if len(ids) != table.num_rows or (name is None and ids == range(len(ids))):
        return table
    field = _UNNAMED_INDEX if name is None or str(name) in table.column_names else str(name)
    about = table.schema.pandas_metadata | {"index_columns": [field]}
    types = {"pandas_type": "int64", "numpy_type": "int64", "metadata": None}
    about["columns"].append({"name": name, "field_name": field, **types})
    table = table.append_column(field, pyarrow.array(ids, pyarrow.int64()))
    return table.replace_schema_metadata(table.schema.metadata | {b"pandas": json.dumps(about)})


def _values(column: Any) -> list[Any]:
    import pyarrow

    if pyarrow.types.is_temporal(column.type):
        with suppress(pyarrow.ArrowException):  # Python's own times hold no nanoseconds
            column = column.cast(pyarrow.string())
    return list(column.to_pylist())

"""Open a graph file as text that the readers can parse, even if it is a workbook or Parquet.

A binary table is converted to CSV in memory. So the detection of headers, the choice of columns and
the checks of weights are written once, for text tables, and apply to all three kinds alike.

Opening has two steps, because standard input can be read only once while the conversion depends on
options such as ``--sheet``. ``open_file`` reads the bytes, and ``OpenedFile.content`` gives the
text under the given options.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.formats.borrowed.parquet import parquet_content
from roundtrip_algos.io.formats.borrowed.workbook import sheet_rows
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.text.formulas import ErrorValue
from roundtrip_algos.io.text.lines import FilePath, Source, as_source
from roundtrip_algos.io.text.numbers import format_weight
from roundtrip_algos.io.text.packing import binary_table_format, read_unpacked
from roundtrip_algos.io.text.quoting import quote_cell


class Content(NamedTuple):
    """A file's text, the options by which to parse it, and the name of its sheet, if any."""

    source: Source
    options: ReadOptions
    sheet: str = ""


@dataclass(frozen=True)
class OpenedFile:
    """A file that has been read into memory and decompressed."""

    source: Source  # the decoded text, which is empty for a binary table
    binary: str | None  # "xlsx" or "parquet", or None for a text file
    data: bytes  # the content, which a text file keeps only with ``keep_data``

    def content(self, options: ReadOptions) -> Content:
        """Return the text to parse, with the options adjusted if it was converted to CSV."""
        if options.sheet is not None and self.binary != "xlsx":
            raise InputError("it is no Excel workbook; drop --sheet")
        if self.binary is None:
            return Content(self.source, options)
        if options.delimiter is not None:
            raise InputError("its cells need no separator; drop --delimiter")
        if self.binary == "xlsx":
            sheet, rows = sheet_rows(self.data, options.sheet)
        else:
            rows, index = parquet_content(self.data)
            sheet = ""
            options = replace(options, header=True, index=index)
        text = _as_csv(rows, options.decimal or ".")
        notes = [f"sheet {shown(sheet)}"] if sheet else []
        return Content(Source(text, ".csv", notes), replace(options, delimiter=","), sheet)


def open_file(path: FilePath, encoding: str | None, *, keep_data: bool = False) -> OpenedFile:
    data, suffix = read_unpacked(path)
    if binary := binary_table_format(data):
        return OpenedFile(Source("", suffix, []), binary, data)
    return OpenedFile(as_source(data, suffix, encoding), None, data if keep_data else b"")


def _as_csv(rows: list[Sequence[Any]], decimal_mark: str) -> str:
    """Return the rows as CSV, without any empty columns at the right."""
    lines = [[_as_csv_cell(value, decimal_mark) for value in row] for row in rows]
    width = max((at for line in lines for at, text in enumerate(line, 1) if text), default=0)
    return "".join(",".join(line[:width]) + "\n" for line in lines)


def _as_csv_cell(value: Any, decimal_mark: str) -> str:
    if value is None:
        return ""
    if type(value) in (int, ErrorValue):
        return str(value)  # An error value stays unquoted, so that the reader refuses it.
    if value != value:  # NaN stands for a missing value.
        return ""
    if isinstance(value, float | Decimal):
        text = format_weight(value) if isinstance(value, float) else str(value)
        return text if decimal_mark == "." else quote_cell(text.replace(".", decimal_mark))
    text = value.hex() if isinstance(value, bytes) else str(value)
    # As in any table, the blanks around a cell are not part of it.
    text = text.strip().replace("\r\n", "\n").replace("\r", "\n")
    return quote_cell(text) if text else ""

"""Read a table of edges from an Excel workbook (.xlsx), and copy a workbook without some rows.

Reading picks the sheet with the edges and returns its cells, which are then treated like a CSV
file. A formula counts as the value that was saved with it. Copying serves ``--keep-data``. It keeps
the other sheets and the formatting, and refuses a workbook in which anything would be lost or
misplaced.

openpyxl does the parsing. Some of its private parts are used, where the public ones would be very
slow on a sparse sheet or would lose data; each such place says why. Sizes are checked before the
cells are built, since a tiny file can describe a huge sheet.
"""

from __future__ import annotations

import io
import warnings
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from typing import Any, NamedTuple

from roundtrip_algos.io.errors import InputError, listed, shown
from roundtrip_algos.io.formats.borrowed.library import borrowing
from roundtrip_algos.io.formats.borrowed.workbook_parts import (
    cells_in_ranges,
    lost_parts,
    ranges_reaching,
)
from roundtrip_algos.io.table.columns import named_end_columns
from roundtrip_algos.io.table.error_values import column_letters
from roundtrip_algos.io.text.formulas import ERROR_VALUE, UNSAVED_FORMULA, ErrorValue
from roundtrip_algos.io.unfolding import BYTES, CELLS

_TOP_ROWS = 25  # how far down a sheet its header is looked for
# openpyxl is slow to make a merged or linked cell, so each counts as this many toward the limit.
_RANGE_CELL_COST = 10
_FORMAT = "an Excel workbook"


class _Cell(NamedTuple):
    """A cell that has a value. Rows and columns count from 1."""

    row: int
    column: int
    value: Any

    @property
    def name(self) -> str:
        return f"{column_letters(self.column - 1)}{self.row}"


def sheet_rows(data: bytes, sheet: str | None) -> tuple[str, list[Sequence[Any]]]:
    """Return the name of the sheet with the edges, and its rows from the first."""
    with borrowing("openpyxl", _FORMAT):
        chosen = _choose_sheet(_open_sheets(data), sheet)
        cells = list(_cells(chosen))
    if not cells:
        return chosen.title, []
    height = max(cell.row for cell in cells)
    width = max(cell.column for cell in cells)
    farthest = max(cells, key=lambda cell: cell.row * cell.column)
    CELLS.check(height * width, len(data), f"clear the far ones, such as {farthest.name}")
    length = sum(len(x.value) for x in cells if isinstance(x.value, str))
    BYTES.check(length, len(data), "save it as CSV")
    rows: list[Any] = [[None] * width for _ in range(height)]
    for row, column, value in cells:
        rows[row - 1][column - 1] = value
    return chosen.title, rows


def workbook_without(data: bytes, sheet: str, dropped: Sequence[int]) -> bytes:
    """Return the workbook less the ``dropped`` rows of one sheet, counted from 0.

    Formulas become their values. Anything else stays with its row, or the workbook is refused.
    """
    with borrowing("openpyxl", _FORMAT):
        import openpyxl

        _refuse_any(lost_parts(data))
        cells = (cell for each in _open_sheets(data) for cell in _cells(each))
        _refuse_any(f"the formula in {x.name}" for x in cells if x.value is UNSAVED_FORMULA)
        CELLS.check(_RANGE_CELL_COST * cells_in_ranges(data), len(data), "write .csv")
        with warnings.catch_warnings(record=True, action="always") as caught:
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, rich_text=True)
        # openpyxl warns about whatever it drops. Its warning about a default style is harmless.
        losses = (str(x.message) for x in caught if "default" not in str(x.message))
        _refuse_any(f"all of it (openpyxl says: {loss[:200]})" for loss in losses)
        if dropped:
            _refuse_any(ranges_reaching(book[sheet], dropped[0] + 1))
            _remove_rows(book[sheet], [row + 1 for row in dropped])
        _keep_all_digits(book)
        file = io.BytesIO()
        book.save(file)
    return file.getvalue()


def _refuse_any(losses: Iterable[str]) -> None:
    """Refuse to copy the workbook if there is any loss, and name the first."""
    loss = next(iter(losses), None)
    if loss is not None:
        raise InputError(f"--keep-data cannot keep {loss}; write .csv, which has the cells alone")


def _keep_all_digits(book: Any) -> None:
    """Store each number as its exact text, since openpyxl would write only 16 digits of it."""
    for sheet in book.worksheets:
        for cell in sheet._cells.values():
            if type(cell.value) in (int, float):
                cell._value = repr(cell.value)


def _remove_rows(sheet: Any, dropped: list[int]) -> None:
    """Remove rows, and move up the cells, links, heights and visibility of those below.

    openpyxl's ``delete_rows`` moves the cells alone, and visits the empty ones too.
    """
    gone = set(dropped)
    cells = [cell for cell in sheet._cells.values() if cell.row not in gone]
    for cell in cells:
        cell.row -= bisect_left(dropped, cell.row)
        if cell.hyperlink:
            cell.hyperlink.ref = cell.coordinate
    sheet._cells = {(cell.row, cell.column): cell for cell in cells}
    formats = [format for row, format in sheet.row_dimensions.items() if row not in gone]
    sheet.row_dimensions.clear()
    for format in formats:
        format.index -= bisect_left(dropped, format.index)
        sheet.row_dimensions[format.index] = format


def _open_sheets(data: bytes) -> list[Any]:
    """Open the worksheets for reading, and refuse a workbook that is too large or lacks one."""
    import openpyxl

    reader = openpyxl.reader.excel.ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
    unpacked = sum(part.file_size for part in reader.archive.infolist())
    BYTES.check(unpacked, len(data), "save it as CSV")
    reader.read()
    for sheet in reader.parser.sheets:
        if sheet.id and sheet.name not in reader.wb.sheetnames:  # openpyxl silently skips it.
            raise InputError(f"it is damaged: the sheet {shown(sheet.name)} is missing")
    return list(reader.wb.worksheets)


def _cells(sheet: Any) -> Iterator[_Cell]:
    """Yield the cells that have a value or a formula.

    This uses openpyxl's low-level parser. Its public rows are padded out to the last formatted
    cell, which may be very far, and omit any row that is stored out of order.
    """
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> _Cell:
            cell = super().parse_cell(element)
            value, kind = cell["value"], cell["data_type"]
            if value is None and kind != "str" and element.find(FORMULA_TAG) is not None:
                value = UNSAVED_FORMULA
            elif value is not None and kind == "e":
                value = ErrorValue(value if ERROR_VALUE.fullmatch(value) else "#ERROR!")
            return _Cell(cell["row"], cell["column"], value)

    book = sheet.parent
    dates = book.epoch, book._date_formats, book._timedelta_formats
    with sheet._get_source() as source:
        for _, row in Parser(source, sheet._shared_strings, True, *dates).parse():
            yield from (cell for cell in row if cell.value is not None)


def _choose_sheet(sheets: list[Any], wanted: str | None) -> Any:
    """Return the ``wanted`` sheet, given by name or by number from 1.

    By default, it is the only sheet whose header names a source and a target, or else the only one
    that is not empty.
    """
    names = [sheet.title for sheet in sheets]
    if wanted is not None:
        for key in (names, [name.casefold() for name in names], range(1, len(names) + 1)):
            for sheet, name in zip(sheets, key, strict=True):
                if str(name) in (str(wanted), str(wanted).casefold()):
                    return sheet
        raise InputError(f"--sheet {shown(wanted)} matches no sheet; it has {listed(names)}")
    tops = [(sheet, _top_rows(sheet)) for sheet in sheets]
    filled = [sheet for sheet, top in tops if top]
    with_header = [sheet for sheet, top in tops if any(map(named_end_columns, top))]
    if not filled:
        raise InputError("it is empty")
    candidates = with_header or filled
    if len(candidates) > 1:
        raise InputError(
            f"it is unclear which sheet has the edges ({listed(x.title for x in candidates)}); "
            "pick one with --sheet"
        )
    return candidates[0]


def _top_rows(sheet: Any) -> list[list[str]]:
    rows = groupby(_cells(sheet), key=lambda cell: cell.row)
    return [[str(cell.value) for cell in row] for _, row in islice(rows, _TOP_ROWS)]

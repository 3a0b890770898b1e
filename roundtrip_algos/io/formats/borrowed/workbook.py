"""Excel workbooks (.xlsx), by openpyxl. A formula counts as the value that was saved with it."""

from __future__ import annotations

import io
from collections.abc import Sequence
from itertools import islice
from typing import Any

from roundtrip_algos.io.errors import InputError, listed, shown
from roundtrip_algos.io.formats.borrowed.library import borrowing
from roundtrip_algos.io.table.columns import usual_ends

_TOP_ROWS = 25


def sheet_rows(data: bytes, sheet: str | None) -> tuple[str, list[Sequence[Any]]]:
    """Return the name of the sheet with the edges, and its rows from the first."""
    with borrowing("openpyxl", "an Excel workbook"):
        import openpyxl

        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for each in book.worksheets:
            each.reset_dimensions()  # some programs state a size that would cut the rows short
        chosen = _choose(book.worksheets, sheet)
        return chosen.title, list(chosen.values)


def workbook_without(data: bytes, sheet: str, dropped: Sequence[int]) -> bytes:
    """Return the workbook less the ``dropped`` rows of one sheet, counted from 0.

    Formulas become their values.
    """
    with borrowing("openpyxl", "an Excel workbook"):
        import openpyxl

        book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
        page, file = book[sheet], io.BytesIO()
        height, last = page.max_row, openpyxl.utils.get_column_letter(page.max_column)
        # delete_rows would move all that is below, once for each row.
        for gone, (row, end) in enumerate(zip(dropped, [*dropped[1:], height], strict=False), 1):
            if row + 1 < end:
                page.move_range(f"A{row + 2}:{last}{end}", rows=-gone)
        if dropped:
            page.delete_rows(height - len(dropped) + 1, len(dropped))
        for cell in (cell for row in page.iter_rows() for cell in row if cell.hyperlink):
            cell.hyperlink.ref = cell.coordinate
        book.save(file)
    return file.getvalue()


def _choose(sheets: list[Any], wanted: str | None) -> Any:
    """Return the ``wanted`` sheet, or the only one with a source and a target, or with cells."""
    names = [sheet.title for sheet in sheets]
    if wanted is not None:
        for key in (names, [name.casefold() for name in names], range(1, len(names) + 1)):
            for sheet, name in zip(sheets, key, strict=True):
                if str(name) in (str(wanted), str(wanted).casefold()):
                    return sheet
        raise InputError(f"--sheet {shown(wanted)} matches no sheet; it has {listed(names)}")
    tops = [(sheet, _top(sheet)) for sheet in sheets]
    filled = [sheet for sheet, top in tops if top]
    headed = [sheet for sheet, top in tops if any(map(usual_ends, top))]
    if not filled:
        raise InputError("it is empty")
    if len(candidates := headed or filled) > 1:
        raise InputError(
            f"it is unclear which sheet has the edges ({listed(x.title for x in candidates)}); "
            "pick one with --sheet"
        )
    return candidates[0]


def _top(sheet: Any) -> list[list[str]]:
    rows = ([str(cell) for cell in row if cell is not None] for row in sheet.values)
    return list(islice(filter(None, rows), _TOP_ROWS))

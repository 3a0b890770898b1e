"""Find what would be lost or misplaced if openpyxl copied an Excel workbook with fewer rows.

``--keep-data`` promises the user's workbook unchanged but for the dropped edges. However, openpyxl
silently discards the parts of a file that it does not model, such as charts and pivot tables. It
also does not adjust ranges, such as merged cells and filters, when rows move up. The functions here
describe each such thing in words, so that the copy can be refused with a reason instead of being
damaged.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from roundtrip_algos.io.errors import shown

# The parts of the archive that openpyxl writes again, or that a spreadsheet rebuilds.
_KEPT_PART = re.compile(
    r"(?!xl/)|.*/$|.*\.(?:rels|vml)$|xl/(?:workbook|styles|sharedStrings|calcChain|metadata"
    r"|comments|theme/|worksheets/|tables/|printerSettings/|persons/|externalLinks/|drawings/)",
    re.IGNORECASE,
)
_FILLED_RANGE = re.compile(rb"""<(?:\w+:)?(?:mergeCell|hyperlink)\s[^>]*?\bref=["'](\w+:\w+)""")
# The row in a reference such as B7 or $B$7, but not a number that ends a sheet's name.
_ROW_NUMBER = re.compile(r"(?<=[A-Z$])\d+\b(?!'?!)")
_EXCEL_COLUMNS = 2**14
_EXCEL_ROWS = 2**20


def lost_parts(data: bytes) -> Iterator[str]:
    """Yield words for each thing in a workbook that openpyxl cannot write again."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    for name in archive.namelist():
        # Some programs give every sheet an empty drawing.
        if re.fullmatch(r"xl/drawings/[^/]*\.xml", name) and b"Anchor" in archive.read(name):
            yield "a chart or a drawing"
    for name in archive.namelist():
        if not _KEPT_PART.match(name):
            yield f"the part {shown(name)}"


def cells_in_ranges(data: bytes) -> int:
    """Count the cells of merged and linked ranges, which openpyxl makes one by one."""
    from openpyxl.utils import range_boundaries

    archive = zipfile.ZipFile(io.BytesIO(data))
    cells = 0
    for name in archive.namelist():
        for found in _FILLED_RANGE.findall(archive.read(name)):
            left, top, right, bottom = range_boundaries(found.decode())
            # A range of whole rows or whole columns lacks two of its boundaries.
            width = (right or _EXCEL_COLUMNS) - (left or 1) + 1
            height = (bottom or _EXCEL_ROWS) - (top or 1) + 1
            cells += width * height
    return cells


def ranges_reaching(sheet: Any, row: int) -> Iterator[str]:
    """Yield words for each thing that is tied to a range of the sheet down to ``row`` or beyond."""
    names = [*sheet.parent.defined_names.values(), *sheet.defined_names.values()]
    ranges = {
        "the merged cells": sheet.merged_cells.ranges,
        "the table": [table.ref for table in sheet.tables.values()],
        "the filter on": [sheet.auto_filter.ref or ""],
        "the conditional format of": [rule.sqref for rule in sheet.conditional_formatting],
        "the validation of": [rule.sqref for rule in sheet.data_validations.dataValidation],
        "the named range": [x.value for x in names if sheet.title in x.value.replace("''", "'")],
        "the print area": [sheet.print_area or ""],
        "the page break below": [f"A{page.id}" for page in sheet.row_breaks.brk],
    }
    for what, places in ranges.items():
        for place in map(str, places):
            if any(int(number) >= row for number in _ROW_NUMBER.findall(place)):
                yield f"{what} {place}"

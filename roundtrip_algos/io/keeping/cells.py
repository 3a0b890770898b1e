"""Keep a spreadsheet from running any cell of a copied table as a formula."""

from __future__ import annotations

import re
from collections.abc import Collection

from roundtrip_algos.io.text.formulas import guard, is_guarded
from roundtrip_algos.io.text.numbers import looks_numeric

_FIRST_NAME = re.compile(r'\A(\ufeff?)(\w*)(?=[,;|\t][^"\n\r]*[\n\r])')


def guard_cells(table: str, delimiter: str, labels: Collection[str]) -> tuple[str, int]:
    """Put an apostrophe before each formula in a table, and return it with their number.

    ``labels`` are those that need one, if the table begins with its header. That is then marked,
    so that reading drops the apostrophes again.
    """
    if is_guarded(table.removeprefix("\ufeff")) or not _FIRST_NAME.match(table):
        labels = ()
    guarded = 0

    def as_text(cell: re.Match[str]) -> str:
        nonlocal guarded
        before, quoted, bare = cell.groups()
        text = bare.strip() if quoted is None else quoted.replace('""', '"')
        if text not in labels and not _is_formula(text):
            return cell[0]
        guarded += 1
        return f"{before}'{bare}" if quoted is None else f'{before}"\'{quoted}"'

    mark = re.escape(delimiter)
    blanks = rf"(?:\ufeff|[^\S\r\n{mark}])*+"
    cell = rf'({blanks})(?:"((?:[^"]|"")*+)"(?={blanks}(?:[\r\n{mark}]|\Z))|([^\r\n{mark}]+))'
    table = re.sub(cell, as_text, table)
    return _FIRST_NAME.sub(r'\1"\2"', table) if labels and guarded else table, guarded


def _is_formula(text: str) -> bool:
    """Return whether a spreadsheet would run a cell as a formula.

    A signed number is no formula, nor is the dash that stands for a missing value.
    """
    is_harmless = text.startswith("'") or len(text) < 2 or looks_numeric(text)
    return not is_harmless and guard(text) != text

"""Deal with spreadsheet formulas in tables: prevent CSV injection, and recognize error values.

A spreadsheet runs any cell that begins with ``=``, ``+``, ``-`` or ``@``, so a vertex label such as
``=cmd|x`` in a CSV file that we write could run code when the file is opened. The writers therefore
"guard" such a label with a leading apostrophe, which makes the cell plain text. They mark the
header of such a table, so that the reader knows to remove the apostrophes again.

In the other direction, a formula that failed leaves an error value such as ``#N/A`` in a table. The
readers recognize these, so that none is taken for a vertex or a comment.
"""

from __future__ import annotations

import re

# A formula that has leading apostrophes already gets one more, so that it reads back unchanged.
_FORMULA = re.compile(r"'*(?:\t|\s*[-+=@－＋＝＠])")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")

#: A guarded table is marked by needless quotes around its first column name, and no other. In an
#: unmarked table, an apostrophe is part of the label. Other programs just drop the quotes.
GUARDED_START = '"source"'

#: The error values of Excel, in its most used languages, and of LibreOffice.
ERROR_VALUE = re.compile(
    r"#(?:N/[ABDV]|NV|I/T|Н/Д|GETTING_DATA|[¡¿]?(?:DIV/0|NAME|NULL|NUM|REF|VALUE|SPILL|CALC|ERROR"
    r"|FIELD|BLOCKED|CONNECT|BUSY|UNKNOWN|FORMULA|WERT|BEZUG|ZAHL|ÜBERLAUF|VALEUR|NOM|NOMBRE|NUL"
    r"|VALOR|VALORE|RIF|NOME|NULO|NÚM|WAARDE|VERW|NAAM|GETAL|DEEL/0|SAKNAS|ЗНАЧ|ССЫЛКА|ИМЯ|ДЕЛ/0)"
    r"[!?])|Err:5\d\d"
)


class ErrorValue(str):
    """A workbook cell that holds a real error, as opposed to text that only looks like one."""


#: This stands in for a formula whose value was not saved in the workbook.
UNSAVED_FORMULA = ErrorValue("#FORMULA?")


def guard(label: str) -> str:
    """Put an apostrophe before a label if a spreadsheet would run it as a formula."""
    return f"'{label}" if _FORMULA.match(label) and not _NEGATIVE_NUMBER.fullmatch(label) else label


def unguard(cell: str) -> str:
    """Remove the apostrophe from a cell if ``guard`` could have put it there."""
    return cell[1:] if cell == guard(cell[1:]) else cell


def is_guarded(text: str) -> bool:
    """Return whether a table's header has the mark that says its labels are guarded."""
    return re.match(r'"\w*"[,;|\t][^"\n\r]*[\n\r]', text) is not None

"""A spreadsheet's formulas: the errors that they give, and the apostrophe that disarms one."""

from __future__ import annotations

import re

# A label that has apostrophes there already gets one more, so that each reads back as itself.
_FORMULA = re.compile(r"'*(?:\t|\s*[-+=@－＋＝＠])")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")

#: A table with such apostrophes quotes its first name alone, and needlessly. In any other, an
#: apostrophe is part of the label. Other programs read the quoted name as the plain one.
GUARDED_START = '"source"'

# Excel's, in its most used languages, and LibreOffice's.
ERROR_VALUE = re.compile(
    r"#(?:N/[ABDV]|NV|I/T|Н/Д|GETTING_DATA|[¡¿]?(?:DIV/0|NAME|NULL|NUM|REF|VALUE|SPILL|CALC|ERROR"
    r"|FIELD|BLOCKED|CONNECT|BUSY|UNKNOWN|FORMULA|WERT|BEZUG|ZAHL|ÜBERLAUF|VALEUR|NOM|NOMBRE|NUL"
    r"|VALOR|VALORE|RIF|NOME|NULO|NÚM|WAARDE|VERW|NAAM|GETAL|DEEL/0|SAKNAS|ЗНАЧ|ССЫЛКА|ИМЯ|ДЕЛ/0)"
    r"[!?])|Err:5\d\d"
)


class ErrorValue(str):
    """The text of a workbook's cell that holds an error rather than that text."""


UNSAVED_FORMULA = ErrorValue("#FORMULA?")


def guard(label: str) -> str:
    return f"'{label}" if _FORMULA.match(label) and not _NEGATIVE_NUMBER.fullmatch(label) else label


def unguard(cell: str) -> str:
    return cell[1:] if cell == guard(cell[1:]) else cell


def is_guarded(text: str) -> bool:
    return re.match(r'"\w*"[,;|\t][^"\n\r]*[\n\r]', text) is not None

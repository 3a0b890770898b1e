"""Split a line of a graph file into fields, and quote a label so that it splits back unchanged.

Readers and writers share these rules, so any label that is written reads back as itself. There are
two styles:

- A "cell" lies between delimiters such as commas. It is quoted as in CSV: ``"a, b"``, with ``""``
  for a quote.
- A "word" lies between blanks. It may also be quoted as ``'a b'``, JSON's escapes work inside
  double quotes, and a word that begins with ``#`` starts a comment.
"""

from __future__ import annotations

import json
import re
from collections.abc import Hashable, Iterable
from functools import cache

from roundtrip_algos.io.errors import InputError
from roundtrip_algos.io.options import SPACE
from roundtrip_algos.io.text.labels import whole_float

COMMENT_MARKS = ("#", "%", "//")

# The groups are a word in double quotes, a word in single quotes, and a bare word.
_WORD = re.compile(r""""((?:[^"\\]|\\.|"")*+)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")
_ESCAPE = re.compile(r'""|(?:\\u[0-9a-fA-F]{4})+|\\["\\nrtbf]')
# A label needs no quotes if it has no delimiter, and does not begin like a comment or a format.
_SAFE_WITHOUT_QUOTES = re.compile(r"""[^\s",;|'#%/\[{<*~][^\s",;|]*""")


class OpenQuote(InputError):
    """A quoted field runs past the end of the line."""


def format_labels(labels: Iterable[Hashable]) -> str:
    """Return the labels on one line, separated by spaces and quoted where needed.

    >>> print(format_labels([7, "Zürich", "New York"]))
    7 Zürich "New York"
    """
    return " ".join(quote_word(str(label)) for label in labels)


def quote_word(text: str) -> str:
    """Return ``text`` as it is if nothing could mistake it, and otherwise as a JSON string."""
    if text.isprintable() and _SAFE_WITHOUT_QUOTES.fullmatch(text) and not whole_float(text):
        return text
    escaped = (c if c.isprintable() and c not in '"\\' else json.dumps(c)[1:-1] for c in text)
    return '"' + "".join(escaped).replace("\x7f", "\\u007f") + '"'


def quote_cell(text: str) -> str:
    """Return ``text`` as a CSV or TSV cell, quoted if it needs to be."""
    return text if quote_word(text) == text else '"' + text.replace('"', '""') + '"'


def split_fields(line: str, delimiter: str) -> list[str]:
    """Return the fields of a line, unquoted, without the blanks around them."""
    if delimiter == SPACE:
        return split_words(line)
    if '"' not in line:
        return [field.strip() for field in line.split(delimiter)]
    fields, position = [], 0
    while position <= len(line):
        cell = _cell_pattern(delimiter).match(line, position)
        assert cell is not None
        quoted, bare = cell.groups()
        if quoted is None and bare.lstrip().startswith('"'):
            if line.count('"', position) % 2:
                raise OpenQuote("a quote is never closed")
            raise InputError("text follows a closing quote; double the quotes inside a name")
        fields.append(bare.strip() if quoted is None else quoted.replace('""', '"'))
        position = cell.end() + 1
    return fields


def split_words(line: str) -> list[str]:
    """Return the blank-separated words of a line, up to a ``#`` that begins one."""
    if '"' not in line and "'" not in line and "#" not in line:
        return line.split()
    words = []
    for word in _WORD.finditer(line):
        double, single, bare = word.groups()
        if double is not None:
            words.append(_ESCAPE.sub(_unescape, double))
        elif single is not None:
            words.append(single)
        elif bare.startswith("#"):
            break
        elif bare.startswith('"'):
            raise InputError("a quote is never closed, or text follows it")
        else:
            words.append(bare)
    return words


def _unescape(escape: re.Match[str]) -> str:
    return '"' if escape[0] == '""' else str(json.loads(f'"{escape[0]}"'))


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    """Return a pattern for one cell, whose groups are its quoted text or else its bare text."""
    mark = re.escape(delimiter)
    blanks = rf"[^\S{mark}]*+"
    return re.compile(rf'{blanks}"((?:[^"]|"")*+)"{blanks}(?={mark}|\Z)|([^{mark}]*)')

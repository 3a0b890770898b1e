"""Read an edge list as ``networkx.write_edgelist`` writes it by default: ``a b {'weight': 2}``.

The third field is a Python dict, with blanks and commas inside it, so the reader of plain tables
would split it wrongly. The dict is parsed into a syntax tree and never evaluated, so a file cannot
run code. Its values stay text, and the weight is chosen among them as in any format with
attributes.
"""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterator

from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.formats.attributed import AttributedGraph
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import EdgeRows, Parsed, single_lines
from roundtrip_algos.io.text.lines import numbered_lines

_ROW = re.compile(r"([^\s{]+?)(?:,\s*|\s+)([^\s{]+?)(?:,\s*|\s+)(\{.*\})")
_NUMPY_SCALAR = re.compile(r"np\.\w+\((.*)\)")


def read_networkx_list(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("a NetworkX edge list")
    graph = AttributedGraph()
    for line, content in _rows(text):
        row = _ROW.fullmatch(content)
        attributes = parse_attributes(row[3]) if row else None
        if row is None or attributes is None:
            raise InputError(
                f"expected 'SOURCE TARGET {{ATTRIBUTES}}', found {shown(content)}", line
            )
        graph.vertices.update({row[1]: None, row[2]: None})
        graph.add_edge(row[1], row[2], attributes, line)
    parsed = graph.parsed(options, use_names=False)
    parsed.rows = EdgeRows(lambda text: single_lines(_rows(text)))
    return parsed


def _rows(text: str) -> Iterator[tuple[int, str]]:
    """Yield the number and the text of each line that is neither blank nor a comment."""
    rows = ((line, content.strip()) for line, content in numbered_lines(text))
    return ((line, row) for line, row in rows if row and not row.startswith("#"))


def parse_attributes(literal: str) -> dict[str, str] | None:
    """Parse a dict literal of attributes, or return None if it is not one.

    Values stay as their source text, so nothing is evaluated and ``inf`` needs no special case.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(literal, mode="eval").body
    except (SyntaxError, ValueError, MemoryError):
        return None
    if not isinstance(tree, ast.Dict):
        return None
    source = literal.encode()  # The tree's offsets count bytes.

    def source_text(node: ast.expr) -> str:
        """Return a key or a value as written, without quotes or a wrapper like ``np.int64()``."""
        spelled = source[node.col_offset : node.end_col_offset].decode()
        scalar = _NUMPY_SCALAR.fullmatch(spelled)
        return (scalar[1] if scalar else spelled).strip("'\"")

    items = zip(tree.keys, tree.values, strict=True)  # A `**` entry has no key, and is skipped.
    return {source_text(key): source_text(value) for key, value in items if key}

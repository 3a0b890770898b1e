"""Two checks on the text of a Graphviz DOT file, which Graphviz's own parser does not make.

First, a statement such as ``{a b} -> {c d}`` makes an edge for every pair, so a small file can
expand into millions of edges and stall the parser. The edges are therefore estimated before
parsing. Second, Graphviz silently ignores anything after the first graph, so a file with two would
be read only in part.

Both checks need only a rough tokenizer, which skips strings, comments and attribute lists.
"""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field

from roundtrip_algos.io.errors import InputError
from roundtrip_algos.io.unfolding import EDGES

_STRING = r'"(?:[^"\\]|\\.)*+"|<(?:[^<>]|<[^<>]*>)*+>'
_COMMENT = r"/\*.*?\*/|(?://|#)[^\n]*"
# A token is a comment, a whole attribute list, an arrow, a name, or any other character.
_TOKEN = re.compile(
    rf"(?P<comment>{_COMMENT})|\[(?:{_STRING}|{_COMMENT}|[^\[\]])*+\]|->|--"
    rf"|(?P<name>{_STRING}|-?[\w.\x80-\U0010ffff]+)|\S",
    re.DOTALL,
)


def check_nothing_follows(text: str) -> None:
    """Refuse any text after the first graph, which Graphviz would ignore."""
    depth = 0
    is_closed = False
    for token in _TOKEN.finditer(text):
        if is_closed and not token["comment"] and token[0] != ";":
            line = text.count("\n", 0, token.start()) + 1
            raise InputError("more follows the graph's closing brace; keep one graph a file", line)
        if token[0] == "{":
            depth += 1
        elif token[0] == "}":
            depth -= 1
            is_closed = depth == 0


@dataclass
class _Body:
    """The vertices between a pair of braces, and the state of the edge statement being read."""

    vertices: set[str] = field(default_factory=set)
    tails: int = 0  # how many vertices stand before the last arrow
    heads: int = 0  # how many have come since that arrow
    is_continued: bool = False  # whether an arrow or a comma joins the next operand to these

    def add(self, vertices: set[str]) -> int:
        """Take in a vertex or a subgraph, and return how many edges lead to it."""
        if not self.is_continued:
            self.tails = self.heads = 0
        self.vertices |= vertices
        self.heads += len(vertices)
        self.is_continued = False
        return self.tails * len(vertices)


def check_expansion(text: str) -> None:
    """Refuse a text whose statements, such as ``{a b} -> {c d}``, make far too many edges."""
    # Subgraphs of the same name are one, so their vertices accumulate.
    subgraphs: dict[str, set[str]] = defaultdict(set)
    bodies = [_Body()]  # a stack, with an entry for each open brace
    edges = 0
    previous = ""
    subgraph_name = None
    for token in _TOKEN.finditer(text):
        if token["comment"]:
            continue
        word = token[0].lower()
        body = bodies[-1]
        if word == "{":
            bodies.append(_Body(set() if subgraph_name is None else subgraphs[subgraph_name]))
            subgraph_name = None
        elif word == "}" and len(bodies) > 1:
            bodies.pop()
            edges += bodies[-1].add(body.vertices)
        elif word in ("->", "--"):
            body.tails = body.heads
            body.heads = 0
            body.is_continued = True
        elif word == ",":
            body.is_continued = True
        elif previous == "subgraph":
            subgraph_name = token[0].strip('"')
        elif token["name"] and word != "subgraph" and previous not in (":", "+", "="):
            # The name is a vertex, and not a port, the rest of a string, or an attribute's value.
            edges += body.add({token[0]})
        previous = word
    EDGES.check(edges, len(text), "write them as a table, one a row")

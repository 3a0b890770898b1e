"""Checks on DOT's text, for what Graphviz would pass over or take too long about."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field

from roundtrip_algos.io.errors import InputError
from roundtrip_algos.io.unfolding import EDGES

_STRING = r'"(?:[^"\\]|\\.)*+"|<(?:[^<>]|<[^<>]*>)*+>'
_COMMENT = r"/\*.*?\*/|(?://|#)[^\n]*"
_TOKEN = re.compile(
    rf"(?P<comment>{_COMMENT})|\[(?:{_STRING}|{_COMMENT}|[^\[\]])*+\]|->|--"
    rf"|(?P<name>{_STRING}|-?[\w.\x80-\U0010ffff]+)|\S",
    re.DOTALL,
)


def check_nothing_follows(text: str) -> None:
    """Refuse any text after the first graph, which Graphviz would ignore."""
    depth, is_closed = 0, False
    for token in _TOKEN.finditer(text):
        if is_closed and not token["comment"] and token[0] != ";":
            line = text.count("\n", 0, token.start()) + 1
            raise InputError("more follows the graph's closing brace; keep one graph a file", line)
        depth += (token[0] == "{") - (token[0] == "}")
        is_closed |= token[0] == "}" and depth == 0


@dataclass
class _Body:
    """The vertices between a pair of braces, and the state of the edge statement being read."""

    vertices: set[str] = field(default_factory=set)
    tails: int = 0  # the vertices before the last arrow
    heads: int = 0  # and those since
    is_continued: bool = False  # by an arrow or a comma

    def add(self, vertices: set[str]) -> int:
        """Take in one side of an edge statement, and return how many edges that makes."""
        if not self.is_continued:
            self.tails = self.heads = 0
        self.vertices |= vertices
        self.heads, self.is_continued = self.heads + len(vertices), False
        return self.tails * len(vertices)


def check_expansion(text: str) -> None:
    """Refuse a text whose statements, such as ``{a b} -> {c d}``, make far too many edges."""
    subgraphs: dict[str, set[str]] = defaultdict(set)  # a name that recurs adds to the same one
    bodies, edges, previous, title = [_Body()], 0, "", None
    for token in _TOKEN.finditer(text):
        if token["comment"]:
            continue
        word, body = token[0].lower(), bodies[-1]
        if word == "{":
            bodies.append(_Body(set() if title is None else subgraphs[title]))
            title = None
        elif word == "}" and len(bodies) > 1:
            bodies.pop()
            edges += bodies[-1].add(body.vertices)
        elif word in ("->", "--"):
            body.tails, body.heads, body.is_continued = body.heads, 0, True
        elif word == ",":
            body.is_continued = True
        elif previous == "subgraph":
            title = token[0].strip('"')
        elif token["name"] and word != "subgraph" and previous not in (":", "+", "="):
            edges += body.add({token[0]})
        previous = word
    EDGES.check(edges, len(text), "write them as a table, one a row")

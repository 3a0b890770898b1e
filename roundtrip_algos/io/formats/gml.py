"""Read a graph in GML, the Graph Modelling Language that NetworkX, igraph and yEd write.

GML is nested lists of ``key value`` pairs:
``graph [ directed 1 node [ id 0 ] edge [ source 0 target 0 ] ]``. It is tokenized and parsed here
rather than by a library, so that every fault has a line number and weights arrive as exact text. An
edge is undirected unless it or its graph says otherwise. Lists inside a node or an edge, such as
``graphics``, are ignored.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterator

from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.formats.attributed import AttributedGraph
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import Parsed
from roundtrip_algos.io.table.directions import calls_undirected

# A token is a string, a bracket, a comment or a bare word.
_TOKEN = re.compile(r'"[^"]*"?|[\[\]]|#.*|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&#?\w{1,32};")


def read_gml(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("GML")
    graph = AttributedGraph()
    is_directed = None  # until the graph's own list closes
    for path, values, line in _parse_lists(text):
        if path == ["graph", "node"]:
            name = values.get("label") or values.get("name")
            graph.add_vertex(_pop_required(values, "id", line), name, line)
            graph.other_data.update(values)
        elif path == ["graph", "edge"]:
            tail = _pop_required(values, "source", line)
            head = _pop_required(values, "target", line)
            graph.add_edge(tail, head, values, line)
        elif path == ["graph"]:
            if is_directed is not None:
                raise InputError("a second graph begins; keep one graph a file", line)
            is_directed = calls_undirected("directed", values.get("directed"), line) is False
    if is_directed is None:
        raise InputError("it has no 'graph [ ... ]'")
    undirected_by = None if is_directed else "it lacks 'directed 1'"
    return graph.parsed(options, use_names=True, undirected_by=undirected_by)


def _pop_required(values: dict[str, str], key: str, line: int) -> str:
    if key not in values:
        raise InputError(f"the {'node' if key == 'id' else 'edge'} has no {key}", line)
    return values.pop(key)


def _parse_lists(text: str) -> Iterator[tuple[list[str], dict[str, str], int]]:
    """Yield each GML list as it closes: the keys that lead to it, its plain values and its line."""
    path: list[str] = []
    # This stack has the values and the first line of the top level and of each open list.
    opened: list[tuple[dict[str, str], int]] = [({}, 1)]
    tokens = _tokens(text)
    for line, key in tokens:
        if key == "]" and path:
            yield path, *opened.pop()
            path.pop()
            continue
        if not _KEY.fullmatch(key):
            raise InputError(f"expected a key, found {shown(key)}", line)
        _, value = next(tokens, (line, "]"))
        if value == "]":
            raise InputError(f"{shown(key)} has no value", line)
        if value == "[":
            path.append(key.lower())
            opened.append(({}, line))
        else:
            values, _ = opened[-1]
            values[key] = _unquote(value, line)
    if path:
        _, line = opened[-1]
        raise InputError(f"{shown(path[-1])} is never closed; the file is truncated", line)


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    """Yield each token with its line, except comments."""
    line, position = 1, 0
    for token in _TOKEN.finditer(text):
        line += text.count("\n", position, token.start())
        position = token.start()
        if not token[0].startswith("#"):
            yield line, token[0]


def _unquote(value: str, line: int) -> str:
    if not value.startswith('"'):
        return value
    if len(value) < 2 or not value.endswith('"'):
        raise InputError("a quote is never closed", line)
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), value[1:-1])

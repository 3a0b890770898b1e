"""GML: nested ``key value`` lists. An edge is undirected unless it or its graph says otherwise."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator

import numpy as np

from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.formats.attributed import AttributedGraph
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import Parsed

_TOKEN = re.compile(r'"[^"]*"?|[\[\]]|#.*|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&#?\w{1,32};")


def read_gml(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("GML")
    graph, directed = AttributedGraph(), None
    directions: list[str | None] = []  # what each edge says of itself
    for path, values, line in _lists(text):
        if path == ["graph", "node"]:
            name = values.get("label") or values.get("name")
            graph.add_vertex(_take(values, "id", line), name, line)
            graph.other_data.update(values)
        elif path == ["graph", "edge"]:
            directions.append(values.pop("directed", None))
            graph.add_edge(
                _take(values, "source", line), _take(values, "target", line), values, line
            )
        elif path == ["graph"]:
            if directed is not None:
                raise InputError("a second graph begins; keep one graph a file", line)
            directed = values.get("directed", "0")
    if directed is None:
        raise InputError("it has no 'graph [ ... ]'")
    parsed = graph.parsed(options, use_names=True)
    undirected = [(own or directed).lower() not in ("1", "true") for own in directions]
    if any(undirected):
        parsed.undirected = np.array(undirected)
        by_edge = directions[undirected.index(True)]
        parsed.undirected_by = "an edge has 'directed 0'" if by_edge else "it lacks 'directed 1'"
    return parsed


def _take(values: dict[str, str], key: str, line: int) -> str:
    if key not in values:
        raise InputError(f"the {'node' if key == 'id' else 'edge'} has no {key}", line)
    return values.pop(key)


def _lists(text: str) -> Iterator[tuple[list[str], dict[str, str], int]]:
    """Yield each GML list as it closes: the keys that lead to it, its plain values and its line."""
    path: list[str] = []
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
            opened[-1][0][key] = _unquote(value, line)
    if path:
        raise InputError(f"{shown(path[-1])} is never closed; the file is truncated", opened[-1][1])


def _tokens(text: str) -> Iterator[tuple[int, str]]:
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

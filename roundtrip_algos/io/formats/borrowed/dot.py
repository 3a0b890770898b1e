"""Graphviz DOT, by Graphviz's own parser, which expands chains, subgraphs and defaults."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO, Any

from roundtrip_algos.io.errors import InputError
from roundtrip_algos.io.formats.attributed import AttributedGraph
from roundtrip_algos.io.formats.borrowed.library import borrowing
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import Parsed

# Graphviz forgets a name that is empty or begins with %, and would decode the text again by its
# charset. A private character hides these from it.
_MASK = "\U0010fffd"
_MASKED = re.compile(r'(?<=")(?=%)|(?<=[\s{;>-]")(?=")|(?<=char)(?=set)')
_GENERATED_ID = re.compile(r"(?:n|node)?_?(?:\d+|0x[0-9a-f]+)", re.IGNORECASE)
_TOKEN = re.compile(
    r'(?P<comment>/\*.*?\*/|(?://|#)[^\n]*)|"(?:[^"\\]|\\.)*+"|<(?:[^<>]|<[^<>]*>)*+>|\w+|\S',
    re.DOTALL,
)


def read_dot(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("DOT")
    graph = AttributedGraph(numbers_may_be_weights=False)  # most are sizes in the drawing
    only_drawn: set[str] = set()
    with borrowing("pygraphviz", "Graphviz DOT"):
        dot, complaints = _parse(text)
        for node in dot.nodes_iter():
            data = _attributes(node)
            label = data.get("label", "\\N")
            graph.add_vertex(_unmasked(node), None if label == "\\N" else label, 0)
        graph.other_data.update(name for name in dot.node_attr if name != "label")
        for edge in dot.edges_iter():
            data = _attributes(edge)
            graph.add_edge(_unmasked(edge[0]), _unmasked(edge[1]), data, 0)
            only_drawn.update(_drawn_otherwise(data))
        is_directed = dot.is_directed()
    _check_nothing_follows(text)
    graph.default_to_one("weight", "len")
    parsed = graph.parsed(options, use_names=all(map(_GENERATED_ID.fullmatch, graph.vertices)))
    parsed.undirected_by = None if is_directed else "a graph, not a digraph"
    parsed.warnings += [f"Graphviz says: {complaint}" for complaint in complaints[:1]]
    if only_drawn and is_directed:
        marks = " and ".join(sorted(only_drawn))
        parsed.warnings.append(f"edges with {marks} are read as written, not as drawn")
    return parsed


def _parse(text: str) -> tuple[Any, list[str]]:
    """Parse DOT with Graphviz, and return the graph and Graphviz's warnings."""
    import pygraphviz

    with tempfile.TemporaryFile() as log:
        try:
            with _stderr_into(log):
                dot = pygraphviz.AGraph(string=_MASKED.sub(_MASK, text))
        except pygraphviz.DotError:
            dot = None
        log.seek(0)
        said = _unmasked(log.read().decode(errors="replace"))
    found = re.findall(r"^(?:Error|Warning): (.{1,200})", said, re.MULTILINE)
    complaints = [" ".join(complaint.split()) for complaint in found]
    if dot is None:
        cause = complaints[-1] if complaints else "it has no graph"
        line = re.search(r" in line (\d+)", cause)
        raise InputError(
            f"the DOT is malformed or truncated ({cause.replace(line[0], '') if line else cause})",
            int(line[1]) if line else None,
        )
    return dot, complaints


@contextmanager
def _stderr_into(log: IO[bytes]) -> Iterator[None]:
    """Send the process's stderr to ``log``, since only there does Graphviz explain an error."""
    saved = os.dup(2)
    try:
        os.dup2(log.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


def _check_nothing_follows(text: str) -> None:
    """Refuse any text after the first graph, which Graphviz would ignore."""
    depth, is_closed = 0, False
    for token in _TOKEN.finditer(text):
        if is_closed and not token["comment"] and token[0] != ";":
            line = text.count("\n", 0, token.start()) + 1
            raise InputError("more follows the graph's closing brace; keep one graph a file", line)
        depth += (token[0] == "{") - (token[0] == "}")
        is_closed |= token[0] == "}" and depth == 0


def _attributes(item: Any) -> dict[str, str]:
    pairs = (map(_unmasked, pair) for pair in item.attr.to_dict().items())
    return {key: text for key, text in pairs if text}


def _drawn_otherwise(data: Mapping[str, str]) -> Iterator[str]:
    if data.get("dir", "forward") != "forward":
        yield f"dir={data['dir']}"
    if "invis" in data.get("style", ""):
        yield "style=invis"


def _unmasked(text: str) -> str:
    return str(text).replace(_MASK, "")

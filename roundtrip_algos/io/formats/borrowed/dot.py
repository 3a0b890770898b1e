"""Graphviz DOT, by Graphviz's own parser, which expands chains, subgraphs and defaults."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import IO, Any

from roundtrip_algos.io.errors import InputError, counted
from roundtrip_algos.io.formats.attributed import AttributedGraph
from roundtrip_algos.io.formats.borrowed.dot_scan import check_expansion, check_nothing_follows
from roundtrip_algos.io.formats.borrowed.library import borrowing
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import Parsed

# Graphviz forgets a name that is empty or begins with %, and would decode the text again by its
# charset. A private character hides these from it.
_MASK = "\U0010fffd"
_MASKED = re.compile(r'(?<=")(?=%)|(?<=[\s{;>-]")(?=")|(?<=char)(?=set)')
_GENERATED_ID = re.compile(r"(?:n|node)?_?(?:\d+|0x[0-9a-f]+)", re.IGNORECASE)


def read_dot(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("DOT")
    check_expansion(text)
    with borrowing("pygraphviz", "Graphviz DOT"):
        dot, complaints = _parse(text)
        check_nothing_follows(text)
        nodes = ((_unmasked(node), _attributes(node)) for node in dot.nodes_iter())
        edges = ((_unmasked(x[0]), _unmasked(x[1]), _attributes(x)) for x in dot.edges_iter())
        parsed = drawn_graph(nodes, edges, dot.is_directed(), options)
    parsed.warnings[:0] = [f"Graphviz says: {complaint}" for complaint in complaints[:1]]
    return parsed


def drawn_graph(
    nodes: Iterable[tuple[str, dict[str, str]]],
    edges: Iterable[tuple[str, str, dict[str, str]]],
    is_directed: bool,
    options: ReadOptions,
) -> Parsed:
    """Return the graph of Graphviz's nodes and edges, whose attributes are mostly for drawing."""
    graph = AttributedGraph(numbers_may_be_weights=False)
    for name, data in nodes:
        label = data.pop("label", "\\N")
        graph.add_vertex(name, None if label == "\\N" else label, 0)
        graph.other_data.update(data)
    only_drawn: set[str] = set()
    for tail, head, data in edges:
        only_drawn.update(_drawn_otherwise(data, is_directed))
        data.pop("dir", None)
        graph.add_edge(tail, head, data, 0)
    graph.default_to_one("weight", "len")
    parsed = graph.parsed(
        options,
        use_names=all(map(_GENERATED_ID.fullmatch, graph.vertices)),
        undirected_by=None if is_directed else "a graph, not a digraph",
    )
    if only_drawn:
        marks = " and ".join(sorted(only_drawn))
        parsed.warnings.append(f"edges with {marks} are read as written, not as drawn")
    weight = parsed.weight_attribute
    if weight and options.weight is None and (without := graph.count_without(weight)):
        parsed.warnings.append(
            f"'{weight}' is missing on {counted(without, 'edge')}, so it may be a hint for the "
            f"drawing; give --unweighted if so, or else --weight {weight}"
        )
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
    found = re.findall(r"^(Error|Warning): (.{1,200})", said, re.MULTILINE)
    complaints = [" ".join(complaint.split()) for _, complaint in found]
    errors = [x for x, (level, _) in zip(complaints, found, strict=True) if level == "Error"]
    if dot is None or errors:  # after some errors, Graphviz returns the part that it had read
        cause = (errors or complaints or ["it has no graph"])[-1]
        line = re.search(r" in line (\d+)", cause)
        fault = (
            f"the DOT is malformed or truncated ({cause.replace(line[0], '') if line else cause})"
        )
        if "memory exhausted" in cause:
            fault = "Graphviz gives up on a statement this long or this deep; split it into several"
        raise InputError(fault, int(line[1]) if line else None)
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


def _attributes(item: Any) -> dict[str, str]:
    pairs = (map(_unmasked, pair) for pair in item.attr.to_dict().items())
    return {key: text for key, text in pairs if text}


def _drawn_otherwise(data: Mapping[str, str], is_directed: bool) -> Iterator[str]:
    if "dir" in data and data["dir"] not in (["forward"] if is_directed else ["none", "both"]):
        yield f"dir={data['dir']}"
    if "invis" in data.get("style", ""):
        yield "style=invis"


def _unmasked(text: str) -> str:
    return str(text).replace(_MASK, "")

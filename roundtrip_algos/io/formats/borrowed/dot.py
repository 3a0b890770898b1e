"""Read a graph in Graphviz's DOT language, using Graphviz's own parser through pygraphviz.

DOT has edge chains, subgraphs and default attributes, which only Graphviz expands reliably. This
module works around that parser's habits: it reports errors only on the process's stderr, loses some
names, and ignores any text after the first graph.

DOT describes a drawing, so most of its attributes are not data. A number is the weight only if its
attribute is named like one. ``dir`` and ``style=invis`` change only how an edge is drawn, so the
edge is read as written, with a warning.
"""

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

# Graphviz forgets a name that is empty or begins with %, and would decode the text again if it has
# a "charset" attribute. A private-use character is inserted to hide these, and removed afterwards.
_MASK = "\U0010fffd"
_PLACES_TO_MASK = re.compile(r'(?<=")(?=%)|(?<=[\s{;>-]")(?=")|(?<=char)(?=set)')
# If a program made up all the node ids, the labels are the better names.
_GENERATED_ID = re.compile(r"(?:n|node)?_?(?:\d+|0x[0-9a-f]+)", re.IGNORECASE)
_DEFAULT_LABEL = "\\N"  # Graphviz's placeholder for the node's own id


def read_dot(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("DOT")
    check_expansion(text)
    with borrowing("pygraphviz", "Graphviz DOT"):
        dot, complaints = _parse(text)
        check_nothing_follows(text)
        nodes = ((_unmasked(node), _attributes(node)) for node in dot.nodes_iter())
        edges = ((_unmasked(x[0]), _unmasked(x[1]), _attributes(x)) for x in dot.edges_iter())
        parsed = drawn_graph(nodes, edges, dot.is_directed(), options)
    if complaints:
        parsed.warnings.insert(0, f"Graphviz says: {complaints[0]}")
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
        label = data.pop("label", _DEFAULT_LABEL)
        graph.add_vertex(name, None if label == _DEFAULT_LABEL else label, line=0)
        graph.other_data.update(data)
    misleading_styles: set[str] = set()
    for tail, head, data in edges:
        misleading_styles.update(_misleading_styles(data, is_directed))
        data.pop("dir", None)
        graph.add_edge(tail, head, data, line=0)
    graph.default_to_one("weight", "len")
    parsed = graph.parsed(
        options,
        use_names=all(map(_GENERATED_ID.fullmatch, graph.vertices)),
        undirected_by=None if is_directed else "a graph, not a digraph",
    )
    if misleading_styles:
        marks = " and ".join(sorted(misleading_styles))
        parsed.warnings.append(f"edges with {marks} are read as written, not as drawn")
    weight = parsed.weight_attribute
    without = graph.count_without(weight) if weight and options.weight is None else 0
    if without:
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
                dot = pygraphviz.AGraph(string=_PLACES_TO_MASK.sub(_MASK, text))
        except pygraphviz.DotError:
            dot = None
        log.seek(0)
        output = _unmasked(log.read().decode(errors="replace"))
    complaints = []
    errors = []
    for level, message in re.findall(r"^(Error|Warning): (.{1,200})", output, re.MULTILINE):
        complaints.append(" ".join(message.split()))
        if level == "Error":
            errors.append(complaints[-1])
    if dot is None or errors:  # After some errors, Graphviz returns the part that it had read.
        causes = errors or complaints or ["it has no graph"]
        raise _as_input_error(causes[-1])
    return dot, complaints


def _as_input_error(cause: str) -> InputError:
    """Reword an error message of Graphviz's, and take the line number out of it."""
    place = re.search(r" in line (\d+)", cause)
    line = int(place[1]) if place else None
    if "memory exhausted" in cause:
        return InputError(
            "Graphviz gives up on a statement this long or this deep; split it into several", line
        )
    if place:
        cause = cause.replace(place[0], "")
    return InputError(f"the DOT is malformed or truncated ({cause})", line)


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


def _misleading_styles(data: Mapping[str, str], is_directed: bool) -> Iterator[str]:
    """Yield the attributes that make an edge look reversed, two-way or absent in the drawing."""
    faithful_directions = ("forward",) if is_directed else ("none", "both")
    if "dir" in data and data["dir"] not in faithful_directions:
        yield f"dir={data['dir']}"
    if "invis" in data.get("style", ""):
        yield "style=invis"


def _unmasked(text: str) -> str:
    return str(text).replace(_MASK, "")

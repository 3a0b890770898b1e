"""JSON that maps each name to its successors, as madge and ``networkx.to_dict_of_lists`` give it.

The successors are a list of names, or an object with a weight or attributes for each name.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from roundtrip_algos.io.formats.attributed import AttributedGraph
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import Parsed
from roundtrip_algos.io.table.columns import usual_ends

_PARTS_OF_A_GRAPH = {"nodes", "vertices", "edges", "links", "elements", "graph", "balls"}


def maps_to_successors(document: Any) -> bool:
    """Return whether a JSON document maps names to successors.

    Keys such as ``edges``, or ``source`` and ``target``, are vertices only if they are successors.
    """
    if not isinstance(document, dict) or not document or not all(map(_fits, document.values())):
        return False
    heads, keys = _heads(document), list(document)
    if usual_ends(keys) and len({len(value or ()) for value in document.values()}) == 1:
        return heads <= document.keys() and bool(heads)
    return _PARTS_OF_A_GRAPH.isdisjoint(keys) or not heads.isdisjoint(keys)


def read_successors(document: Mapping[str, Any], options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("a map of successors")
    graph = AttributedGraph()
    graph.vertices.update(dict.fromkeys(document))
    for tail, successors in document.items():
        for head, data in _edges(successors):
            graph.vertices.setdefault(head)
            graph.add_edge(tail, head, data, 0)
    parsed = graph.parsed(options, use_names=False)
    parsed.notes.append("each name maps to its successors")
    if len(parsed.ends) and _heads(document).isdisjoint(document):
        parsed.warnings.append("no successor is also a key, so the JSON may not be a graph")
    return parsed


def _fits(successors: Any) -> bool:
    if isinstance(successors, dict):
        edges = (edge for edge in successors.values() if isinstance(edge, dict))
        is_nested = any(isinstance(value, dict) for edge in edges for value in edge.values())
        return not is_nested and not any(isinstance(x, list | bool) for x in successors.values())
    is_names = isinstance(successors, list) and all(type(x) in (str, int) for x in successors)
    return is_names or successors is None


def _heads(document: Mapping[str, Any]) -> set[str]:
    return {str(head) for successors in document.values() for head in successors or ()}


def _edges(successors: Any) -> Iterator[tuple[str, dict[str, str]]]:
    for head in successors or ():
        edge = successors[head] if isinstance(successors, dict) else None
        data = edge if isinstance(edge, dict) else {"weight": edge}
        yield str(head), {key: str(value) for key, value in data.items() if value is not None}

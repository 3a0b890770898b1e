"""Node-link JSON, as NetworkX, D3 and rustworkx write it: ``{"nodes": [...], "edges": [...]}``."""

from __future__ import annotations

import json
from collections.abc import Mapping
from itertools import compress
from typing import Any

from roundtrip_algos.graph import Flags
from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.formats.attributed import AttributedGraph
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import Parsed
from roundtrip_algos.io.table.columns import choose_columns, usual_ends

_NESTED_ATTRIBUTES = ("data", "attributes")


def load_json(text: str, **hooks: Any) -> Any:
    try:
        return json.loads(text, **hooks)
    except json.JSONDecodeError as error:
        raise InputError(
            f"the JSON is malformed or truncated ({error.msg})", error.lineno
        ) from None


def edge_objects(document: Any) -> list[dict[str, Any]] | None:
    """Return a document's list of edges, which may be all of it, or None if it has none."""
    if isinstance(document, dict):
        document = document.get("edges", document.get("links"))
    is_list = isinstance(document, list) and all(isinstance(edge, dict) for edge in document)
    return document if is_list else None


def read_node_link(text: str, options: ReadOptions) -> Parsed:
    document = load_json(text, parse_float=str)  # so that no weight is rounded unseen
    if (listed := edge_objects(document)) is None:
        raise InputError(
            'it is JSON, but not node-link: it has no "edges" or "links" that lists objects with '
            'a "source" and a "target"'
        )
    top = document if isinstance(document, dict) else {}
    edges = list(map(_flattened, listed))
    pairs = _ends(edges, options)
    graph = AttributedGraph()
    if "nodes" in top:
        pairs = _add_nodes(graph, top["nodes"], pairs)
    else:
        graph.vertices.update((_text(end), None) for pair in pairs for end in pair)
    for (tail, head), edge in zip(pairs, edges, strict=True):
        data = {name: _text(value) for name, value in edge.items()}
        graph.add_edge(_text(tail), _text(head), data, 0)
    parsed = graph.parsed(options, use_names=True)
    directed = top.get("directed")
    if directed is None:
        parsed.notes.append('taken as directed, since it has no "directed"')
    elif _text(directed).lower() in ("false", "0"):
        parsed.undirected_by = 'it says "directed": false'
    return parsed


def node_link_with(text: str, kept: Flags) -> str:
    """Return the JSON document with only the ``kept`` edges."""
    document = load_json(text)
    edges = edge_objects(document) or []
    edges[:] = compress(edges, kept)
    return (
        json.dumps(document, ensure_ascii=False, indent=1 if "\n" in text.strip() else None) + "\n"
    )


def _ends(edges: list[dict[str, Any]], options: ReadOptions) -> list[tuple[Any, Any]]:
    """Take each edge's ends out of its attributes. Their keys are picked as columns are."""
    if not edges:
        return []
    keys = list(edges[0])
    if not usual_ends(keys) and None in (options.source, options.target):
        raise InputError(
            f'the edge {shown(edges[0])} has no "source" and "target"; '
            "name its ends with --source and --target"
        )
    picks = ReadOptions(source=options.source, target=options.target, unweighted=True)
    source, target = (keys[at] for at in choose_columns(keys, [False] * len(keys), picks)[:2])
    for at, edge in enumerate(edges):
        for key in {source, target} - edge.keys():
            raise InputError(f"edge {at} has no {shown(key)}")
    return [(edge.pop(source), edge.pop(target)) for edge in edges]


def _add_nodes(
    graph: AttributedGraph, nodes: Any, pairs: list[tuple[Any, Any]]
) -> list[tuple[Any, Any]]:
    """Declare the vertices, and return the edges' ends as ids. D3's links may give positions."""
    if isinstance(nodes, dict):
        nodes = list(nodes)
    if not isinstance(nodes, list):
        raise InputError(f'expected "nodes" as a list, found {shown(nodes)}')
    for at, node in enumerate(nodes):
        data = _flattened(node) if isinstance(node, dict) else {"id": node}
        key = next((key for key in ("id", "key", "name") if key in data), "")
        graph.add_vertex(_text(data.pop(key, at)), None, 0)
        graph.other_data.update(data)
    ends = [end for pair in pairs for end in pair]
    are_positions = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    if are_positions and not any(str(end) in graph.vertices for end in ends):
        ids = list(graph.vertices)
        return [(ids[tail], ids[head]) for tail, head in pairs]
    return pairs


def _flattened(item: Mapping[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in item.items():
        if key in _NESTED_ATTRIBUTES and isinstance(value, dict):
            flat = value | flat
        else:
            flat[key] = value
    return {key: value for key, value in flat.items() if value is not None}


def _text(value: Any) -> str:
    if isinstance(value, dict) and "id" in value:  # D3 puts the node itself in place of its id
        value = value["id"]
    return str(tuple(value) if isinstance(value, list) else value)  # JSON has no tuples

"""Parse a spanner, a cycle or a cover in JSON into the ids of a graph's edges and vertices.

``roundtrip check`` verifies answers that other programs wrote, so several layouts are accepted: the
objects that this project's commands print, such as ``{"length": 7, "edges": [...]}``, and the bare
lists inside them. An edge may be an id, ``[source, target]``, ``[source, target, weight]`` or an
object with those keys. A bare list of numbers always means edge ids, never vertex labels.

A ``Matcher`` looks the labels up in the graph. Nothing here judges whether the answer is good.
"""

from __future__ import annotations

import math
from typing import Any

from roundtrip_algos.io.answers.matching import Matcher, NamedEdge
from roundtrip_algos.io.errors import InputError, NotInGraph, shown
from roundtrip_algos.io.options import Column
from roundtrip_algos.io.text.json_text import load_json

#: A ball's center, its vertices, and its radius if one is stated.
ListedBall = tuple[int, list[int], float | None]


def spanner(text: str, matcher: Matcher, weight: Column) -> list[int]:
    """Return a spanner's edge ids. ``weight`` names the attribute that holds an edge's weight."""
    answer = load_json(text)
    if isinstance(answer, dict):
        answer = answer.get("edges", answer.get("links"))
    return _edge_ids(_as_list(answer, 'the spanner\'s "edges"'), matcher, weight)


def cycle(text: str, matcher: Matcher, weight: Column) -> tuple[list[int], float | None]:
    """Return a cycle's edge ids, which are empty for "no cycle", and the length that it states."""
    answer = load_json(text)
    if not isinstance(answer, dict):
        items = _as_list(answer, "the cycle")
        are_labels = all(isinstance(item, str) for item in items)
        answer = {"vertices" if are_labels else "edges": items}
    length = _optional_number(answer.get("length"), "length")
    if "edges" not in answer:
        if "vertices" not in answer and "length" in answer and length is None:
            return [], None
        labels = _as_list(answer.get("vertices"), 'the cycle\'s "edges" or "vertices"')
        return matcher.walk(labels), length
    items = _as_list(answer["edges"], '"edges"')
    edges = _edge_ids(items, matcher, weight)
    if items and isinstance(items[0], list | dict):
        edges = matcher.in_walking_order(edges)
    if answer.get("vertices") is not None:
        _check_edges_follow_vertices(edges, _as_list(answer["vertices"], '"vertices"'), matcher)
    return edges, length


def cover(text: str, matcher: Matcher) -> tuple[list[ListedBall], float | None]:
    """Return a cover's balls, and the radius that it states."""
    answer = load_json(text)
    if not isinstance(answer, dict):
        answer = {"balls": answer}
    items = _as_list(answer.get("balls"), 'the cover\'s "balls"')
    balls = [_parse_ball(item, matcher) for item in items]
    return balls, _optional_number(answer.get("radius"), "radius")


def guarantee(text: str) -> float | None:
    """Return the approximation factor that an answer claims for itself, or None."""
    answer = load_json(text)
    if not isinstance(answer, dict):
        return None
    factor = _optional_number(answer.get("guarantee"), "guarantee")
    if factor is not None and not 1 <= factor < math.inf:
        raise InputError(f"the guarantee must be finite and at least 1, not {factor}")
    return factor


def _check_edges_follow_vertices(edges: list[int], labels: list[Any], matcher: Matcher) -> None:
    """Refuse a cycle whose edges and vertices disagree. Either list may start anywhere on it."""
    stated = list(map(matcher.vertex, labels))
    if len(stated) > 1 and stated[0] == stated[-1]:
        stated.pop()
    tails = matcher.graph.sources[edges].tolist()
    first = tails.index(stated[0]) if stated and stated[0] in tails else 0
    if stated != tails[first:] + tails[:first]:
        raise NotInGraph('in this graph, its "edges" do not run through its "vertices"')


def _as_list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        found = "nothing" if value is None else shown(value)
        raise InputError(f"expected {what} as a list, found {found}")
    return value


def _optional_number(value: Any, what: str) -> float | None:
    if value is None:
        return None
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if math.isnan(number):
        raise InputError(f"the {what} {shown(value)} is not a number")
    return number


def _edge_ids(items: list[Any], matcher: Matcher, weight: Column) -> list[int]:
    """Return the ids of edges that are listed either all by id or all by their ends."""
    if not items or not isinstance(items[0], list | dict):
        return matcher.edge_ids(items)
    return matcher.edges(_parse_edge(item, weight) for item in items)


def _parse_edge(item: Any, weight: Column) -> NamedEdge:
    if isinstance(item, dict) and "source" in item and "target" in item:
        item = [item["source"], item["target"], item]
    if not isinstance(item, list) or len(item) not in (2, 3):
        raise InputError(
            f"expected [source, target] or [source, target, weight], found {shown(item)}"
        )
    value = item[2] if len(item) == 3 else None
    if isinstance(value, dict):
        value = value.get(weight, value.get("weight"))
    return item[0], item[1], _optional_number(value, "weight")


def _parse_ball(item: Any, matcher: Matcher) -> ListedBall:
    if isinstance(item, dict):
        item = [item.get("center", item.get("centre")), item.get("vertices"), item.get("radius")]
    if not isinstance(item, list) or len(item) not in (2, 3):
        raise InputError(f"expected a ball as [center, [vertices]], found {shown(item)}")
    vertices = [matcher.vertex(label) for label in _as_list(item[1], "a ball's vertices")]
    center = matcher.vertex(item[0])
    radius = _optional_number(item[2], "radius") if len(item) == 3 else None
    return center, vertices, radius

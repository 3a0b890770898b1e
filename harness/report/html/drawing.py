"""The geometry of a small failing graph: vertices on a circle, the witness marked."""

from __future__ import annotations

import cmath
import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

from harness.records import Failure, SavedGraph
from harness.report.content.faults import MOST_EDGES_LISTED, is_undirected, label, shown_edges
from harness.report.escaping import plain
from harness.wording import exact, figure

MOST_VERTICES_DRAWN = 16

# Points are complex numbers, with the centre of the picture at 0.
_RING = 128
_RING_A_VERTEX = 16
_VERTEX = 15
_BEND = 17
_LOOP = 30
_LOOP_STEP = 28
_ARROW = 10
_CHARACTER_WIDTH = 7
_LONGEST_INSIDE_LABEL = 3
_LONGEST_LABEL = 10


class Vertex(NamedTuple):
    at: complex
    text: str
    text_at: complex
    marked: bool


class Edge(NamedTuple):
    path: str
    arrow: str
    text: str
    text_at: complex
    marked: bool


@dataclass(frozen=True)
class Drawing:
    view_box: str
    vertices: list[Vertex]
    edges: list[Edge]


class _Curve(NamedTuple):
    """A cubic Bézier curve."""

    start: complex
    first: complex
    second: complex
    end: complex

    def at(self, t: float) -> complex:
        s = 1 - t
        ends = s**3 * self.start + t**3 * self.end
        return ends + 3 * s * t * (s * self.first + t * self.second)


def draw(failure: Failure) -> Drawing | None:
    """Lay out a failure's graph, or return None if it would be too crowded to read."""
    graph, witness = failure.graph, failure.finding.witness
    if not 0 < graph.n <= MOST_VERTICES_DRAWN:
        return None
    if not all(0 <= end < graph.n for edge in graph.edges for end in edge[:2]):
        return None
    if len(shown := shown_edges(failure)) > MOST_EDGES_LISTED:
        return None
    graph, marked = replace(graph, edges=[graph.edges[e] for e in shown]), list(shown.values())
    is_directed = not is_undirected(failure)
    if not is_directed:  # parallel edges are then told apart by their common direction
        graph = replace(graph, edges=[(min(u, v), max(u, v), w) for u, v, w in graph.edges])
    places = _places(graph, marked, is_directed)
    vertices = [_vertex(graph, v, at, v in witness.vertices) for v, at in places.items()]
    taken = [(vertex.text_at, vertex.text) for vertex in vertices]
    edges, curves = [], _curves(graph, places)
    for edge, curve in enumerate(curves):
        text = _weight(graph.edges[edge][2])
        spots = [curve.at(t) for t in (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18)]
        others = [c.at(t / 24) for c in curves if c is not curve for t in range(25)]
        taken.append((_clearest(spots, text, taken, others), text))
        path = "M{} C{} {} {}".format(*map(_xy, curve))
        arrow = _arrow(curve) if is_directed else ""
        if not is_directed:  # on to the rim, where the arrowhead would have been
            path += f" L{_xy(curve.end + _unit(curve.end - curve.second) * _ARROW)}"
        edges.append(Edge(path, arrow, text, taken[-1][0], marked[edge]))
    outline = [(curve.at(t / 8), "") for curve in curves for t in range(9)]
    outline += [(at, "") for at in places.values()]
    # Marked edges come last, so that they are drawn on top.
    return Drawing(_view_box(taken + outline), vertices, sorted(edges, key=lambda e: e.marked))


def _places(graph: SavedGraph, marked: list[bool], is_directed: bool) -> dict[int, complex]:
    """Place vertices depth first, starting along the witness, so that a cycle looks like one."""
    marked_first = sorted(range(len(graph.edges)), key=lambda edge: not marked[edge])
    arcs = [graph.edges[edge][:2] for edge in marked_first]
    arcs = arcs if is_directed else [way for u, v in arcs for way in ((u, v), (v, u))]
    order: list[int] = []

    def visit(vertex: int) -> None:
        if vertex not in order:
            order.append(vertex)
            for source, target in arcs:
                if source == vertex:
                    visit(target)

    for vertex in [*(source for source, _ in arcs), *range(graph.n)]:
        visit(vertex)
    first = math.pi if graph.n == 2 else -math.pi / 2
    ring = max(_RING, _RING_A_VERTEX * graph.n)
    return {v: cmath.rect(ring, first + math.tau * i / graph.n) for i, v in enumerate(order)}


def _curves(graph: SavedGraph, places: dict[int, complex]) -> list[_Curve]:
    """Bend each edge to its own left, and further than the parallel ones before it."""
    total = Counter(edge[:2] for edge in graph.edges)
    drawn: Counter[tuple[int, int]] = Counter()
    curves = []
    for source, target, _ in graph.edges:
        rank = drawn[source, target]
        drawn[source, target] += 1
        if source == target:
            curves.append(_loop(places[source], _LOOP + rank * _LOOP_STEP))
        else:
            # An edge with no opposite may run straight.
            bend = rank + 0.6 if total[target, source] else rank - (total[source, target] - 1) / 2
            curves.append(_arc(places[source], places[target], bend * _BEND))
    return curves


def _loop(at: complex, length: float) -> _Curve:
    outwards, turn = _unit(at), cmath.rect(1, 0.6)
    leaving, arriving, reach = outwards / turn, outwards * turn, _VERTEX + 1.7 * length
    start, end = at + leaving * _VERTEX, at + arriving * (_VERTEX + _ARROW)
    return _Curve(start, at + leaving * reach, at + arriving * reach, end)


def _arc(source: complex, target: complex, height: float) -> _Curve:
    """Return a curve from rim to rim, less the arrowhead, that bends ``height`` to the left."""
    middle = (source + target) / 2 - 2j * _unit(target - source) * height
    start = source + _unit(middle - source) * _VERTEX
    end = target + _unit(middle - target) * (_VERTEX + _ARROW)
    return _Curve(start, (start + 2 * middle) / 3, (end + 2 * middle) / 3, end)


def _arrow(curve: _Curve) -> str:
    ahead = _unit(curve.end - curve.second) * _ARROW
    base = curve.end - 0.1 * ahead
    return " ".join(map(_xy, (base + ahead, base + 0.42j * ahead, base - 0.42j * ahead)))


def _vertex(graph: SavedGraph, vertex: int, at: complex, marked: bool) -> Vertex:
    text = plain(label(graph, vertex))
    if len(text) <= _LONGEST_INSIDE_LABEL:
        return Vertex(at, text, at, marked)
    if len(text) > _LONGEST_LABEL:
        text = f"{text[:5]}…{text[-4:]}"
    # Outside the ring, where only loops go, and turned aside from them.
    has_loop = any(source == target == vertex for source, target, _ in graph.edges)
    away = _unit(at) * (cmath.rect(1, 1.3) if has_loop else 1)
    return Vertex(at, text, at + away * (_VERTEX + 11) + away.real * _half_width(text), marked)


def _weight(weight: float) -> str:
    if math.isinf(weight):
        return "∞"
    return exact(weight) if len(exact(weight)) <= 7 else f"≈{figure(weight)}"


def _clearest(
    spots: list[complex], text: str, taken: list[tuple[complex, str]], lines: list[complex]
) -> complex:
    """Pick the first spot that is clear of other labels and edges, or else the least crowded."""

    def clearance(spot: complex) -> tuple[float, float]:
        gaps = (
            max(abs((spot - at).real) - _half_width(text + other), abs((spot - at).imag) - 13)
            for at, other in taken
        )
        return min(2, *gaps), min([10, *(abs(spot - point) for point in lines)])

    return max(spots, key=clearance)


def _view_box(texts: list[tuple[complex, str]]) -> str:
    margin = _VERTEX + 6
    left = min(at.real - _half_width(text) for at, text in texts) - margin
    right = max(at.real + _half_width(text) for at, text in texts) + margin
    top = min(at.imag for at, _ in texts) - margin
    bottom = max(at.imag for at, _ in texts) + margin
    width = max(right - left, 2 * (_RING + margin) + 40)
    return f"{(left + right - width) / 2:.0f} {top:.0f} {width:.0f} {bottom - top:.0f}"


def _half_width(text: str) -> float:
    return len(text) * _CHARACTER_WIDTH / 2


def _unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def _xy(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"

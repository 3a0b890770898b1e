"""Translate the vertex labels and edges that an answer names into the ids of a graph.

An answer that another program wrote, such as a spanner, gives an edge as its source, its target and
perhaps its weight, while the checks need edge ids. The lookup tolerates what tools do to data in
passing: ``7`` printed as ``7.0``, another Unicode form, or a weight rounded to 15 digits. Among
parallel edges the weight picks one, and without a weight the lightest is meant.

A label or an edge that the graph lacks raises ``NotInGraph``, which counts as a wrong answer. A
malformed one raises ``InputError``.
"""

from __future__ import annotations

import math
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from roundtrip_algos.graph import Digraph, Floats, Ints
from roundtrip_algos.io.errors import InputError, NotInGraph, shown
from roundtrip_algos.io.text.formulas import unguard
from roundtrip_algos.io.text.labels import whole_float
from roundtrip_algos.io.text.numbers import format_weight

# Many tools print 15 digits, which is two short of exact.
_PRINTING_ERROR = 1e-14
_AMBIGUOUS = -1  # stands in for a vertex, where several have the same label

#: The labels of an edge's source and target, and its weight if one is given.
NamedEdge = tuple[object, object, float | None]


class Matcher:
    """Finds a graph's vertices and edges by the labels that an answer gives them.

    Labels are compared as text, since a file cannot tell the name "7" from the number.
    """

    def __init__(self, graph: Digraph) -> None:
        self.graph = graph

    def knows(self, text: str) -> bool:
        """Return whether some vertex has exactly this label."""
        return text in self._vertices

    def vertex(self, label: object) -> int:
        """Return the index of the vertex with this label, trying the exact spelling first."""
        if isinstance(label, dict) or label is None:
            raise InputError(f"expected a vertex label, found {shown(label)}")
        text = str(tuple(label) if isinstance(label, list) else label)  # JSON has no tuples
        vertex = self._vertices.get(text)
        if vertex is None:
            vertex = self._normalized_vertices.get(_normalized(text))
        if vertex is None:
            vertex = self._vertices.get(unguard(text))  # a spreadsheet saved the apostrophe
        if vertex is None:
            raise NotInGraph(f"the graph has no vertex {shown(label)}")
        if vertex == _AMBIGUOUS:
            raise InputError(f"several vertices of the graph are called {shown(label)}")
        return vertex

    def edge_ids(self, ids: Iterable[object]) -> list[int]:
        """Check that each value is the id of one of the graph's edges, and return them as ints."""
        checked = []
        for edge in ids:
            if isinstance(edge, float) and edge.is_integer():
                edge = int(edge)
            if isinstance(edge, bool) or not isinstance(edge, int):
                raise InputError(f"expected an edge id, found {shown(edge)}")
            if not 0 <= edge < self.graph.m:
                raise NotInGraph(
                    f"the graph has no edge {shown(edge)}; it has {self.graph.m:,}, counted from 0"
                )
            checked.append(edge)
        return checked

    def edges(self, named: Iterable[NamedEdge]) -> list[int]:
        """Return the id of each named edge: the parallel edge of its weight, or else the lightest.

        Weights match to 14 digits. An edge that is named again takes the next parallel edge of the
        same weight, while there is one.
        """
        rows = [(self.vertex(tail), self.vertex(head), weight) for tail, head, weight in named]
        order, keys = self._edges_by_ends
        wanted = np.array([tail * self.graph.n + head for tail, head, _ in rows], dtype=np.int64)
        # Each named edge's candidates are one range of ``order``, from the lightest up.
        starts = np.searchsorted(keys, wanted, "left").tolist()
        stops = np.searchsorted(keys, wanted, "right").tolist()
        weights = self.graph.weights[order]
        uses: Counter[int] = Counter()
        found = []
        for (tail, head, weight), start, stop in zip(rows, starts, stops, strict=True):
            if start == stop:
                raise NotInGraph(f"the graph has no edge {self._arrow(tail, head)}")
            first = start
            if weight is not None and weight != weights[start]:
                first += _nearest(weights[start:stop], weight)
                if not math.isclose(weights[first], weight, rel_tol=_PRINTING_ERROR):
                    raise NotInGraph(
                        f"the graph has no edge {self._arrow(tail, head)} of weight "
                        f"{format_weight(weight)}; the nearest weighs "
                        f"{format_weight(float(weights[first]))}"
                    )
            unused = first + uses[first]
            uses[first] += 1
            is_equal_parallel = unused < stop and weights[unused] == weights[first]
            found.append(unused if is_equal_parallel else first)
        return list(order[found].tolist())

    def walk(self, labels: Sequence[object]) -> list[int]:
        """Return the lightest edges around a cycle of vertices, whose first may come last too."""
        stops = list(labels)
        if len(stops) > 1 and self.vertex(stops[0]) == self.vertex(stops[-1]):
            stops.pop()
        steps = zip(stops, stops[1:] + stops[:1], strict=True)
        return self.edges((tail, head, None) for tail, head in steps)

    def in_walking_order(self, edges: list[int]) -> list[int]:
        """Return the edges end to end if they form one simple cycle, and otherwise as they are."""
        leaving = {int(self.graph.sources[edge]): edge for edge in edges}
        ordered = edges[:1]
        while ordered:
            head = int(self.graph.targets[ordered[-1]])
            if head not in leaving:
                break
            ordered.append(leaving.pop(head))
        is_cycle = len(ordered) == len(edges) + 1 and ordered[0] == ordered[-1]
        return ordered[:-1] if is_cycle else edges

    def _arrow(self, tail: int, head: int) -> str:
        return f"{shown(self.graph.labels[tail])} -> {shown(self.graph.labels[head])}"

    @cached_property
    def _vertices(self) -> dict[str, int]:
        return _vertex_by_text(map(str, self.graph.labels))

    @cached_property
    def _normalized_vertices(self) -> dict[str, int]:
        return _vertex_by_text(_normalized(str(label)) for label in self.graph.labels)

    @cached_property
    def _edges_by_ends(self) -> tuple[Ints, Ints]:
        """The edge ids sorted by ends and then by weight, and their ``source * n + target``."""
        keys = self.graph.sources * self.graph.n + self.graph.targets
        order = np.lexsort((self.graph.weights, keys))
        return order, keys[order]


def _vertex_by_text(texts: Iterable[str]) -> dict[str, int]:
    vertices: dict[str, int] = {}
    for vertex, text in enumerate(texts):
        vertices[text] = _AMBIGUOUS if text in vertices else vertex
    return vertices


def _normalized(text: str) -> str:
    """Undo what tools do to a label in passing: print 7 as 7.0, or split accents from letters."""
    return whole_float(text) or unicodedata.normalize("NFC", text)


def _nearest(ascending: Floats, weight: float) -> int:
    """Return the first position of the value that is nearest to ``weight``."""
    above = int(np.searchsorted(ascending, weight))
    choices = ascending[max(above - 1, 0) : above + 1].tolist()
    best = weight if weight in choices else min(choices, key=lambda value: abs(value - weight))
    return int(np.searchsorted(ascending, best))

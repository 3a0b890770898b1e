"""Find the exact shortest cycle of a given kind, against which an algorithm's cycle is checked.

An algorithm may promise the shortest cycle of all, the shortest of at least two or three edges, or
the shortest through one vertex. The first is the girth, which ``Truth`` knows. The others are
computed here, once for each graph.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from harness.oracles import small_cycles
from harness.oracles.regions.long_cycles import CycleThrough, vertex_on_shortest_long_cycle
from harness.oracles.truth import Truth


class CycleKind(NamedTuple):
    """The cycles of at least ``min_edges`` edges that pass ``through`` a vertex, if one is set."""

    min_edges: int = 1
    through: int | None = None


ANY_CYCLE = CycleKind()


class Optimum(NamedTuple):
    """A shortest cycle's length, and a function that traces its edges to illustrate a failure."""

    length: float
    edges: Callable[[], list[int]]


# A cycle is its length with its edges. A length of inf means that there is none.
_Cycle = tuple[float, list[int]]
_CACHE: WeakKeyDictionary[Truth, dict[CycleKind, _Cycle]] = WeakKeyDictionary()


def shortest_of_kind(truth: Truth, kind: CycleKind) -> Optimum:
    """Return the graph's shortest cycle of this kind, whose length is inf if there is none."""
    if kind == ANY_CYCLE:
        return Optimum(truth.girth, truth.shortest_cycle)
    known = _CACHE.setdefault(truth, {})
    if kind not in known:
        known[kind] = min(_shortest_loop(truth, kind), _shortest_other_cycle(truth, kind))
    length, edges = known[kind]
    return Optimum(length, edges.copy)


def _shortest_loop(truth: Truth, kind: CycleKind) -> _Cycle:
    """Return the lightest loop at ``kind.through``, if the kind allows a single edge."""
    graph = truth.graph
    if kind.min_edges != 1:
        return math.inf, []
    loops = np.flatnonzero(truth.is_loop & (graph.sources == kind.through)).tolist()
    return min(((float(graph.weights[edge]), [edge]) for edge in loops), default=(math.inf, []))


def _shortest_other_cycle(truth: Truth, kind: CycleKind) -> _Cycle:
    """Return the shortest cycle of the kind that is not a loop, by first finding a vertex on it."""
    # The core has only the vertices on such cycles, each numbered by its row in the truth's tables.
    core = truth.pairs.graph
    row = None
    if kind.through is not None:
        row = int(truth.row_of[kind.through])
    elif kind.min_edges == 3 and small_cycles.is_small(core):
        row = small_cycles.vertex_on_shortest_long_cycle(truth.executor, core)
    elif kind.min_edges == 3:
        row = vertex_on_shortest_long_cycle(truth.executor, core, truth.slack, truth.share_done)
    elif core.m:
        row = truth.row_on_shortest_roundtrip()
    if row is None or row < 0:
        return math.inf, []
    cycle = CycleThrough(truth.executor, core, row, u_turns=kind.min_edges < 3)
    original_edge = np.flatnonzero(truth.on_roundtrip)
    return cycle.length, original_edge[cycle.edges()].tolist()

"""The shortest cycle of a given kind: any, of at least so many edges, or through one vertex."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from harness.oracles.regions.long_cycles import CycleThrough, vertex_on_shortest_long_cycle
from harness.oracles.truth import Truth


class CycleKind(NamedTuple):
    min_edges: int = 1
    through: int | None = None


ANY_CYCLE = CycleKind()


class Optimum(NamedTuple):
    """A shortest cycle's length, and a function that traces its edges to illustrate a failure."""

    length: float
    edges: Callable[[], list[int]]


_KNOWN: WeakKeyDictionary[Truth, dict[CycleKind, tuple[float, list[int]]]] = WeakKeyDictionary()


def shortest_of_kind(truth: Truth, kind: CycleKind) -> Optimum:
    if kind == ANY_CYCLE:
        return Optimum(truth.girth, truth.shortest_cycle)
    known = _KNOWN.setdefault(truth, {})
    if kind not in known:
        known[kind] = min(_loop(truth, kind), _longer_cycle(truth, kind))
    return Optimum(known[kind][0], known[kind][1].copy)


def _loop(truth: Truth, kind: CycleKind) -> tuple[float, list[int]]:
    graph = truth.graph
    loops = np.flatnonzero(truth.is_loop & (graph.sources == kind.through) & (kind.min_edges == 1))
    return min(((float(graph.weights[e]), [e]) for e in loops.tolist()), default=(math.inf, []))


def _longer_cycle(truth: Truth, kind: CycleKind) -> tuple[float, list[int]]:
    core, row = truth.pairs.graph, None
    if kind.through is not None:
        row = int(truth.row_of[kind.through])
    elif kind.min_edges == 3:
        row = vertex_on_shortest_long_cycle(truth.executor, core, truth.slack, truth.share_done)
    elif core.m:
        row = truth.row_on_shortest_roundtrip()
    if row is None or row < 0:
        return math.inf, []
    cycle = CycleThrough(truth.executor, core, row, u_turns=kind.min_edges < 3)
    return cycle.length, np.flatnonzero(truth.on_roundtrip)[cycle.edges()].tolist()

"""Helpers that all girth methods share, to turn the outcome of their searches into a ``Cycle``.

The methods search a reduced graph without self-loops, and keep only the best length and a vertex on
that cycle. So each must afterwards trace the cycle in the input's edge ids, compare it with the
lightest loop, and state the factor that it has proved.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from roundtrip_algos.graph import Digraph, Floats
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Cycle, Stats, proved_factor
from roundtrip_algos.search.cycle import Shortest, trace_cycle
from roundtrip_algos.search.threads import Searcher


def lightest_loop(graph: Digraph) -> tuple[float, list[int]]:
    """Return the weight and the edge of the lightest passable self-loop, or inf and no edge."""
    loops = np.flatnonzero((graph.sources == graph.targets) & (graph.weights < np.inf))
    if len(loops) == 0:
        return math.inf, []
    edge = int(loops[graph.weights[loops].argmin()])
    return float(graph.weights[edge]), [edge]


def best_of(best: Shortest, lengths: Floats) -> Shortest:
    """Return ``best``, or the vertex with the least of ``lengths`` if that is less."""
    v = int(lengths.argmin())
    return Shortest(float(lengths[v]), v) if lengths[v] < best.length else best


def cycle_through(graph: Derived, vertex: int) -> list[int]:
    """Return the input edges of a simple cycle no longer than any through ``vertex``.

    For the vertex -1 the list is empty.
    """
    if vertex < 0:
        return []
    return graph.input_edges(trace_cycle(Searcher(graph.network), vertex)).tolist()


def answer(
    graph: Digraph, edges: list[int], floor: float | Fraction, stats: Stats, loops: bool = True
) -> Cycle:
    """Build the ``Cycle`` of ``edges``, or of the lightest loop if that is shorter.

    The caller has proved that no other cycle is under ``floor``, which gives the guarantee. Loops
    count only if ``loops`` is set. The cycle is rotated to start at its lowest vertex.
    """
    length = math.fsum(graph.weights[edges]) if edges else math.inf
    loop_weight, loop = lightest_loop(graph) if loops else (math.inf, [])
    if loop_weight < length:
        length, edges = loop_weight, loop
    if edges:
        first = int(graph.sources[edges].argmin())
        edges = edges[first:] + edges[:first]
    return Cycle(length, edges, graph.sources[edges].tolist(), proved_factor(length, floor), stats)

"""Make scaled-down versions of a run, each on a graph about twice as large as the last.

When a run exceeds its time or memory, the runner must decide whether the algorithm hung or the
graph is just too large for it. It executes these smaller runs, and extrapolates their usage to the
full size. The prediction is fair only if the small graphs resemble the large one. So they come from
the same family where that has a size to set, and otherwise from contracting the graph itself.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from harness.checks.assumptions import Assumptions
from harness.checks.traits import is_repeat
from harness.graphs.raw import RawGraph
from harness.oracles.arrays import renumbered
from harness.plan.hosting import in_host
from harness.runner.runs import Run
from harness.sizes import halvings

# A graph of at most this many vertices gets no smaller copies.
_TOO_SMALL_TO_BE_SLOW = 8
# A family is not asked for a graph with fewer vertices than this.
_LEAST_FAMILY_SIZE = 32


def smaller_runs(run: Run) -> Iterator[Run]:
    """Yield runs like this one on smaller graphs, the smallest first.

    A graph without a host, from a family that takes ``n``, is generated again at smaller sizes. Any
    other graph is contracted. If a host pads it, the graph itself then follows in smaller hosts.
    """
    assumptions = run.algorithm.assumptions
    family_size = run.recipe.arguments.get("n") if run.recipe else None
    if family_size and not run.host:
        for shift in halvings(family_size, _LEAST_FAMILY_SIZE):
            if graph := graph_at_size(run, family_size >> shift):
                yield replace(run, graph=graph)
        return
    for copy in merged_copies(run.graph, assumptions):
        yield replace(run, graph=copy, host=None)
    if host := run.host:
        whole = in_host(run.graph, host, assumptions)
        times_larger = (whole.n + whole.m) // max(1, run.graph.n + run.graph.m)
        for shift in halvings(2 * times_larger):
            smaller_host = replace(
                host, n=host.n >> shift, m=host.m >> shift, degree=host.degree >> shift
            )
            yield replace(run, host=smaller_host)


def graph_at_size(run: Run, n: int) -> RawGraph | None:
    """Generate the run's family at size ``n``, and return the first graph fit for the algorithm."""
    assert run.recipe is not None
    recipe = replace(run.recipe, arguments=run.recipe.arguments | {"n": n})
    for graph in recipe.graphs():
        if fitted := run.algorithm.assumptions.fit(graph):
            return fitted
    return None


def merged_copies(graph: RawGraph, within: Assumptions) -> Iterator[RawGraph]:
    """Yield contractions of the graph that double in size, each fitted to the assumptions.

    Each contraction merges blocks of vertices that are consecutive in a depth-first order, so it
    stays as connected and about as dense as the graph. Loops and parallel edges are dropped.
    """
    if graph.n <= _TOO_SMALL_TO_BE_SLOW:
        return
    position = np.argsort(neighbours_together(graph))
    for shift in halvings(graph.n - 1, least=2):
        merged_vertex = position >> shift
        merged = renumbered(graph, np.arange(graph.m), merged_vertex, int(merged_vertex.max()) + 1)
        simple = merged.select((merged.sources != merged.targets) & ~is_repeat(merged))
        if copy := within.fit(simple):
            yield copy


def neighbours_together(graph: RawGraph) -> list[int]:
    """List the vertices in depth-first order, ignoring the directions of the edges.

    Neighbours then tend to be close in the list. So a slice of it can be merged, or dropped while a
    failure is shrunk, and the rest usually stays in one piece.
    """
    neighbours: list[list[int]] = [[] for _ in range(graph.n)]
    for u, v, _ in graph.edges():
        neighbours[u].append(v)
        neighbours[v].append(u)
    visited: dict[int, None] = {}  # A dict serves as a set that keeps its order.
    stack = list(range(graph.n))
    while stack:
        v = stack.pop()
        if v not in visited:
            visited[v] = None
            stack += neighbours[v]
    return list(visited)

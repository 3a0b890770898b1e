"""Runs on smaller graphs like a given one, each about twice the last, to see how its cost grows."""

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

_TOO_SMALL_TO_BE_SLOW = 8
_LEAST_OF_A_FAMILY = 32


def smaller_runs(run: Run) -> Iterator[Run]:
    """Yield the family at smaller sizes, or else merged copies and then smaller hosts."""
    within, guest, host = run.algorithm.assumptions, run.graph, run.host
    if run.recipe and not host and (n := run.recipe.arguments.get("n")):
        for shift in halvings(n, _LEAST_OF_A_FAMILY):
            if graph := graph_at_size(run, n >> shift):
                yield replace(run, graph=graph)
        return
    yield from (replace(run, graph=copy, host=None) for copy in merged_copies(guest, within))
    if host:
        whole = in_host(guest, host, within)
        times_larger = (whole.n + whole.m) // max(1, guest.n + guest.m)
        for shift in halvings(2 * times_larger):
            n, m, degree = (size >> shift for size in (host.n, host.m, host.degree))
            yield replace(run, host=replace(host, n=n, m=m, degree=degree))


def graph_at_size(run: Run, n: int) -> RawGraph | None:
    """Make the first graph of the run's family with ``n`` vertices, within its assumptions."""
    assert run.recipe is not None
    graphs = replace(run.recipe, arguments=run.recipe.arguments | {"n": n}).graphs()
    return next(filter(None, map(run.algorithm.assumptions.fit, graphs)), None)


def merged_copies(graph: RawGraph, within: Assumptions) -> Iterator[RawGraph]:
    """Merge vertices along a depth-first order, so each copy stays as connected and as dense."""
    if graph.n <= _TOO_SMALL_TO_BE_SLOW:
        return
    place = np.argsort(neighbours_together(graph))
    for shift in halvings(graph.n - 1, least=2):
        name = place >> shift
        merged = renumbered(graph, np.arange(graph.m), name, int(name.max()) + 1)
        simple = merged.select((merged.sources != merged.targets) & ~is_repeat(merged))
        if copy := within.fit(simple):
            yield copy


def neighbours_together(graph: RawGraph) -> list[int]:
    """List the vertices depth first, so that dropping a chunk leaves the rest in one piece."""
    neighbours: list[list[int]] = [[] for _ in range(graph.n)]
    for u, v, _ in graph.edges():
        neighbours[u].append(v)
        neighbours[v].append(u)
    seen: dict[int, None] = {}
    stack = list(range(graph.n))
    while stack:
        if (v := stack.pop()) not in seen:
            seen[v] = None
            stack += neighbours[v]
    return list(seen)

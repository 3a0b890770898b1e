"""Smaller graphs like a given one, each about twice the last, by which to climb to it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from harness.explore.shrink import neighbours_together
from harness.graphs.raw import RawGraph
from harness.oracles.truth import Truth
from harness.plan.assumptions import Assumptions, assuming
from harness.plan.cases import Case, Task
from harness.plan.hosting import guest_of, host_of, in_host
from harness.plan.traits import is_repeat

_TOO_SMALL_TO_BE_SLOW = 8
_LEAST_OF_A_FAMILY = 32


def smaller_graphs(task: Task, case: Case, truth: Truth) -> Iterator[RawGraph]:
    """The guest in smaller hosts, or the family at smaller sizes, or else merged copies."""
    within, guest, host = assuming(task.assumptions), guest_of(truth).graph, host_of(truth)
    if case.recipe and not host and (n := case.recipe.arguments.get("n")):
        for halvings in range((n // _LEAST_OF_A_FAMILY).bit_length() - 1, 0, -1):
            arguments = case.recipe.arguments | {"n": n >> halvings}
            yield from task.graphs(replace(case.recipe, arguments=arguments))[:1]
        return
    yield from merged_copies(guest, within)
    if host:
        times_larger = (truth.graph.n + truth.graph.m) // max(1, guest.n + guest.m)
        for halvings in range(times_larger.bit_length(), 0, -1):
            n, m, degree = (size >> halvings for size in (host.n, host.m, host.degree))
            yield in_host(guest, replace(host, n=n, m=m, degree=degree), within)


def merged_copies(graph: RawGraph, within: Assumptions) -> Iterator[RawGraph]:
    """Vertices are merged along a depth-first order, so a copy stays as connected and as dense."""
    if graph.n <= _TOO_SMALL_TO_BE_SLOW:
        return
    place = np.argsort(neighbours_together(graph))
    for halvings in range((graph.n - 1).bit_length() - 2, 0, -1):
        name = place >> halvings
        merged = RawGraph(
            int(name.max()) + 1, name[graph.sources], name[graph.targets], graph.weights
        )
        if copy := within.fit(
            merged.select((merged.sources != merged.targets) & ~is_repeat(merged))
        ):
            yield copy

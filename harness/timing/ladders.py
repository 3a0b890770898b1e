"""The graphs on which cost is measured: a few shapes, each of which can be made at any size."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from harness.checks.claims import Algorithm
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.oracles.truth import Truth
from harness.plan.radii import with_radius
from harness.records import Axis, Params
from harness.runner.runs import Run
from harness.sizes import SizeSearch

# The way up ends at a size that takes between these shares of the time that it aims for.
_ENOUGH, _TOO_MUCH = 0.4, 3.0
_MOST_SAMPLED = 5000


@dataclass(frozen=True)
class Ladder:
    """Graphs of one ``family`` that grow along an ``axis``, from the size ``least`` to ``most``.

    ``make`` takes a size and a seed. It returns None if there is no such graph.
    """

    family: str
    title: str
    axis: Axis
    make: Callable[[int, int], RawGraph | None]
    least: int
    most: int
    radius: str = "low"

    def run(self, algorithm: Algorithm, size: int, seed: int) -> Run | None:
        """Return the run at a size as users would make it, unless the assumptions rule it out."""
        graph = self.make(size, seed)
        if graph is None or (graph := algorithm.assumptions.fit(graph)) is None:
            return None
        params: Params = algorithm.settings[0] | ({"k": 2} if algorithm.takes_k else {})
        if algorithm.kind == "cover":
            truth = Truth(graph)
            is_slow = self.radius == "low" and len(truth.cyclic) > _MOST_SAMPLED
            params |= {"radius": _low_radius(truth) if is_slow else self.radius}
            params = with_radius(params, truth)
        return Run(algorithm, graph, params, seed)

    def extent(self, run: Run) -> int:
        """Return how large a run's graph is along the axis."""
        if self.axis == "degree":
            return int(np.bincount(run.graph.sources).max(initial=1))
        return max(1, run.graph.n if self.axis == "vertices" else run.edges)


def _low_radius(truth: Truth) -> float:
    """Return what the rule ``low`` does, from the roundtrips of a few vertices only."""
    part = truth.pairs.graph
    lengths = truth.executor.roundtrips(part, np.arange(0, part.n, part.n // 2)).ravel()
    lengths = lengths[(lengths > 0) & (lengths < np.inf)]
    return float(np.quantile(lengths, 0.05, method="lower")) if len(lengths) else 1.0


def standard_ladders(top: int) -> Iterator[Ladder]:
    """Yield the usual shapes, with up to ``top`` vertices and about as many edges as the first."""

    def by_vertices(family: str, radius: str = "low", **arguments: Any) -> Ladder:
        title = Recipe(family, arguments).name
        make = partial(_graph, family, tuple(arguments.items()), "n")
        axis: Axis = "degree" if family == "big-hub" else "vertices"
        return Ladder(family, title, axis, make, 16, top, radius)

    yield by_vertices("sparse", degree=4, law="uniform")
    yield by_vertices("power-law", law="unit")
    yield by_vertices("one-way-grid", law="fractional")
    yield by_vertices("layered-ring", law="lopsided")
    yield by_vertices("long-ring", "all-edges")
    yield by_vertices("many-islands", "two-light-edges")
    yield by_vertices("big-hub", "two-light-edges")
    n = math.isqrt(8 * top)
    dense = partial(_graph, "dense", (("law", "uniform"),), "n")
    yield Ladder("dense", "dense law=uniform", "edges", dense, 6, n)
    filling = partial(_graph, "sparse", (("law", "zeros"), ("n", n)), "degree")
    yield Ladder("sparse", f"sparse law=zeros n={n}", "edges", filling, 1, n // 2)


def single_graph(family: str, title: str, graph: RawGraph) -> Ladder:
    return Ladder(family, title, "vertices", lambda *_: graph, graph.n, graph.n)


@lru_cache(maxsize=16)
def _graph(
    family: str, arguments: tuple[tuple[str, Any], ...], growing: str, size: int, seed: int
) -> RawGraph:
    return Recipe(family, {**dict(arguments), growing: size}, seed).graphs()[0]


class Reached(NamedTuple):
    """The ``largest`` size that ran in time, and the least that took ``too_long``."""

    largest: int | None
    too_long: int | None


def largest_in_time(ladder: Ladder, share_used: Callable[[int], float | None]) -> Reached:
    """Go up to a size that takes about the time aimed for, and bisect after a step too far.

    ``share_used`` gives the share of that time which a size takes, or None if it cannot be run.
    """
    shares: dict[int, float | None] = {}

    def growing() -> Iterator[int]:
        size = ladder.least
        yield size
        while size < ladder.most:
            is_far_below = (shares[size] or 0) < _ENOUGH / 8
            size = min(ladder.most, size * (4 if is_far_below else 2))
            yield size

    search, too_long = SizeSearch(growing(), precision=1.08), None
    while (size := search.next_size()) is not None:
        share = shares[size] = share_used(size)
        if share is None:
            # Until one size has run, go on up, since the assumptions may ask for more vertices.
            search.high = None if search.low is None else size
        elif share > _TOO_MUCH:
            search.high = too_long = size
        elif share >= _ENOUGH:
            return Reached(size, None)
        else:
            search.low = size
    return Reached(search.low, too_long)

"""Shrink a failing graph: fewer vertices, fewer edges, then smaller weights.

Every step keeps only a graph on which the algorithm fails in the same way, and steps repeat until
none helps or the budget is spent.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from harness.deprecation import keep_old_names, renamed_keywords
from harness.graphs.raw import Ints, RawGraph, digest_of
from harness.runner.runs import Run
from harness.runner.smaller import neighbours_together


class GraphAndRadius(NamedTuple):
    """A graph, and the radius if it is for a cover, which has to shrink along with the weights."""

    graph: RawGraph
    radius: float | None = None


def minimize(
    start: GraphAndRadius,
    fails: Callable[[GraphAndRadius], bool],
    is_over: Callable[[], bool],
    trim: Callable[[RawGraph], RawGraph] = lambda graph: graph,
) -> GraphAndRadius:
    """Return the simplest input that ``fails``. ``trim`` drops whatever a graph must not have."""
    best = start
    tried: set[tuple[str, float | None]] = set()
    improved = True
    while improved:
        improved = False
        for step in (_fewer_vertices, _fewer_edges, _merged, _all_lighter, _one_lighter):
            # After a success a step goes on from the same position, not from its start.
            position, options = 0, step(best)
            while position < len(options):
                if is_over():
                    return best
                option = options[position]()
                option = option._replace(graph=trim(option.graph))
                key = digest_of([option.graph]), option.radius
                fresh = key not in tried and _complexity(option) < _complexity(best)
                tried.add(key)
                if fresh and fails(option):
                    best, improved, options = option, True, step(option)
                    position = 0 if step is _all_lighter else position
                else:
                    position += 1
    return best


def smallest_run(run: Run, keeps: Callable[[Run], bool], is_over: Callable[[], bool]) -> Run:
    """Shrink a run's graph for as long as it ``keeps`` some property. Its radius is a number."""
    within = run.algorithm.assumptions

    def as_run(smaller: GraphAndRadius) -> Run:
        radius = {} if smaller.radius is None else {"radius": smaller.radius}
        return replace(run, graph=within.unfold(smaller.graph), params=run.params | radius)

    radius = float(run.params["radius"]) if "radius" in run.params else None
    start = GraphAndRadius(within.fold(run.graph), radius)
    return as_run(minimize(start, lambda smaller: keeps(as_run(smaller)), is_over))


Options = list[Callable[[], GraphAndRadius]]
_Change = Callable[[np.ndarray], np.ndarray]


def _complexity(given: GraphAndRadius) -> tuple[int, int, int, float]:
    graph = given.graph
    weights = np.append(graph.weights, given.radius or 0)
    awkward = (weights != np.floor(weights)) | np.isinf(weights)
    return graph.n, graph.m, int(awkward.sum()), sum(map(int, weights[~awkward]))


def _chunks(count: int) -> Iterator[slice]:
    """Yield halves, quarters and so on. A large graph stops short of single items, for now."""
    size = max(1, count // 2)
    while size >= max(1, count // 128):
        yield from (slice(start, start + size) for start in range(0, count, size))
        size //= 2


def _renamed(graph: RawGraph, name: Ints) -> RawGraph:
    """Drop the vertices named -1, with their edges, and merge those that share a name."""
    graph = graph.select((name[graph.sources] >= 0) & (name[graph.targets] >= 0))
    used = np.unique(name[name >= 0])
    ends = (used.searchsorted(name[end]) for end in (graph.sources, graph.targets))
    return RawGraph(len(used), next(ends), next(ends), graph.weights)


def _fewer_vertices(given: GraphAndRadius) -> Options:
    graph = given.graph
    order = neighbours_together(graph)

    def without(vertices: slice) -> GraphAndRadius:
        name = np.arange(graph.n)
        name[order[vertices]] = -1
        return given._replace(graph=_renamed(graph, name))

    return [partial(without, chunk) for chunk in _chunks(graph.n)]


@renamed_keywords(specimen="given")
def large_pieces(given: GraphAndRadius) -> Iterator[GraphAndRadius]:
    """Yield what is left of the graph without each half, and without each quarter."""
    return (option() for option in _fewer_vertices(given)[:7])


def _fewer_edges(given: GraphAndRadius) -> Options:
    graph = given.graph

    def without(edges: slice) -> GraphAndRadius:
        return given._replace(graph=graph.select(np.delete(np.arange(graph.m), edges)))

    return [partial(without, chunk) for chunk in _chunks(graph.m)]


def _merged(given: GraphAndRadius) -> Options:
    """Contract an edge, with its weight dropped or passed on to the edges that follow it."""
    graph = given.graph

    def contract(edge: int, carry: bool) -> GraphAndRadius:
        tail, head = graph.sources[edge], graph.targets[edge]
        extra = np.where(carry & (graph.sources == head), graph.weights[edge], 0)
        name = np.arange(graph.n)
        name[head] = tail
        was_loop = graph.sources == graph.targets
        becomes_loop = (name[graph.sources] == name[graph.targets]) & ~was_loop
        rest = graph.reweighted(graph.weights + extra).select(~becomes_loop)
        return given._replace(graph=_renamed(rest, name))

    edges = range(min(graph.m, 400))
    return [partial(contract, edge, carry) for edge in edges for carry in (True, False)]


def _reweighted(given: GraphAndRadius, change: _Change) -> GraphAndRadius:
    """Apply ``change`` to the weights, with the radius as one more of them."""
    # A weight that overflows makes the graph more awkward, and so is never tried.
    with np.errstate(over="ignore"):
        *weights, radius = change(np.append(given.graph.weights, given.radius or 0)).tolist()
    return GraphAndRadius(given.graph.reweighted(weights), None if given.radius is None else radius)


def _all_lighter(given: GraphAndRadius) -> Options:
    def in_least_units(weights: np.ndarray, units: int) -> np.ndarray:
        least = weights[(weights > 0) & (weights < np.inf)].min(initial=1e300)
        rounded = np.round(np.minimum(weights, least * 2**50) / least * units)
        return np.where(weights < np.inf, rounded, np.inf)

    changes: list[_Change] = [
        lambda weights: np.minimum(np.ceil(weights), 1),
        lambda weights: np.unique(weights).searchsorted(weights) + float(weights.min() > 0),
        lambda weights: in_least_units(weights, 1),
        lambda weights: in_least_units(weights, 10),
        lambda weights: in_least_units(weights, 1000),
        lambda weights: np.ceil(weights / 1024),
        lambda weights: np.ceil(weights / 2),
        lambda weights: np.floor(weights / 2),
        np.round,
    ]
    return [partial(_reweighted, given, change) for change in changes]


def _one_lighter(given: GraphAndRadius) -> Options:
    def lower(index: int, value: float) -> GraphAndRadius:
        return _reweighted(given, lambda old: np.where(np.arange(len(old)) == index, value, old))

    options: Options = []
    for index, weight in enumerate([*given.graph.weights[:400].tolist(), given.radius or 0]):
        whole = min(weight, 2.0**60) // 1
        # Zero hides which edge matters, so a weight that is not zero already stops at one.
        values = (1, whole // 1024, whole // 2, whole * 7 // 8, whole - 1, whole)
        options += [partial(lower, index, max(1, value)) for value in values]
    return options


keep_old_names(__name__, Specimen="GraphAndRadius")

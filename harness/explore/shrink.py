"""Delta debugging on graphs: find a small graph that still has some property, such as failing.

A bug that shows on a graph of hundreds of edges is hard to understand, and the same bug on four
edges is usually plain. ``minimize`` greedily tries simpler versions of a graph, in five passes. It
removes chunks of vertices, removes chunks of edges, contracts edges, simplifies all weights at
once, and lowers single weights. It keeps each version that still has the property, and repeats the
passes until none helps or the caller stops it.

This module knows nothing of algorithms or failures. The caller supplies the test.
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

# A pass cuts a graph into about this many chunks at most. Later passes go finer as it shrinks.
_MOST_CHUNKS = 128
# The passes that take one edge at a time look only at the first so many.
_MOST_SINGLE_EDGES = 400
# Two halves and four quarters make six chunks, and a remainder makes one more.
_HALVES_AND_QUARTERS = 7
_DROPPED = -1


class GraphAndRadius(NamedTuple):
    """A graph, and the radius if it is for a cover, which has to shrink along with the weights."""

    graph: RawGraph
    radius: float | None = None


#: A pass offers simpler inputs as functions, so that each is built only if it is tried.
Proposals = list[Callable[[], GraphAndRadius]]
_WeightChange = Callable[[np.ndarray], np.ndarray]


def minimize(
    start: GraphAndRadius,
    fails: Callable[[GraphAndRadius], bool],
    should_stop: Callable[[], bool],
    trim: Callable[[RawGraph], RawGraph] = lambda graph: graph,
) -> GraphAndRadius:
    """Return the simplest input found that ``fails``.

    ``trim`` is applied to each proposed graph, to drop whatever it must not have.
    """
    passes = (
        _remove_vertices,
        _remove_edges,
        _contract_edges,
        _simplify_all_weights,
        _lower_single_weights,
    )
    best = start
    tried: set[tuple[str, float | None]] = set()
    has_improved = True
    while has_improved:
        has_improved = False
        for propose in passes:
            proposals = propose(best)
            position = 0
            while position < len(proposals):
                if should_stop():
                    return best
                proposal = proposals[position]()
                proposal = proposal._replace(graph=trim(proposal.graph))
                key = digest_of([proposal.graph]), proposal.radius
                is_worth_trying = key not in tried and _complexity(proposal) < _complexity(best)
                tried.add(key)
                if is_worth_trying and fails(proposal):
                    best = proposal
                    has_improved = True
                    # A pass goes on from the same position, since its earlier proposals have just
                    # been refused. Only the short pass over all weights starts again.
                    proposals = propose(best)
                    if propose is _simplify_all_weights:
                        position = 0
                else:
                    position += 1
    return best


def minimize_run(
    run: Run, has_property: Callable[[Run], bool], should_stop: Callable[[], bool]
) -> Run:
    """Shrink a run's graph for as long as the run has a property. A radius must be a number."""
    assumptions = run.algorithm.assumptions

    def as_run(smaller: GraphAndRadius) -> Run:
        radius = {} if smaller.radius is None else {"radius": smaller.radius}
        return replace(run, graph=assumptions.unfold(smaller.graph), params=run.params | radius)

    radius = float(run.params["radius"]) if "radius" in run.params else None
    # Folding leaves one edge of each two-way pair, so that an undirected graph stays undirected.
    start = GraphAndRadius(assumptions.fold(run.graph), radius)
    return as_run(minimize(start, lambda smaller: has_property(as_run(smaller)), should_stop))


@renamed_keywords(specimen="given")
def large_pieces(given: GraphAndRadius) -> Iterator[GraphAndRadius]:
    """Yield what is left of the graph without each half, and without each quarter."""
    return (build() for build in _remove_vertices(given)[:_HALVES_AND_QUARTERS])


def _complexity(given: GraphAndRadius) -> tuple[int, int, int, float]:
    """Rank an input by its counts of vertices, edges and weights that are not whole.

    The sum of the whole weights breaks ties. Every accepted step lowers this rank, so shrinking
    ends.
    """
    graph = given.graph
    weights = np.append(graph.weights, given.radius or 0)
    is_not_whole = (weights != np.floor(weights)) | np.isinf(weights)
    return graph.n, graph.m, int(is_not_whole.sum()), sum(map(int, weights[~is_not_whole]))


def _chunks(count: int) -> Iterator[slice]:
    """Yield the halves of ``range(count)``, then its quarters, and so on."""
    size = max(1, count // 2)
    while size >= max(1, count // _MOST_CHUNKS):
        yield from (slice(start, start + size) for start in range(0, count, size))
        size //= 2


def _map_vertices(graph: RawGraph, new_id: Ints) -> RawGraph:
    """Merge the vertices that share a new id, remove the dropped ones, and renumber from 0."""
    is_kept = new_id != _DROPPED
    graph = graph.select(is_kept[graph.sources] & is_kept[graph.targets])
    used_ids = np.unique(new_id[is_kept])
    sources = used_ids.searchsorted(new_id[graph.sources])
    targets = used_ids.searchsorted(new_id[graph.targets])
    return RawGraph(len(used_ids), sources, targets, graph.weights)


def _remove_vertices(given: GraphAndRadius) -> Proposals:
    """Remove a chunk of a depth-first order, which tends to leave the rest connected."""
    graph = given.graph
    order = neighbours_together(graph)

    def without(vertices: slice) -> GraphAndRadius:
        new_id = np.arange(graph.n)
        new_id[order[vertices]] = _DROPPED
        return given._replace(graph=_map_vertices(graph, new_id))

    return [partial(without, chunk) for chunk in _chunks(graph.n)]


def _remove_edges(given: GraphAndRadius) -> Proposals:
    graph = given.graph

    def without(edges: slice) -> GraphAndRadius:
        return given._replace(graph=graph.select(np.delete(np.arange(graph.m), edges)))

    return [partial(without, chunk) for chunk in _chunks(graph.m)]


def _contract_edges(given: GraphAndRadius) -> Proposals:
    """Contract an edge, with its weight passed on to the edges that follow it, or else dropped."""
    graph = given.graph

    def contract(edge: int, passes_weight_on: bool) -> GraphAndRadius:
        tail, head = graph.sources[edge], graph.targets[edge]
        gains_weight = passes_weight_on & (graph.sources == head)
        weights = graph.weights + np.where(gains_weight, graph.weights[edge], 0)
        new_id = np.arange(graph.n)
        new_id[head] = tail
        was_loop = graph.sources == graph.targets
        becomes_loop = (new_id[graph.sources] == new_id[graph.targets]) & ~was_loop
        rest = graph.reweighted(weights).select(~becomes_loop)
        return given._replace(graph=_map_vertices(rest, new_id))

    edges = range(min(graph.m, _MOST_SINGLE_EDGES))
    return [partial(contract, edge, passes_on) for edge in edges for passes_on in (True, False)]


def _reweighted(given: GraphAndRadius, change: _WeightChange) -> GraphAndRadius:
    """Apply ``change`` to the weights, with the radius as one more of them."""
    # A weight that overflows to infinity raises the complexity, and so is never tried.
    with np.errstate(over="ignore"):
        *weights, radius = change(np.append(given.graph.weights, given.radius or 0)).tolist()
    return GraphAndRadius(given.graph.reweighted(weights), None if given.radius is None else radius)


def _simplify_all_weights(given: GraphAndRadius) -> Proposals:
    changes: list[_WeightChange] = [
        lambda weights: np.minimum(np.ceil(weights), 1),
        _ranks,
        partial(_rescaled, lightest_becomes=1),
        partial(_rescaled, lightest_becomes=10),
        partial(_rescaled, lightest_becomes=1000),
        lambda weights: np.ceil(weights / 1024),
        lambda weights: np.ceil(weights / 2),
        lambda weights: np.floor(weights / 2),
        np.round,
    ]
    return [partial(_reweighted, given, change) for change in changes]


def _ranks(weights: np.ndarray) -> np.ndarray:
    """Replace each weight by its rank among the distinct ones. Only a weight of 0 gets rank 0."""
    first_rank = 1.0 if weights.min() > 0 else 0.0
    return np.unique(weights).searchsorted(weights) + first_rank


def _rescaled(weights: np.ndarray, lightest_becomes: int) -> np.ndarray:
    """Scale the least positive weight to a whole number, and round the finite others in step."""
    lightest = weights[(weights > 0) & (weights < np.inf)].min(initial=1e300)
    rounded = np.round(np.minimum(weights, lightest * 2**50) / lightest * lightest_becomes)
    return np.where(weights < np.inf, rounded, np.inf)


def _lower_single_weights(given: GraphAndRadius) -> Proposals:
    def lower(index: int, value: float) -> GraphAndRadius:
        return _reweighted(given, lambda old: np.where(np.arange(len(old)) == index, value, old))

    weights = [*given.graph.weights[:_MOST_SINGLE_EDGES].tolist(), given.radius or 0]
    proposals: Proposals = []
    for index, weight in enumerate(weights):
        whole = min(weight, 2.0**60) // 1
        values = (1, whole // 1024, whole // 2, whole * 7 // 8, whole - 1, whole)
        # A weight of 0 would hide which edge matters, so no weight is lowered below 1.
        proposals += [partial(lower, index, max(1, value)) for value in values]
    return proposals


keep_old_names(__name__, Specimen="GraphAndRadius", Options="Proposals")

"""Find the few vertices, the suspects, among which a spanner's most stretched pair must lie.

Most edges that a spanner drops have a short way round. Only pairs near the other dropped edges can
be stretched much, so ``narrowing`` uses this module to spare the searches from all other vertices.

Write g(x,y) and h(x,y) for the roundtrip distance in the graph and in the spanner, and t for the
threshold, the stretch that a pair must reach to matter. The detour of a dropped edge is the length
of a path in the spanner from its tail to its head, and that of a kept edge is its weight. Let each
edge cost t · weight − detour.

1. Take the closed walk made of the graph's shortest paths from x to y and back. Its weights sum to
   g(x,y). Its detours form a closed walk in the spanner, so they sum to at least h(x,y). Hence it
   costs at most t · g(x,y) − h(x,y), which is negative if the pair's stretch exceeds t.
2. A closed walk of negative cost can be started at such an edge that its cost so far is always
   negative (the cycle lemma). So its negative edges pay in advance for all its positive ones.
3. Few edges are negative, so the walk cannot stray far from them. :func:`suspects` finds how far.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from harness.deprecation import keep_old_names, renamed_keywords
from harness.graphs.raw import Flags, Floats, Ints, RawGraph
from harness.oracles.arrays import distinct, flagged, renumbered, renumbering, segment_positions
from harness.oracles.executor import Executor, Meter

#: Dropped edges are taken by cells, whose tails are among this many nearby vertices.
CELL = 1_000
#: A cell's detours are first looked for within about this many hops of its edges.
HOPS = 8
#: One call to the oracle makes this many searches. Each goes on until it reaches all their ends.
STARTS_AT_ONCE = 16
#: The negative costs are spread over the edges that follow them this many times.
SPREADINGS = 3
#: If clusters of negative edges still merge after this many rounds, every vertex is a suspect.
MOST_ROUNDS = 6
# Costs are lowered by these margins, which exceed the errors of rounding and of underflow.
_ROUNDING_MARGIN = 2.0**-50
_UNDERFLOW_MARGIN = 2.0**-1040
# A higher threshold is lowered to this, so that no cost overflows. That only adds suspects.
_HIGHEST_THRESHOLD = 2.0**20


@renamed_keywords(crew="executor")
def detours_of(
    executor: Executor, spanner: RawGraph, dropped: RawGraph, place: Ints, meter: Meter
) -> Floats:
    """Return for each dropped edge an upper bound on the spanner's distance from tail to head.

    ``place`` has the position of each edge's tail in an order that keeps near vertices together,
    and the edges come sorted by it. Each cell of edges is searched in a small part of the spanner
    around it. Only an edge that has no detour there is searched in the whole spanner.
    """
    tails, heads = dropped.sources, dropped.targets
    spanner = spanner.select(np.argsort(spanner.sources, kind="stable"))
    first_edge = spanner.sources.searchsorted(np.arange(spanner.n + 1))
    cells = np.split(np.arange(dropped.m), np.flatnonzero(np.diff(place // CELL)) + 1)

    def tasks() -> Iterator[tuple[RawGraph, Ints, Ints]]:
        for edges in cells:
            ends = distinct(np.concatenate([tails[edges], heads[edges]]))
            inside = _surroundings(spanner, first_edge, ends)
            vertices, number = renumbering(inside)
            _, leaving = segment_positions(first_edge, vertices)
            staying = leaving[inside[spanner.targets[leaving]]]
            part = renumbered(spanner, staying, number, len(vertices))
            yield part, number[tails[edges]], number[heads[edges]]

    detours = np.empty(dropped.m)
    results = executor.map(_paired_distances_task, tasks(), spread=dropped.m > CELL)
    for edges, lengths in zip(cells, results, strict=True):
        detours[edges] = lengths
        meter.advance(len(edges))
    missing = np.flatnonzero(detours == np.inf)
    if len(missing):
        detours[missing] = paired_distances(executor, spanner, tails[missing], heads[missing])
    return detours


@renamed_keywords(crew="executor")
def paired_distances(executor: Executor, graph: RawGraph, starts: Ints, ends: Ints) -> Floats:
    """Return the distance from ``starts[i]`` to ``ends[i]`` for each i.

    Equal starts should be consecutive, so that they share a search.
    """
    distances = executor.asker(graph)
    lengths = np.empty(len(starts))
    new_start = np.flatnonzero(np.diff(starts, prepend=-1))
    for first, last in itertools.pairwise([*new_start[::STARTS_AT_ONCE], len(starts)]):
        some_starts, some_ends = starts[first:last], ends[first:last]
        rows, columns = distinct(some_starts), distinct(some_ends)
        table = distances(rows, columns)
        lengths[first:last] = table[rows.searchsorted(some_starts), columns.searchsorted(some_ends)]
    return lengths


def _paired_distances_task(executor: Executor, task: tuple[RawGraph, Ints, Ints]) -> Floats:
    return paired_distances(executor, *task)


def _surroundings(graph: RawGraph, first_edge: Ints, frontier: Ints) -> Flags:
    """Flag the vertices that a breadth-first search from ``frontier`` reaches in about HOPS hops.

    The search stops sooner if it has found many vertices, and goes on while it has found few. The
    graph's edges are sorted by tail, and those of v begin at ``first_edge[v]``.
    """
    inside = flagged(graph.n, frontier)
    count = len(frontier)
    for hop in range(8 * HOPS):
        enough = 4 * CELL if hop < HOPS else CELL
        if not len(frontier) or count > enough:
            break
        _, leaving = segment_positions(first_edge, frontier)
        reached = graph.targets[leaving]
        frontier = distinct(reached[~inside[reached]])
        inside[frontier] = True
        count += len(frontier)
    return inside


@renamed_keywords(crew="executor", best="threshold")
def costs(
    executor: Executor, graph: RawGraph, detours: Floats, threshold: float, slack: float
) -> Floats:
    """Return each edge's cost, rounded down, and shifted by a potential so that few are negative.

    For any potential p on the vertices, adding p(head) − p(tail) to each edge changes the cost of
    no closed walk. This one moves each negative cost on to the positive edges that follow it.
    """
    # A pair that ties with the threshold stays a suspect.
    lowered = min(threshold, _HIGHEST_THRESHOLD) * (1 - slack)
    allowed = max(1.0, lowered) * graph.weights
    rounded_up = detours * (1 + _ROUNDING_MARGIN) + _UNDERFLOW_MARGIN
    unshifted = allowed - np.where(detours > graph.weights, rounded_up, graph.weights)
    shifted = unshifted
    potential = np.zeros(graph.n)
    for _ in range(SPREADINGS):
        negative = np.flatnonzero(shifted < 0)
        if not len(negative):
            break
        credit_left = _credit_left(executor, graph, shifted, negative, -shifted[negative])
        potential += np.maximum(0, credit_left)
        at_tail, at_head = potential[graph.sources], potential[graph.targets]
        error = _ROUNDING_MARGIN * (np.abs(unshifted) + at_head + at_tail)
        shifted = unshifted + (at_head - at_tail) - error
    return shifted


@renamed_keywords(crew="executor")
def suspects(executor: Executor, graph: RawGraph, cost: Floats, slack: float) -> Ints:
    """Label the vertices so that the label is constant along any pair's walk of negative cost.

    A vertex that shares its label with no other is thus no suspect.

    The negative edges are put in clusters, at first one each. A pair's walk takes an edge at most
    twice, on the way there and on the way back. So a cluster can give it at most twice the sum of
    its negative costs, which is the cluster's credit. An edge is affordable if some cluster's
    credit pays for the positive costs on a path from that cluster up to and including the edge.
    Clusters that affordable edges connect are merged, and pool their credit, until none are left.

    Now start the walk so that its cost so far is always negative. While all its negative edges are
    from one cluster, that cluster's credit makes each next edge affordable. So its next negative
    edge is from that cluster too. The whole walk is therefore affordable, and lies in one strong
    component of the affordable edges. These components are the labels.
    """
    negative = np.flatnonzero(cost < 0)
    if not len(negative):
        return np.arange(graph.n)
    cluster = np.arange(len(negative))
    for _ in range(MOST_ROUNDS):
        credit = 2.0 * np.bincount(cluster, -cost[negative]).astype(np.float64)[cluster]
        credit += slack * credit.max()
        credit_left = _credit_left(executor, graph, cost, negative, credit)
        affordable = graph.select(credit_left[graph.sources] >= np.maximum(cost, 0))
        merged = _weak_components(executor, affordable)[graph.targets[negative]]
        one_cluster_each = len(distinct(cluster * graph.n + merged)) == len(distinct(merged))
        if one_cluster_each:
            return executor.components(affordable)
        cluster = merged
    return np.zeros(graph.n, np.int64)


def _weak_components(executor: Executor, graph: RawGraph) -> Ints:
    tails = np.concatenate([graph.sources, graph.targets])
    heads = np.concatenate([graph.targets, graph.sources])
    return executor.components(RawGraph(graph.n, tails, heads, np.zeros(len(tails))))


def _credit_left(
    executor: Executor, graph: RawGraph, cost: Floats, edges: Ints, credit: Floats
) -> Floats:
    """Return the most credit with which a path can arrive at each vertex.

    A path starts at the head of ``edges[i]`` with ``credit[i]``, and pays each positive cost on its
    way. The result is negative where no credit suffices. One search from a new root finds it all.
    """
    most = credit.max()
    root = np.array([graph.n])
    payable = graph.reweighted(np.maximum(cost, 0)).select(cost <= most)
    rooted = payable.extended(1, root.repeat(len(edges)), graph.targets[edges], most - credit)
    return most - executor.distances(rooted, root)[0, :-1]


keep_old_names(__name__, paired="paired_distances")

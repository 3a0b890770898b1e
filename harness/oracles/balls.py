"""Measure the radius of every ball of a roundtrip cover, for the check of its bound on radii.

A ball is a centre with a set of members. Its radius is the longest roundtrip between the centre and
a member, by paths that stay inside the ball. A cover can have a ball for every vertex, and a call
to the oracle for each would be slow. So the subgraphs that the balls induce are laid side by side
as one graph, with a copy of a vertex for each ball that holds it. One search from all the centres
at once, and one towards them, then measure them all.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from harness.deprecation import keep_old_names
from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.arrays import look_up, segment_positions, starts_of
from harness.oracles.executor import Executor
from harness.oracles.memberships import listed_members
from harness.oracles.truth import Truth

# Batches of about this many edges keep a search within the processor's cache.
_EDGES_AT_ONCE = 50_000
# A member is a hub if it has this many times more edges than its ball has members.
_HUB_RATIO = 4
# Up to this many batches are not worth sending to worker processes.
_FEW_BATCHES = 7

CenterAndMembers = tuple[int, Sequence[int]]


def farthest_members(truth: Truth, balls: Sequence[CenterAndMembers]) -> tuple[Ints, Floats]:
    """Return each ball's farthest member from its centre, and that roundtrip distance."""
    farthest = np.array([center for center, _ in balls], np.int64)
    radius = np.zeros(len(balls))
    # A ball of just its centre has radius 0, and needs no search.
    searched = np.array([i for i, (_, members) in enumerate(balls) if len(members) > 1], np.int64)
    if not len(searched):
        return farthest, radius
    n = truth.graph.n
    graph, first_edge = truth.out_edges
    ball, vertex = listed_members([balls[i][1] for i in searched.tolist()])
    copies = np.sort(ball * n + vertex)
    first_copy = starts_of(np.bincount(ball))
    centers = copies.searchsorted(np.arange(len(searched)) * n + farthest[searched])

    degree = first_edge[vertex + 1] - first_edge[vertex]
    edges_examined = np.minimum(degree, _HUB_RATIO * np.diff(first_copy)[ball])
    batch = np.cumsum(np.bincount(ball, edges_examined)) // _EDGES_AT_ONCE
    cuts = [0, *(np.flatnonzero(batch[1:] != batch[:-1]) + 1).tolist(), len(searched)]

    def tasks() -> Iterator[tuple[RawGraph, Ints]]:
        for start, end in itertools.pairwise(cuts):
            of_batch = copies[first_copy[start] : first_copy[end]]
            yield _side_by_side(graph, first_edge, of_batch), centers[start:end] - first_copy[start]

    spread = len(cuts) - 1 > _FEW_BATCHES
    lengths = np.concatenate(list(truth.executor.map(_center_roundtrips, tasks(), spread=spread)))
    radius[searched] = np.maximum.reduceat(lengths, first_copy[:-1])
    at_rim = np.where(lengths == radius[searched][ball], copies % n, 0)
    farthest[searched] = np.maximum.reduceat(at_rim, first_copy[:-1])
    return farthest, radius


def _side_by_side(graph: RawGraph, first_edge: Ints, copies: Ints) -> RawGraph:
    """Return the subgraphs that some consecutive balls induce, as one graph on their ``copies``.

    The copies are the sorted keys ``ball * n + vertex``. The graph's edges are sorted by their
    ends, and those of v begin at ``first_edge[v]``.
    """
    ball, vertex = np.divmod(copies, graph.n)
    ball_size = ball.searchsorted(ball, "right") - ball.searchsorted(ball)
    is_hub = first_edge[vertex + 1] - first_edge[vertex] > _HUB_RATIO * ball_size

    # Most members look for the head of each of their edges in their ball.
    plain = np.flatnonzero(~is_hub)
    owner, edge = segment_positions(first_edge, vertex[plain])
    tail = plain[owner]
    head, inside = look_up(copies, ball[tail] * graph.n + graph.targets[edge])
    tail, head, edge = tail[inside], head[inside], edge[inside]

    # That would be slow for a hub in many small balls, so it looks for an edge to each member.
    if is_hub.any():
        hubs = np.flatnonzero(is_hub)
        first_copy = starts_of(np.bincount(ball - ball[0]))
        owner, member = segment_positions(first_copy, ball[hubs] - ball[0])
        wanted = vertex[hubs[owner]] * graph.n + vertex[member]
        hub_edge, present = look_up(graph.sources * graph.n + graph.targets, wanted)
        tail = np.concatenate([tail, hubs[owner[present]]])
        head = np.concatenate([head, member[present]])
        edge = np.concatenate([edge, hub_edge[present]])
    return RawGraph(len(copies), tail, head, graph.weights[edge])


def _center_roundtrips(executor: Executor, task: tuple[RawGraph, Ints]) -> Floats:
    """Return each copy's roundtrip distance to the centre of its own ball."""
    graph, centers = task
    there, back = executor.around(graph, [centers])
    return there[0] + back[0]


keep_old_names(__name__)  # The names that this module has lost are listed in `released`.

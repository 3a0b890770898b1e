"""The radius of each ball of a cover, measured inside it.

The balls are laid side by side as one graph. A search from all the centres at once, and one towards
them, then measure them all.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from harness.deprecation import keep_old_names
from harness.graphs.raw import Floats, Ints, RawGraph
from harness.oracles.arrays import look_up, runs, starts_of
from harness.oracles.executor import Executor
from harness.oracles.memberships import listed_members
from harness.oracles.truth import Truth

# Batches of about this many edges keep a search within the processor's cache.
_EDGES_AT_ONCE = 50_000
# A member is a hub if it has this many times more edges than its ball has members.
_HUB = 4

CenterAndMembers = tuple[int, Sequence[int]]


def farthest_members(truth: Truth, balls: Sequence[CenterAndMembers]) -> tuple[Ints, Floats]:
    """Return each ball's farthest member from its centre, and that roundtrip distance."""
    farthest = np.array([center for center, _ in balls], np.int64)
    radius = np.zeros(len(balls))
    proper = np.array([i for i, (_, members) in enumerate(balls) if len(members) > 1], np.int64)
    if not len(proper):
        return farthest, radius
    n, (graph, start) = truth.graph.n, truth.out_edges
    ball, vertex = listed_members([balls[i][1] for i in proper.tolist()])
    copies = np.sort(ball * n + vertex)  # one vertex for each membership
    first = starts_of(np.bincount(ball))
    centers = copies.searchsorted(np.arange(len(proper)) * n + farthest[proper])
    looked_at = np.minimum(start[vertex + 1] - start[vertex], _HUB * np.diff(first)[ball])
    batch = np.cumsum(np.bincount(ball, looked_at)) // _EDGES_AT_ONCE
    cuts = [0, *(np.flatnonzero(batch[1:] != batch[:-1]) + 1).tolist(), len(proper)]
    tasks = (
        (_side_by_side(graph, start, copies[first[a] : first[b]]), centers[a:b] - first[a])
        for a, b in itertools.pairwise(cuts)
    )
    lengths = np.concatenate(list(truth.executor.map(_from_centers, tasks, spread=len(cuts) > 8)))
    radius[proper] = np.maximum.reduceat(lengths, first[:-1])
    at_rim = np.where(lengths == radius[proper][ball], copies % n, 0)
    farthest[proper] = np.maximum.reduceat(at_rim, first[:-1])
    return farthest, radius


def _side_by_side(graph: RawGraph, start: Ints, copies: Ints) -> RawGraph:
    """Return the subgraphs that balls induce. ``copies`` are sorted, as ``ball * n + vertex``."""
    ball, vertex = np.divmod(copies, graph.n)
    first = ball.searchsorted(ball)
    size = ball.searchsorted(ball, "right") - first
    # A hub in many small balls looks for their members among its edges, and not the reverse.
    hub = start[vertex + 1] - start[vertex] > _HUB * size
    plain = np.flatnonzero(~hub)
    owner, edge = runs(start, vertex[plain])
    tail = plain[owner]
    head, inside = look_up(copies, ball[tail] * graph.n + graph.targets[edge])
    tail, head, edge = tail[inside], head[inside], edge[inside]
    if hub.any():
        hubs = np.flatnonzero(hub)
        owner, member = runs(starts_of(np.bincount(ball - ball[0])), ball[hubs] - ball[0])
        wanted = vertex[hubs[owner]] * graph.n + vertex[member]
        found, present = look_up(graph.sources * graph.n + graph.targets, wanted)
        tail = np.concatenate([tail, hubs[owner[present]]])
        head, edge = np.concatenate([head, member[present]]), np.concatenate([edge, found[present]])
    return RawGraph(len(copies), tail, head, graph.weights[edge])


def _from_centers(executor: Executor, task: tuple[RawGraph, Ints]) -> Floats:
    there, back = executor.around(task[0], [task[1]])
    return there[0] + back[0]


keep_old_names(__name__)

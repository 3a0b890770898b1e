"""The data structures that the compiled cover methods share: pieces of a graph, and balls found.

A roundtrip cover is a set of balls such that every short roundtrip lies within one. The ``loglog``
and ``klogk`` covers are recursive: they cut off a part of the graph, a *piece*, and cover it
separately. Here a stack of pieces takes the place of the recursion. A piece waits on the stack as a
list of edge ids. When its turn comes it is copied into a small graph of its own, so that nothing
done to it costs more than its size.

Compiled code cannot build the public result types, so the balls are collected in flat lists, and
``run_job`` maps them back to the input graph.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from roundtrip_algos.covers._shared import Balls
from roundtrip_algos.graph import Flags, Floats, Ints
from roundtrip_algos.jit.decorators import helper, inlined
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.search.components import strong_components
from roundtrip_algos.search.dijkstra import SCANNED, Scratch, new_scratch
from roundtrip_algos.search.network import EdgeList, Network, build_adjacency, build_network
from roundtrip_algos.search.trees import keep_tree_edges, roundtrip


class CoverJob(NamedTuple):
    """A graph to cover, with its edges sorted by weight, and the cover's working memory."""

    edges: EdgeList
    scratch: Scratch
    in_tree: Flags  # the edges of the balls' trees, which a spanner keeps
    counters: Ints  # in the order of the cover's COUNTERS


class Piece(NamedTuple):
    """A part of the graph that is being covered, with its vertices numbered from 0."""

    network: Network  # It has the piece's own vertex numbers, but the whole graph's edge ids.
    vertices: Ints  # each vertex's number in the whole graph


class FoundBalls(NamedTuple):
    """The balls that a cover has found so far. Ball i has ``members[ends[i - 1]:ends[i]]``."""

    centers: list[int]
    radii: list[float]
    ends: list[int]
    members: list[int]


BallArrays = tuple[Ints, Floats, Ints, Ints]  # the four lists of FoundBalls
# This is above the rounding error of the logarithms, and too small to change the bound on size.
_LOG_SLACK = 1e-12


def run_job(
    graph: Derived, counters: Sequence[str], kernel: Callable[[CoverJob], BallArrays]
) -> Balls:
    """Run a cover's kernel on a strong core, and map what it finds back to the input."""
    order = np.argsort(graph.weight, kind="stable")
    edges = EdgeList(graph.n, graph.tail[order], graph.head[order], graph.weight[order])
    scratch = new_scratch(graph.n, graph.m)
    job = CoverJob(edges, scratch, np.zeros(graph.m, np.bool_), np.zeros(len(counters), np.int64))
    centers, radii, ends, members = kernel(job)
    stats = dict(zip(counters, job.counters.tolist(), strict=True))
    stats["edges_scanned"] = int(scratch.forward.counts[SCANNED] + scratch.backward.counts[SCANNED])
    tree_edges = graph.input_edges(order[job.in_tree])
    return Balls(graph.vertex[centers], radii, ends, graph.vertex[members], tree_edges, stats)


@inlined
def grows_slowly(inner: int, outer: int, total: int, kappa: float) -> bool:
    """Return whether a ball that grew from ``inner`` to ``outer`` grew little enough to cut there.

    The test is outer <= inner^(1 - 1/κ) total^(1/κ), where ``total`` is the size of the piece.
    Equality must pass, whatever the rounding.
    """
    if outer <= inner:
        return True
    return inner > 0 and kappa * math.log(outer / inner) <= math.log(total / inner) + _LOG_SLACK


@helper
def initial_pieces(job: CoverJob) -> list[Ints]:
    """Return a stack with one piece, which has every edge."""
    ids = np.empty(len(job.in_tree), np.int32)
    for e in range(len(ids)):
        ids[e] = e
    return [ids]


@helper
def whole_piece(job: CoverJob) -> Piece:
    """Return the whole graph as one piece, whether it is strongly connected or not."""
    network = build_network(job.edges, initial_pieces(job)[0])
    return Piece(network, np.arange(job.edges.n).astype(np.int32))


@helper
def next_piece(job: CoverJob, pieces: list[Ints]) -> Piece:
    """Pop and return the next strongly connected piece, or an empty one if none is left.

    A piece that is not strongly connected is replaced on the stack by its strong components. Most
    pieces hold no cycle at all, and end here.
    """
    while True:
        ids = pieces.pop() if pieces else np.empty(0, np.int32)
        edges, vertices = _local_copy(job, ids)
        component = strong_components(edges)
        group = np.empty(len(ids), np.int32)  # each edge's component, or n if it joins two
        whole = len(ids) > 0 or len(pieces) == 0
        for i in range(len(ids)):
            own = component[edges.tail[i]]
            group[i] = own if own == component[edges.head[i]] else edges.n
            whole = whole and group[i] == component[0]
        if whole:
            return Piece(build_network(edges, ids), vertices)
        # An adjacency is a stable sort by tail, so with groups for tails it sorts by group.
        grouped = build_adjacency(EdgeList(edges.n + 1, group, group, edges.weight), ids)
        for c in range(edges.n):
            if grouped.start[c] < grouped.start[c + 1]:
                pieces.append(grouped.edge[grouped.start[c] : grouped.start[c + 1]].copy())


@helper
def _local_copy(job: CoverJob, ids: Ints) -> tuple[EdgeList, Ints]:
    """Return the renumbered subgraph of the edges ``ids``, and the job's vertex for each vertex.

    ``ids`` is sorted in place, which keeps each vertex's edges in weight order.
    """
    _sort(ids)
    local = job.scratch.mark  # first 1 for a vertex seen, then its local number, and last 0 again
    vertices = np.empty(min(2 * len(ids), job.edges.n), np.int32)
    n = 0
    for e in ids:
        for v in (job.edges.tail[e], job.edges.head[e]):
            if local[v] == 0:
                local[v] = 1
                vertices[n] = v
                n += 1
    vertices = vertices[:n]
    _sort(vertices)
    for i in range(n):
        local[vertices[i]] = i
    m = len(ids)
    edges = EdgeList(n, np.empty(m, np.int32), np.empty(m, np.int32), np.empty(m))
    for i, e in enumerate(ids):
        edges.tail[i] = local[job.edges.tail[e]]
        edges.head[i] = local[job.edges.head[e]]
        edges.weight[i] = job.edges.weight[e]
    for v in vertices:
        local[v] = 0
    job.scratch.forward.counts[SCANNED] += m
    return edges, vertices


@helper
def _sort(ids: Ints) -> None:
    """Sort ``ids`` unless they are in order already, as most are: quicksort is slow on those."""
    for i in range(1, len(ids)):
        if ids[i] < ids[i - 1]:
            ids.sort()
            return


@helper
def nothing_found() -> FoundBalls:
    # numba infers a list's type from its items, so each empty list is cut from one with an item.
    return FoundBalls([0][:0], [0.0][:0], [0][:0], [0][:0])


@helper
def emit_ball(job: CoverJob, piece: Piece, center: int, size: int, found: FoundBalls) -> None:
    """Record the ball in ``job.scratch.members[:size]``, unless it has only its centre.

    The searches from and to ``center`` must still be in ``job.scratch``. They give the radius that
    the ball really has, and the edges of its two shortest-path trees.
    """
    if size < 2:
        return
    members = job.scratch.members[:size]
    keep_tree_edges(piece.network, job.scratch, members, job.in_tree)
    radius = 0.0
    for v in members:
        radius = max(radius, roundtrip(job.scratch, v))
        found.members.append(int(piece.vertices[v]))
    found.centers.append(int(piece.vertices[center]))
    found.radii.append(radius)
    found.ends.append(len(found.members))


@helper
def as_arrays(found: FoundBalls) -> BallArrays:
    return (
        np.array(found.centers, np.int64),
        np.array(found.radii, np.float64),
        np.array(found.ends, np.int64),
        np.array(found.members, np.int64),
    )

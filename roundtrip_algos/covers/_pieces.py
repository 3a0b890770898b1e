"""The machinery under the covers: a stack of pieces in place of recursion, and the balls found.

A piece is a list of edge ids. Opening one copies it into a small graph of its own, so that nothing
done to it costs more than its size.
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


class Job(NamedTuple):
    """A graph to cover, with its edges sorted by weight, and the cover's working memory."""

    edges: EdgeList
    scratch: Scratch
    in_tree: Flags  # the edges of the balls' trees, which a spanner keeps
    counters: Ints  # in the order of the cover's COUNTERS


class Piece(NamedTuple):
    network: Network  # local vertex numbers, the job's edge ids
    vertices: Ints  # the job's vertex of each local one


class Found(NamedTuple):
    """The balls that a cover has found so far. Ball i has ``members[ends[i - 1]:ends[i]]``."""

    centers: list[int]
    radii: list[float]
    ends: list[int]
    members: list[int]


Arrays = tuple[Ints, Floats, Ints, Ints]  # the four lists of Found
# Above the rounding error of the logarithms, and too small to change the bound on size.
_LOG_SLACK = 1e-12


def run_job(graph: Derived, counters: Sequence[str], kernel: Callable[[Job], Arrays]) -> Balls:
    """Run a cover's kernel on a strong core, and map what it finds back to the input."""
    order = np.argsort(graph.weight, kind="stable")
    edges = EdgeList(graph.n, graph.tail[order], graph.head[order], graph.weight[order])
    scratch = new_scratch(graph.n, graph.m)
    job = Job(edges, scratch, np.zeros(graph.m, np.bool_), np.zeros(len(counters), np.int64))
    centers, radii, ends, members = kernel(job)
    stats = dict(zip(counters, job.counters.tolist(), strict=True))
    stats["edges_scanned"] = int(scratch.forward.counts[SCANNED] + scratch.backward.counts[SCANNED])
    tree_edges = graph.input_edges(order[job.in_tree])
    return Balls(graph.vertex[centers], radii, ends, graph.vertex[members], tree_edges, stats)


@inlined
def grows_slowly(inner: int, outer: int, total: int, kappa: float) -> bool:
    """Return whether outer <= inner^(1 - 1/κ) total^(1/κ).

    Equality must pass, whatever the rounding.
    """
    if outer <= inner:
        return True
    return inner > 0 and kappa * math.log(outer / inner) <= math.log(total / inner) + _LOG_SLACK


@helper
def whole_graph(job: Job) -> list[Ints]:
    ids = np.empty(len(job.in_tree), np.int32)
    for e in range(len(ids)):
        ids[e] = e
    return [ids]


@helper
def whole_piece(job: Job) -> Piece:
    """Return the whole graph as one piece, whether it is strongly connected or not."""
    network = build_network(job.edges, whole_graph(job)[0])
    return Piece(network, np.arange(job.edges.n).astype(np.int32))


@helper
def next_piece(job: Job, pieces: list[Ints]) -> Piece:
    """Pop pieces until one is strongly connected; one with no vertices means that none is left.

    Any other is replaced by its strong components. Most balls hold no cycle at all, and end here.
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
def _local_copy(job: Job, ids: Ints) -> tuple[EdgeList, Ints]:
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
def nothing_found() -> Found:
    # numba infers a list's type from its items, so each starts with one.
    return Found([0][:0], [0.0][:0], [0][:0], [0][:0])


@helper
def emit_ball(job: Job, piece: Piece, center: int, size: int, found: Found) -> None:
    """Record the ball just gathered, with the radius that it really has, and its two trees."""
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
def as_arrays(found: Found) -> Arrays:
    return (
        np.array(found.centers, np.int64),
        np.array(found.radii, np.float64),
        np.array(found.ends, np.int64),
        np.array(found.members, np.int64),
    )

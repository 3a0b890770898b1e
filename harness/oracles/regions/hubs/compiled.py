"""The judge's only compiled code. It builds small graphs for the oracle, and adds up walks.

No length from here is taken for a lower bound. It is one file because numba's cache would miss an
edit to a callee in another.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numba
import numpy as np
from numba.core.cpu import CPUTargetOptions

from harness.graphs.raw import Flags, Floats, Ints, RawGraph

F = TypeVar("F", bound=Callable[..., Any])

# The entries of _Search.counts. An empty queue has as many taken as given.
_TAKEN, _GIVEN, _LABELLED, _EXPANDED, _SCANS = range(5)
# The nodes that every sketch has: for the edges not looked at, and for the vertices in no class.
_UNSEEN, _AHEAD, _REST, _FIRST_CLASS = range(4)
_NODES, _EDGES, _NEAR = range(3)  # the entries of _Paper.used
_OUT, _IN = 1, 2  # the bits of _Paper.sides
_ROOM = 500_000  # no sketch is begun once there are this many nodes, edges or near vertices
_SLOTS = 1 << 13  # of the tables that merge equal classes and parallel edges; a clash only wastes


def _compiled(function: F, **options: Any) -> F:
    """Compile without reference counts, which cost more than kernels that make no array."""
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
    # These only save time and are not all documented, so any that numba lacks is left out.
    options = {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder for the cache can be written
        return numba.njit(**options)(function)


def _inner(function: F) -> F:
    return _compiled(function, no_cpython_wrapper=True)


def _hot(function: F) -> F:
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


class Lists(NamedTuple):
    """Adjacency lists: the edges that leave v fill the slots ``start[v]:start[v + 1]``."""

    start: Any  # unsigned, like ``head``, which spares numba a test at each index
    head: Any
    weight: Floats

    @staticmethod
    def of(graph: RawGraph) -> Lists:
        graph = graph.select(np.argsort(graph.sources, kind="stable"))
        start = graph.sources.searchsorted(np.arange(graph.n + 1))
        return Lists(start.astype(np.uint32), graph.targets.astype(np.uint32), graph.weights)


class TwoWays(NamedTuple):
    out: Lists
    into: Lists
    lightest: float
    equal: bool  # then a plain queue is in order, and no heap is needed

    @staticmethod
    def of(graph: RawGraph) -> TwoWays:
        lightest, heaviest = float(graph.weights.min()), float(graph.weights.max())
        return TwoWays(Lists.of(graph), Lists.of(graph.reversed()), lightest, lightest == heaviest)


class _Search(NamedTuple):
    label: Floats  # the length of a walk to each vertex, or inf
    labelled: Any
    expanded: Any  # the vertices whose edges were all looked at
    keys: Floats
    items: Any
    counts: Ints
    equal: bool

    @staticmethod
    def of(graph: TwoWays) -> _Search:
        n, room = len(graph.out.start) - 1, len(graph.out.head) + 2
        listed = np.empty(n, np.uint32), np.empty(n, np.uint32)
        queue = np.empty(room), np.empty(room, np.uint32)
        return _Search(np.full(n, np.inf), *listed, *queue, np.zeros(5, np.int64), graph.equal)


@_hot
def _restart(search: _Search, source: int) -> None:
    for i in range(search.counts[_LABELLED]):
        search.label[search.labelled[i]] = np.inf
    for entry in (_TAKEN, _GIVEN, _LABELLED, _EXPANDED):
        search.counts[entry] = 0
    _label(search, source, 0.0)
    _give(search, source, 0.0)


@_hot
def _label(search: _Search, v: int, length: float) -> None:
    if search.label[v] == np.inf:
        search.labelled[search.counts[_LABELLED]] = v
        search.counts[_LABELLED] += 1
    search.label[v] = length


@_hot
def _nearest(search: _Search) -> float:
    first = search.counts[_TAKEN]
    return search.keys[first] if first < search.counts[_GIVEN] else np.inf


@_hot
def _give(search: _Search, v: int, key: float) -> None:
    keys, items, hole = search.keys, search.items, search.counts[_GIVEN]
    search.counts[_GIVEN] += 1
    while not search.equal and hole > 0 and keys[(hole - 1) >> 1] > key:
        keys[hole], items[hole] = keys[(hole - 1) >> 1], items[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    keys[hole], items[hole] = key, v


@_hot
def _take(search: _Search) -> int:
    """Pop the nearest queued vertex. If its label has since improved, it was taken before."""
    keys, items, v = search.keys, search.items, search.items[search.counts[_TAKEN]]
    if search.equal:
        search.counts[_TAKEN] += 1
        return v
    search.counts[_GIVEN] -= 1
    last, hole = search.counts[_GIVEN], 0
    while 2 * hole + 1 < last:
        child = 2 * hole + 1 + int(keys[2 * hole + 2] < keys[2 * hole + 1])
        if keys[last] <= keys[child]:
            break
        keys[hole], items[hole] = keys[child], items[child]
        hole = child
    keys[hole], items[hole] = keys[last], items[last]
    return v


@_hot
def _next_scans(lists: Lists, search: _Search) -> int:
    """Return the count of scans after one more step. The queue must not be empty."""
    v = search.items[search.counts[_TAKEN]]
    return search.counts[_SCANS] + lists.start[v + 1] - lists.start[v]


class Sketches(NamedTuple):
    """For each of some sources, a small graph in which no distance is longer than in the real one.

    Its nodes are classes of vertices, and it has a copy of every edge that was looked at. Each
    other edge is there as a way through one more node, at the graph's least weight. So the choice
    of classes and of edges decides only how tight a sketch is. They are numbered side by side.
    """

    graph: RawGraph
    roots: Ints  # the node of each source
    ends: Ints  # one past each sketch's last node
    listed: Flags  # for each node, whether all its vertices that rank below the source are `near`
    near: Ints
    near_nodes: Ints
    scans: int


class _Paper(NamedTuple):
    """Room for sketches, and the scratch for drawing one."""

    edges: Ints  # tail and head
    weights: Floats
    labels: Floats  # of each node, ahead and behind
    listed: Flags
    near: Ints  # vertex and node
    used: Ints
    roots: Ints
    ends: Ints
    node: Ints  # of each vertex, or -1
    sides: Any  # in which directions each vertex was expanded
    node_slots: Ints  # by a hash of two labels, the last node that may have them
    edge_slots: Ints  # by a hash of two ends, the last edge that may have them


def sketches(graph: TwoWays, sources: Ints, limits: Floats, rank: Ints) -> Sketches:
    """Sketch as many sources as fit, at least one, tightly for roundtrips under their limits."""
    n, m = len(rank), len(graph.out.head)
    # One sketch has at most 2m copied edges, and two more for each node.
    nodes, edges = n + _FIRST_CLASS + _ROOM, 2 * (m + n + _FIRST_CLASS) + _ROOM
    paper = _Paper(
        np.empty((edges, 2), np.int64),
        np.empty(edges),
        np.empty((nodes, 2)),
        np.empty(nodes, np.bool_),
        np.empty((nodes, 2), np.int64),
        np.zeros(3, np.int64),
        np.empty_like(sources),
        np.empty_like(sources),
        np.full(n, -1, np.int32),
        np.zeros(n, np.uint8),
        np.full(_SLOTS, -1),
        np.full(_SLOTS, -1),
    )
    ahead, behind = _Search.of(graph), _Search.of(graph)
    drawn = _draw_each(graph, ahead, behind, paper, sources, limits, rank)
    nodes, edges, near = paper.used.tolist()
    return Sketches(
        RawGraph(nodes, paper.edges[:edges, 0], paper.edges[:edges, 1], paper.weights[:edges]),
        paper.roots[:drawn],
        paper.ends[:drawn],
        paper.listed[:nodes],
        paper.near[:near, 0],
        paper.near[:near, 1],
        int(ahead.counts[_SCANS] + behind.counts[_SCANS]),
    )


@_compiled
def _draw_each(
    graph: TwoWays,
    ahead: _Search,
    behind: _Search,
    paper: _Paper,
    sources: Ints,
    limits: Floats,
    rank: Ints,
) -> int:
    for i in range(len(sources)):
        if max(paper.used[_NODES], paper.used[_EDGES], paper.used[_NEAR]) >= _ROOM:
            return i
        x, base = sources[i], paper.used[_NODES]
        _search_around(graph, ahead, behind, x, limits[i])
        _classify(paper, ahead, behind, limits[i], rank, rank[x], graph.lightest)
        _copy_edges(graph.out, ahead, ahead.label, paper, base, False)
        _copy_edges(graph.into, behind, ahead.label, paper, base, True)
        paper.roots[i], paper.ends[i] = paper.node[x], paper.used[_NODES]
        for search in (ahead, behind):
            for j in range(search.counts[_LABELLED]):
                paper.node[search.labelled[j]], paper.sides[search.labelled[j]] = -1, 0
    return len(sources)


@_inner
def _search_around(graph: TwoWays, ahead: _Search, behind: _Search, x: int, limit: float) -> None:
    """Expand, in each direction, the vertices that may be on a closed walk under ``limit``."""
    _restart(ahead, x)
    _restart(behind, x)
    lead = behind.counts[_SCANS] - ahead.counts[_SCANS]
    while min(_nearest(ahead), _nearest(behind)) < np.inf:
        cheaper = ahead.counts[_SCANS] + lead <= behind.counts[_SCANS]
        if _nearest(behind) == np.inf or (_nearest(ahead) < np.inf and cheaper):
            _expand(graph.out, ahead, behind, limit, graph.lightest)
        else:
            _expand(graph.into, behind, ahead, limit, graph.lightest)


@_hot
def _expand(lists: Lists, search: _Search, other: _Search, limit: float, lightest: float) -> None:
    here, far = _nearest(search), _nearest(other) + lightest
    v = _take(search)
    if here > search.label[v] or here + min(other.label[v], far) >= limit:
        return
    search.expanded[search.counts[_EXPANDED]] = v
    search.counts[_EXPANDED] += 1
    search.counts[_SCANS] += lists.start[v + 1] - lists.start[v]
    for slot in range(lists.start[v], lists.start[v + 1]):
        u, length = lists.head[slot], here + lists.weight[slot]
        if length < search.label[u]:
            _label(search, u, length)
            if length + min(other.label[u], far) < limit:
                _give(search, u, length)


@_inner
def _classify(
    paper: _Paper,
    ahead: _Search,
    behind: _Search,
    limit: float,
    rank: Ints,
    below: int,
    lightest: float,
) -> None:
    """Give a node to each vertex that was expanded or has both labels, shared by equal labels."""
    base = paper.used[_NODES]
    for _ in range(_FIRST_CLASS):
        _new_node(paper, np.inf, np.inf, limit)
    _join_to_unseen(paper, base, base + _AHEAD, 0, lightest)
    _join_to_unseen(paper, base, base + _REST, 0, lightest)
    for i in range(ahead.counts[_EXPANDED]):
        paper.sides[ahead.expanded[i]] |= _OUT
    for i in range(behind.counts[_EXPANDED]):
        paper.sides[behind.expanded[i]] |= _IN
    for i in range(ahead.counts[_LABELLED] + behind.counts[_EXPANDED]):
        later = i - ahead.counts[_LABELLED]
        v = ahead.labelled[i] if later < 0 else behind.expanded[later]
        there, back = ahead.label[v], behind.label[v]
        if paper.node[v] >= 0 or not (paper.sides[v] or back < np.inf):
            continue
        slot = int(min(there / limit, 3.0) * 1021) * 97 + int(min(back / limit, 3.0) * 1019)
        node = paper.node_slots[slot & (_SLOTS - 1)]
        if node < base or paper.labels[node, 0] != there or paper.labels[node, 1] != back:
            node = paper.node_slots[slot & (_SLOTS - 1)] = _new_node(paper, there, back, limit)
        paper.node[v] = node
        _join_to_unseen(paper, base, node, paper.sides[v], lightest)
        if paper.listed[node] and rank[v] < below:
            paper.near[paper.used[_NEAR], 0], paper.near[paper.used[_NEAR], 1] = v, node
            paper.used[_NEAR] += 1


@_hot
def _new_node(paper: _Paper, there: float, back: float, limit: float) -> int:
    node = paper.used[_NODES]
    paper.labels[node, 0], paper.labels[node, 1] = there, back
    paper.listed[node] = there + back < limit
    paper.used[_NODES] += 1
    return node


@_hot
def _join(paper: _Paper, tail: int, head: int, weight: float) -> None:
    slot = (tail * 89 + head) & (_SLOTS - 1)
    e = paper.edge_slots[slot]
    if e >= 0 and paper.edges[e, 0] == tail and paper.edges[e, 1] == head:
        paper.weights[e] = min(paper.weights[e], weight)
    else:
        e = paper.edge_slots[slot] = paper.used[_EDGES]
        paper.edges[e, 0], paper.edges[e, 1], paper.weights[e] = tail, head, weight
        paper.used[_EDGES] += 1


@_hot
def _join_to_unseen(paper: _Paper, base: int, node: int, sides: int, lightest: float) -> None:
    """Stand in for unseen edges: those with no tail expanded ahead, and no head behind."""
    if not sides & _OUT:
        _join(paper, node, base + _UNSEEN, lightest)
    if not sides & _IN:
        _join(paper, base + _UNSEEN, node, 0.0)


@_inner
def _copy_edges(
    lists: Lists, search: _Search, ahead: Floats, paper: _Paper, base: int, turned: bool
) -> None:
    for i in range(search.counts[_EXPANDED]):
        v = search.expanded[i]
        near, last, least = paper.node[v], -1, 0.0
        for slot in range(lists.start[v], lists.start[v + 1]):
            u, weight = lists.head[slot], lists.weight[slot]
            far = paper.node[u]
            if far < 0:
                far = base + (_AHEAD if ahead[u] < np.inf else _REST)
            if far != last or weight < least:  # most edges only repeat the one before
                _join(paper, far if turned else near, near if turned else far, weight)
                last, least = far, weight


def walk_lengths(
    spanner: TwoWays, xs: Ints, ys: Ints, known: tuple[Floats, Floats], allowed: Floats
) -> Floats:
    """Return a closed walk's length for each pair: the shortest, unless within ``allowed``.

    ``known`` has the lengths of some walks there and back. The pairs of one x share its searches.
    """
    lengths = np.empty(len(xs))
    from_x, to_x, of_y = (_Search.of(spanner) for _ in range(3))
    _walk_each(spanner, from_x, to_x, of_y, xs, ys, *known, allowed, lengths)
    return lengths


@_compiled
def _walk_each(
    spanner: TwoWays,
    from_x: _Search,
    to_x: _Search,
    of_y: _Search,
    xs: Ints,
    ys: Ints,
    goings: Floats,
    comings: Floats,
    allowed: Floats,
    lengths: Floats,
) -> None:
    spent_out = spent_in = 0  # by the searches of the ys, which keep level with those of x
    for i in range(len(xs)):
        if i == 0 or xs[i] != xs[i - 1]:
            _restart(from_x, xs[i])
            _restart(to_x, xs[i])
            spent_out, spent_in = from_x.counts[_SCANS], to_x.counts[_SCANS]
        y, light = ys[i], spanner.lightest
        going, coming = min(goings[i], from_x.label[y]), min(comings[i], to_x.label[y])
        of_y.counts[_SCANS] = spent_out
        going = _meet(spanner.out, from_x, spanner.into, of_y, y, going, allowed[i] - coming, light)
        spent_out, of_y.counts[_SCANS] = of_y.counts[_SCANS], spent_in
        coming = _meet(spanner.into, to_x, spanner.out, of_y, y, coming, allowed[i] - going, light)
        spent_in, lengths[i] = of_y.counts[_SCANS], going + coming


@_inner
def _meet(
    x_lists: Lists,
    of_x: _Search,
    y_lists: Lists,
    of_y: _Search,
    y: int,
    best: float,
    enough: float,
    lightest: float,
) -> float:
    _restart(of_y, y)
    while best > enough and _nearest(of_x) + lightest + _nearest(of_y) < best:
        if _next_scans(x_lists, of_x) <= _next_scans(y_lists, of_y):
            best = _reach(x_lists, of_x, of_y, best, -np.inf)  # a later y may need it all
        else:
            best = _reach(y_lists, of_y, of_x, best, _nearest(of_x) + lightest)
    return best


@_hot
def _reach(lists: Lists, search: _Search, other: _Search, best: float, far: float) -> float:
    here = _nearest(search)
    v = _take(search)
    if here > search.label[v]:
        return best
    search.counts[_SCANS] += lists.start[v + 1] - lists.start[v]
    for slot in range(lists.start[v], lists.start[v + 1]):
        u, length = lists.head[slot], here + lists.weight[slot]
        best = min(best, length + other.label[u])
        if length + far < best and length < search.label[u]:
            _label(search, u, length)
            _give(search, u, length)
    return best

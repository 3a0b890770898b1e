"""The numba kernels behind the hub bound on a spanner's stretch, which ``settling`` explains.

That bound needs two things around every vertex x of a large graph, and a call to the oracle on the
whole graph for each x would be far too slow:

- :func:`sketches` builds a small graph around x, in which no distance is longer than in the real
  one. The oracle's distances in it are lower bounds on the real roundtrips of x.
- :func:`walk_lengths` finds short closed walks in the spanner by bidirectional Dijkstra. Their
  lengths are upper bounds on the spanner's roundtrips.

This is the judge's only compiled code, and no length from here is taken for a lower bound. It is
one file because numba's cache would miss an edit to a callee in another.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numba
import numpy as np

from harness.graphs.raw import Flags, Floats, Ints, RawGraph

F = TypeVar("F", bound=Callable[..., Any])

# These index _Search.counts. The queue fills the slots from _QUEUE_START up to _QUEUE_END.
_QUEUE_START, _QUEUE_END, _LABELLED, _EXPANDED, _SCANS = range(5)
# Every sketch begins with these nodes. The edges that were not scanned go through _UNSEEN. A vertex
# in no class belongs to _AHEAD if the forward search reached it, and else to _REST.
_UNSEEN, _AHEAD, _REST, _FIRST_CLASS = range(4)
# These index _SketchBuffers.used.
_NODES, _EDGES, _NEAR = range(3)
# These are the bits of _SketchBuffers.sides: a vertex was expanded forward, or backward.
_OUT, _IN = 1, 2
# No further sketch is begun once a batch has this many nodes, edges or near vertices.
_BATCH_SIZE = 500_000
# The hash tables that merge equal classes and parallel edges have this many slots. A collision only
# leaves a duplicate.
_SLOTS = 1 << 13


def _numba_accepts(options: dict[str, bool]) -> bool:
    """Return whether numba knows these options, by compiling an empty function with them."""
    try:
        numba.njit("void()", **options)(lambda: None)
    except KeyError:
        return False
    return True


def _supported(options: dict[str, bool]) -> dict[str, bool]:
    if _numba_accepts(options):
        return options
    return {name: value for name, value in options.items() if _numba_accepts({name: value})}


# These options only save time and are not all documented, so any that numba lacks is left out.
# `_nrt=False` turns off reference counts, which cost more than kernels that allocate no array.
_SPEED_OPTIONS = _supported(
    {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True, "forceinline": True}
)


def _compile(function: F, *, without: tuple[str, ...]) -> F:
    options = {name: value for name, value in _SPEED_OPTIONS.items() if name not in without}
    try:
        return numba.njit(cache=True, error_model="numpy", **options)(function)
    except RuntimeError:  # No folder for the cache can be written.
        return numba.njit(error_model="numpy", **options)(function)


def _kernel(function: F) -> F:
    """Compile a function that Python calls."""
    return _compile(function, without=("no_cpython_wrapper", "forceinline"))


def _inner(function: F) -> F:
    """Compile a function that only other kernels call."""
    return _compile(function, without=("forceinline",))


def _inlined(function: F) -> F:
    """Compile a function into each kernel that calls it."""
    return _compile(function, without=())


class Lists(NamedTuple):
    """Adjacency lists: the edges that leave v fill the slots ``start[v]:start[v + 1]``.

    ``start`` and ``head`` are unsigned, which spares numba a test for a negative index.
    """

    start: Any
    head: Any
    weight: Floats

    @staticmethod
    def of(graph: RawGraph) -> Lists:
        graph = graph.select(np.argsort(graph.sources, kind="stable"))
        start = graph.sources.searchsorted(np.arange(graph.n + 1))
        return Lists(start.astype(np.uint32), graph.targets.astype(np.uint32), graph.weights)


class TwoWays(NamedTuple):
    """A graph's adjacency lists in both directions, its least weight, and whether all are equal."""

    out: Lists
    into: Lists
    lightest: float
    equal: bool

    @staticmethod
    def of(graph: RawGraph) -> TwoWays:
        lightest, heaviest = float(graph.weights.min()), float(graph.weights.max())
        return TwoWays(Lists.of(graph), Lists.of(graph.reversed()), lightest, lightest == heaviest)


class _Search(NamedTuple):
    """The state of one Dijkstra search, which is reused from source to source.

    Attributes:
        label: The length of the shortest walk found to each vertex, or inf.
        labelled: The vertices with a finite label, so that a restart resets only those.
        expanded: The vertices whose edges were all scanned.
        keys: The priorities in the queue, whose vertices are in ``items``.
        counts: The ends of the queue, the lengths of the two lists, and the number of edges scanned
            since the first source.
        is_fifo: Whether the queue is first in, first out, which is enough for equal weights.
            Otherwise it is a binary heap, and starts at slot 0.
    """

    label: Floats
    labelled: Any
    expanded: Any
    keys: Floats
    items: Any
    counts: Ints
    is_fifo: bool

    @staticmethod
    def of(graph: TwoWays) -> _Search:
        n = len(graph.out.start) - 1
        queue_size = len(graph.out.head) + 2
        return _Search(
            label=np.full(n, np.inf),
            labelled=np.empty(n, np.uint32),
            expanded=np.empty(n, np.uint32),
            keys=np.empty(queue_size),
            items=np.empty(queue_size, np.uint32),
            counts=np.zeros(5, np.int64),
            is_fifo=graph.equal,
        )


@_inlined
def _restart(search: _Search, source: int) -> None:
    for i in range(search.counts[_LABELLED]):
        search.label[search.labelled[i]] = np.inf
    for entry in (_QUEUE_START, _QUEUE_END, _LABELLED, _EXPANDED):
        search.counts[entry] = 0
    _set_label(search, source, 0.0)
    _push(search, source, 0.0)


@_inlined
def _set_label(search: _Search, v: int, length: float) -> None:
    if search.label[v] == np.inf:
        search.labelled[search.counts[_LABELLED]] = v
        search.counts[_LABELLED] += 1
    search.label[v] = length


@_inlined
def _least_key(search: _Search) -> float:
    """Return the least key in the queue, or inf if the queue is empty."""
    first = search.counts[_QUEUE_START]
    return search.keys[first] if first < search.counts[_QUEUE_END] else np.inf


@_inlined
def _push(search: _Search, v: int, key: float) -> None:
    keys, items = search.keys, search.items
    hole = search.counts[_QUEUE_END]
    search.counts[_QUEUE_END] += 1
    while not search.is_fifo and hole > 0 and keys[(hole - 1) >> 1] > key:
        parent = (hole - 1) >> 1
        keys[hole], items[hole] = keys[parent], items[parent]
        hole = parent
    keys[hole], items[hole] = key, v


@_inlined
def _pop(search: _Search) -> int:
    """Pop the vertex of least key. The entry is stale if the vertex's label is below that key."""
    keys, items = search.keys, search.items
    v = items[search.counts[_QUEUE_START]]
    if search.is_fifo:
        search.counts[_QUEUE_START] += 1
        return v
    search.counts[_QUEUE_END] -= 1
    last = search.counts[_QUEUE_END]
    hole = 0
    while 2 * hole + 1 < last:
        child = 2 * hole + 1 + int(keys[2 * hole + 2] < keys[2 * hole + 1])
        if keys[last] <= keys[child]:
            break
        keys[hole], items[hole] = keys[child], items[child]
        hole = child
    keys[hole], items[hole] = keys[last], items[last]
    return v


@_inlined
def _scans_after_next_step(lists: Lists, search: _Search) -> int:
    """Return the count of scans once the next vertex is expanded. The queue must not be empty."""
    v = search.items[search.counts[_QUEUE_START]]
    return search.counts[_SCANS] + lists.start[v + 1] - lists.start[v]


class Sketches(NamedTuple):
    """For each of some sources, a small graph in which no distance is longer than in the real one.

    A sketch's nodes are classes of vertices. Each edge that the searches from the source scanned is
    copied between the classes of its ends. Each other edge is there as a path through one extra
    node, at the graph's least weight. So every real walk has a copy that is no longer, and the
    choice of classes and of scanned edges decides only how tight the sketch is.

    Attributes:
        graph: All the sketches, side by side.
        roots: The node of each source.
        ends: One past the last node of each sketch.
        listed: For each node, whether all its vertices that rank below the source are in ``near``.
        near: The vertices that seem to be within their source's limit, and rank below it.
        near_nodes: The node of each of those.
        scans: The number of edges that were scanned.
    """

    graph: RawGraph
    roots: Ints
    ends: Ints
    listed: Flags
    near: Ints
    near_nodes: Ints
    scans: int


class _SketchBuffers(NamedTuple):
    """The arrays that a batch of sketches is written to, and the scratch space for building one."""

    edges: Ints  # A row has an edge's tail and head.
    weights: Floats
    labels: Floats  # A row has a node's forward and backward label.
    listed: Flags
    near: Ints  # A row has a vertex and its node.
    used: Ints  # This counts the nodes, edges and near vertices so far.
    roots: Ints
    ends: Ints
    node: Ints  # This has each vertex's node in the current sketch, or -1.
    sides: Any  # This has the directions in which each vertex was expanded.
    node_slots: Ints  # This maps a hash of two labels to the last node that may have them.
    edge_slots: Ints  # This maps a hash of two ends to the last edge that may have them.


def sketches(graph: TwoWays, sources: Ints, limits: Floats, rank: Ints) -> Sketches:
    """Sketch as many of the first sources as fit in a batch, which is at least one.

    The sketch of ``sources[i]`` aims to be tight for roundtrips under ``limits[i]``. ``rank`` has a
    number for each vertex, and a sketch lists only vertices of lower rank than its source.
    """
    n, m = len(rank), len(graph.out.head)
    # One sketch has at most 2m copied edges, and two more for each node.
    most_nodes = n + _FIRST_CLASS + _BATCH_SIZE
    most_edges = 2 * (m + n + _FIRST_CLASS) + _BATCH_SIZE
    buffers = _SketchBuffers(
        edges=np.empty((most_edges, 2), np.int64),
        weights=np.empty(most_edges),
        labels=np.empty((most_nodes, 2)),
        listed=np.empty(most_nodes, np.bool_),
        near=np.empty((most_nodes, 2), np.int64),
        used=np.zeros(3, np.int64),
        roots=np.empty_like(sources),
        ends=np.empty_like(sources),
        node=np.full(n, -1, np.int32),
        sides=np.zeros(n, np.uint8),
        node_slots=np.full(_SLOTS, -1),
        edge_slots=np.full(_SLOTS, -1),
    )
    forward, backward = _Search.of(graph), _Search.of(graph)
    count = _build_sketches(graph, forward, backward, buffers, sources, limits, rank)
    nodes, edges, near = buffers.used.tolist()
    tails, heads = buffers.edges[:edges].T
    return Sketches(
        graph=RawGraph(nodes, tails, heads, buffers.weights[:edges]),
        roots=buffers.roots[:count],
        ends=buffers.ends[:count],
        listed=buffers.listed[:nodes],
        near=buffers.near[:near, 0],
        near_nodes=buffers.near[:near, 1],
        scans=int(forward.counts[_SCANS] + backward.counts[_SCANS]),
    )


@_kernel
def _build_sketches(
    graph: TwoWays,
    forward: _Search,
    backward: _Search,
    buffers: _SketchBuffers,
    sources: Ints,
    limits: Floats,
    rank: Ints,
) -> int:
    """Write sketches to the buffers until the batch is full, and return how many there are."""
    for i in range(len(sources)):
        if max(buffers.used[_NODES], buffers.used[_EDGES], buffers.used[_NEAR]) >= _BATCH_SIZE:
            return i
        x = sources[i]
        first_node = buffers.used[_NODES]
        _search_around(graph, forward, backward, x, limits[i])
        _assign_nodes(buffers, forward, backward, limits[i], rank, rank[x], graph.lightest)
        _copy_scanned_edges(graph.out, forward, forward.label, buffers, first_node, False)
        _copy_scanned_edges(graph.into, backward, forward.label, buffers, first_node, True)
        buffers.roots[i] = buffers.node[x]
        buffers.ends[i] = buffers.used[_NODES]
        for search in (forward, backward):
            for j in range(search.counts[_LABELLED]):
                buffers.node[search.labelled[j]] = -1
                buffers.sides[search.labelled[j]] = 0
    return len(sources)


@_inner
def _search_around(
    graph: TwoWays, forward: _Search, backward: _Search, x: int, limit: float
) -> None:
    """Search from x and towards x in turns, for the closed walks through it under ``limit``.

    The search that has scanned fewer edges for this source goes next.
    """
    _restart(forward, x)
    _restart(backward, x)
    earlier_lead = backward.counts[_SCANS] - forward.counts[_SCANS]
    while min(_least_key(forward), _least_key(backward)) < np.inf:
        forward_is_due = forward.counts[_SCANS] + earlier_lead <= backward.counts[_SCANS]
        if _least_key(backward) == np.inf or (_least_key(forward) < np.inf and forward_is_due):
            _expand(graph.out, forward, backward, limit, graph.lightest)
        else:
            _expand(graph.into, backward, forward, limit, graph.lightest)


@_inlined
def _expand(lists: Lists, search: _Search, other: _Search, limit: float, lightest: float) -> None:
    """Pop a vertex, and scan its edges unless it is on no closed walk under ``limit``."""
    distance = _least_key(search)
    # Any label that the other search has yet to give is at least this.
    later_label = _least_key(other) + lightest
    v = _pop(search)
    if distance > search.label[v] or distance + min(other.label[v], later_label) >= limit:
        return
    search.expanded[search.counts[_EXPANDED]] = v
    search.counts[_EXPANDED] += 1
    search.counts[_SCANS] += lists.start[v + 1] - lists.start[v]
    for slot in range(lists.start[v], lists.start[v + 1]):
        u = lists.head[slot]
        length = distance + lists.weight[slot]
        if length < search.label[u]:
            _set_label(search, u, length)
            if length + min(other.label[u], later_label) < limit:
                _push(search, u, length)


@_inner
def _assign_nodes(
    buffers: _SketchBuffers,
    forward: _Search,
    backward: _Search,
    limit: float,
    rank: Ints,
    source_rank: int,
    lightest: float,
) -> None:
    """Begin a sketch, and give a node to each vertex that was expanded or has both labels.

    Vertices with the same two labels share a node.
    """
    first_node = buffers.used[_NODES]
    for _ in range(_FIRST_CLASS):
        _add_node(buffers, np.inf, np.inf, limit)
    _add_unseen_edges(buffers, first_node, first_node + _AHEAD, 0, lightest)
    _add_unseen_edges(buffers, first_node, first_node + _REST, 0, lightest)
    for i in range(forward.counts[_EXPANDED]):
        buffers.sides[forward.expanded[i]] |= _OUT
    for i in range(backward.counts[_EXPANDED]):
        buffers.sides[backward.expanded[i]] |= _IN
    # The candidates are the vertices labelled forward, and then those expanded backward.
    for i in range(forward.counts[_LABELLED] + backward.counts[_EXPANDED]):
        backward_index = i - forward.counts[_LABELLED]
        v = forward.labelled[i] if backward_index < 0 else backward.expanded[backward_index]
        there, back = forward.label[v], backward.label[v]
        if buffers.node[v] >= 0 or not (buffers.sides[v] or back < np.inf):
            continue
        slot = _slot_of_labels(there, back, limit)
        node = buffers.node_slots[slot]
        if node < first_node or buffers.labels[node, 0] != there or buffers.labels[node, 1] != back:
            node = _add_node(buffers, there, back, limit)
            buffers.node_slots[slot] = node
        buffers.node[v] = node
        _add_unseen_edges(buffers, first_node, node, buffers.sides[v], lightest)
        if buffers.listed[node] and rank[v] < source_rank:
            buffers.near[buffers.used[_NEAR], 0] = v
            buffers.near[buffers.used[_NEAR], 1] = node
            buffers.used[_NEAR] += 1


@_inlined
def _slot_of_labels(there: float, back: float, limit: float) -> int:
    """Hash two labels. They are capped, since they may be inf, and spread by arbitrary primes."""
    mixed = int(min(there / limit, 3.0) * 1021) * 97 + int(min(back / limit, 3.0) * 1019)
    return mixed & (_SLOTS - 1)


@_inlined
def _add_node(buffers: _SketchBuffers, there: float, back: float, limit: float) -> int:
    node = buffers.used[_NODES]
    buffers.labels[node, 0], buffers.labels[node, 1] = there, back
    buffers.listed[node] = there + back < limit
    buffers.used[_NODES] += 1
    return node


@_inlined
def _add_edge(buffers: _SketchBuffers, tail: int, head: int, weight: float) -> None:
    """Add an edge between two nodes, or lower the weight of a parallel one that is hashed."""
    slot = (tail * 89 + head) & (_SLOTS - 1)
    edge = buffers.edge_slots[slot]
    if edge >= 0 and buffers.edges[edge, 0] == tail and buffers.edges[edge, 1] == head:
        buffers.weights[edge] = min(buffers.weights[edge], weight)
    else:
        edge = buffers.used[_EDGES]
        buffers.edge_slots[slot] = edge
        buffers.edges[edge, 0], buffers.edges[edge, 1] = tail, head
        buffers.weights[edge] = weight
        buffers.used[_EDGES] += 1


@_inlined
def _add_unseen_edges(
    buffers: _SketchBuffers, first_node: int, node: int, sides: int, lightest: float
) -> None:
    """Join a node to the _UNSEEN one, in each direction in which its vertex was not expanded.

    An edge was not scanned only if its tail was not expanded forward, nor its head backward. So it
    gets a path from its tail through _UNSEEN to its head, whose length is the least weight.
    """
    if not sides & _OUT:
        _add_edge(buffers, node, first_node + _UNSEEN, lightest)
    if not sides & _IN:
        _add_edge(buffers, first_node + _UNSEEN, node, 0.0)


@_inner
def _copy_scanned_edges(
    lists: Lists,
    search: _Search,
    forward_label: Floats,
    buffers: _SketchBuffers,
    first_node: int,
    is_backward: bool,
) -> None:
    """Copy the edges of the vertices that a search expanded, between the nodes of their ends."""
    for i in range(search.counts[_EXPANDED]):
        v = search.expanded[i]
        own_node = buffers.node[v]
        previous_node, previous_weight = -1, 0.0
        for slot in range(lists.start[v], lists.start[v + 1]):
            u, weight = lists.head[slot], lists.weight[slot]
            other_node = buffers.node[u]
            if other_node < 0:
                other_node = first_node + (_AHEAD if forward_label[u] < np.inf else _REST)
            # Most edges only repeat the one before, and need no copy.
            if other_node != previous_node or weight < previous_weight:
                tail = other_node if is_backward else own_node
                head = own_node if is_backward else other_node
                _add_edge(buffers, tail, head, weight)
                previous_node, previous_weight = other_node, weight


def walk_lengths(
    spanner: TwoWays, xs: Ints, ys: Ints, known: tuple[Floats, Floats], allowed: Floats
) -> Floats:
    """Return for each i the length of a closed walk of the spanner through ``xs[i]`` and ``ys[i]``.

    It is the shortest one, unless a walk within ``allowed[i]`` is found first. ``known`` has the
    lengths of some walks from x to y, and of some back. Consecutive pairs with the same x share the
    searches from and to it.
    """
    lengths = np.empty(len(xs))
    from_x, to_x, of_y = (_Search.of(spanner) for _ in range(3))
    _find_walks(spanner, from_x, to_x, of_y, xs, ys, *known, allowed, lengths)
    return lengths


@_kernel
def _find_walks(
    spanner: TwoWays,
    from_x: _Search,
    to_x: _Search,
    of_y: _Search,
    xs: Ints,
    ys: Ints,
    known_there: Floats,
    known_back: Floats,
    allowed: Floats,
    lengths: Floats,
) -> None:
    """Fill ``lengths`` for :func:`walk_lengths`. ``of_y`` serves every y, in both directions."""
    # In each direction, the searches of all ys together scan about as much as that of their x.
    y_scans_there = y_scans_back = 0
    out, into, lightest = spanner.out, spanner.into, spanner.lightest
    for i in range(len(xs)):
        if i == 0 or xs[i] != xs[i - 1]:
            _restart(from_x, xs[i])
            _restart(to_x, xs[i])
            y_scans_there, y_scans_back = from_x.counts[_SCANS], to_x.counts[_SCANS]
        y = ys[i]
        there = min(known_there[i], from_x.label[y])
        back = min(known_back[i], to_x.label[y])

        of_y.counts[_SCANS] = y_scans_there
        there = _shorten_path(out, from_x, into, of_y, y, there, allowed[i] - back, lightest)
        y_scans_there = of_y.counts[_SCANS]

        of_y.counts[_SCANS] = y_scans_back
        back = _shorten_path(into, to_x, out, of_y, y, back, allowed[i] - there, lightest)
        y_scans_back = of_y.counts[_SCANS]
        lengths[i] = there + back


@_inner
def _shorten_path(
    x_lists: Lists,
    of_x: _Search,
    y_lists: Lists,
    of_y: _Search,
    y: int,
    best: float,
    enough: float,
    lightest: float,
) -> float:
    """Improve on a walk of length ``best`` between x and y, by bidirectional Dijkstra.

    The search of x goes on from where it stopped, and that of y starts anew. They end once the best
    walk is no longer than ``enough``, or is a shortest one.
    """
    _restart(of_y, y)
    while best > enough and _least_key(of_x) + lightest + _least_key(of_y) < best:
        if _scans_after_next_step(x_lists, of_x) <= _scans_after_next_step(y_lists, of_y):
            # The search of x skips no vertex, since a later y may need them all.
            best = _step_towards(x_lists, of_x, of_y, best, -np.inf)
        else:
            best = _step_towards(y_lists, of_y, of_x, best, _least_key(of_x) + lightest)
    return best


@_inlined
def _step_towards(
    lists: Lists, search: _Search, other: _Search, best: float, least_rest: float
) -> float:
    """Expand one vertex, and return the length of the best walk that joins the two searches.

    A neighbour is queued only if its label plus ``least_rest`` could still beat that walk.
    """
    distance = _least_key(search)
    v = _pop(search)
    if distance > search.label[v]:
        return best
    search.counts[_SCANS] += lists.start[v + 1] - lists.start[v]
    for slot in range(lists.start[v], lists.start[v + 1]):
        u = lists.head[slot]
        length = distance + lists.weight[slot]
        best = min(best, length + other.label[u])
        if length + least_rest < best and length < search.label[u]:
            _set_label(search, u, length)
            _push(search, u, length)
    return best

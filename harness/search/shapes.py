"""Random generators for the structure of the search's graphs: trees, grids, rings and so on.

Optimised code often tests for a special structure and takes a shortcut, and a bug in that shortcut
shows only on graphs that have the structure. So the search (the harness's fuzzer) picks one of
these shapes for each graph. It adds directions, weights, loops and parallel edges afterwards.

Each shape is a function of a random generator, a vertex count ``n`` and a ``degree``. It returns
distinct pairs of distinct vertices below ``n``, with about ``degree`` pairs for each vertex where
the shape leaves a choice. Reports show the names of these functions.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable
from functools import cache, partial
from random import Random
from typing import TypeVar

import igraph

T = TypeVar("T")
#: The (source, target) of each edge of a graph that has no weights yet.
VertexPairs = list[tuple[int, int]]
Shape = Callable[[Random, int, float], VertexPairs]

# From this many vertices on, a graph of two parts has no dense part.
_TOO_LARGE_FOR_DENSE_PARTS = 40
# These are the counts of graphs up to isomorphism that igraph can list.
_ATLAS_GRAPHS = 1253
_DIGRAPHS_OF_3, _DIGRAPHS_OF_4 = 16, 218
_SMALL_DIGRAPHS = _DIGRAPHS_OF_3 + _DIGRAPHS_OF_4


def scattered(rng: Random, n: int, degree: float) -> VertexPairs:
    """Draw both ends of each edge uniformly, as in an Erdős–Rényi graph."""
    draw = rng.random
    return _simple([(int(draw() * n), int(draw() * n)) for _ in range(round(n * degree))])


def regular(rng: Random, n: int, degree: float) -> VertexPairs:
    """Overlay permutations, so that degrees are nearly equal. Degree 1 gives disjoint cycles."""
    pairs: VertexPairs = []
    for _ in range(max(1, round(degree))):
        pairs += enumerate(permutation(rng, n))
    return _simple(pairs)


def equal_out_degrees(rng: Random, n: int, degree: float) -> VertexPairs:
    """Give all vertices equally many successors. Degree 1 gives the graph of a function."""
    count = min(n - 1, max(1, int(degree)))
    return [(u, (u + step) % n) for u in range(n) for step in rng.sample(range(1, n), count)]


def bipartite(rng: Random, n: int, degree: float) -> VertexPairs:
    left_size = rng.choice((n // 2, n // 2, 1 + n // 5))
    return [(u, v) for u, v in scattered(rng, n, 2 * degree) if (u < left_size) != (v < left_size)]


def complete(rng: Random, n: int, degree: float) -> VertexPairs:
    """Join all pairs, or all but one or two."""
    pairs = list(itertools.permutations(range(n), 2))
    for _ in range(min(len(pairs), rng.choice((0, 0, 1, 2)))):
        del pairs[rng.randrange(len(pairs))]
    return pairs


def tournament(rng: Random, n: int, degree: float) -> VertexPairs:
    """Join each two vertices in one direction: at random, or nearly always from the lower one."""
    reversed_share = rng.choice((0.5, 0.5, 1 / n))
    return _some_reversed(rng, itertools.combinations(range(n), 2), reversed_share)


def nearly_acyclic(rng: Random, n: int, degree: float) -> VertexPairs:
    """Lead every edge to a higher vertex, except for up to three back edges."""
    forward = _simple([(min(pair), max(pair)) for pair in scattered(rng, n, degree + 1)])
    backward = [(max(pair), min(pair)) for pair in _up_to_three_pairs(rng, n)]
    return forward + backward


def tree(rng: Random, n: int, degree: float) -> VertexPairs:
    """Make a random tree, a path, a star or a binary heap, and add up to three chords."""
    parent_of = rng.choice((rng.randrange, lambda v: v - 1, lambda v: 0, lambda v: (v - 1) // 2))
    chords = _up_to_three_pairs(rng, n)
    return _simple([(parent_of(v), v) for v in range(1, n)] + chords)


def path(rng: Random, n: int, degree: float) -> VertexPairs:
    """Make a path in both directions, on which distances take the most different values."""
    return [pair for v in range(1, n) for pair in ((v - 1, v), (v, v - 1))]


def ring(rng: Random, n: int, degree: float) -> VertexPairs:
    """Make one cycle through all vertices, with no chords or a few."""
    chords = scattered(rng, n, rng.choice((0, 1 / n, 2 / n, degree / 4)))
    return _simple([(v, (v + 1) % n) for v in range(n)] + chords)


def ears(rng: Random, n: int, degree: float) -> VertexPairs:
    """Grow the graph by an ear decomposition: each ear is a path of new vertices between old ones.

    Ears make chains of vertices of degree two. An ear that ends where it began makes a cut vertex.
    """
    closed_share = rng.random()
    longest_ear = rng.choice((2, 4, n))
    pairs: VertexPairs = []
    used = 1
    while used < n:
        start = rng.randrange(used)
        new_vertices = range(used, min(n, used + rng.randint(1, longest_ear)))
        end = start if rng.random() < closed_share else rng.randrange(used)
        pairs += itertools.pairwise((start, *new_vertices, end))
        used = new_vertices.stop
    return _simple(pairs)


def grid(rng: Random, n: int, degree: float) -> VertexPairs:
    """Make a torus whose edges lead right and down, or a flat grid with random directions."""
    width = rng.choice((2, max(2, math.isqrt(n))))
    wraps = rng.random() < 0.5
    across = [(v, v - v % width + (v + 1) % width) for v in range(n) if wraps or (v + 1) % width]
    down = [(v, (v + width) % n) for v in range(n) if wraps or v + width < n]
    pairs = [(u, v) for u, v in across + down if v < n]
    return _simple(pairs if wraps else _some_reversed(rng, pairs, 0.5))


def layers(rng: Random, n: int, degree: float) -> VertexPairs:
    """Put the vertices in a ring of layers, and lead each edge to the next layer.

    The number of layers then divides the number of edges on every cycle.
    """
    count = rng.randint(2, max(2, min(n, 8)))
    # Vertex v lies in layer v % count.
    steps = [(u, v - v % count + (u + 1) % count) for u, v in scattered(rng, n, degree + 1)]
    return _simple([(u, v) for u, v in steps if v < n])


def circulant(rng: Random, n: int, degree: float) -> VertexPairs:
    """Lead every vertex forward by the same few steps modulo ``n``, so that all look alike."""
    steps = [rng.randrange(1, max(2, rng.choice((4, n)))) for _ in range(max(1, round(degree)))]
    return _simple([(v, (v + step) % n) for v in range(n) for step in steps])


def hubs(rng: Random, n: int, degree: float) -> VertexPairs:
    """Join one or two hubs to half or all of the vertices, and add a few random edges."""
    hub_count = min(rng.choice((1, 1, 2)), n)
    spoke_share = rng.choice((0.5, 1))
    spokes: VertexPairs = []
    for hub, v in itertools.product(range(hub_count), range(n)):
        spokes += [pair for pair in ((hub, v), (v, hub)) if rng.random() < spoke_share]
    return _simple(spokes + scattered(rng, n, degree / 3))


def parts(rng: Random, n: int, degree: float) -> VertexPairs:
    """Set two other shapes side by side, with up to two edges between them."""
    choices = [shape for shape in SHAPES if n < _TOO_LARGE_FOR_DENSE_PARTS or shape not in DENSE]

    def draw_part(size: int) -> VertexPairs:
        return rng.choice(choices)(rng, size, degree) if size > 1 else []

    first_size = rng.randint(1, max(1, n - 1))
    first = draw_part(first_size)
    second = [(u + first_size, v + first_size) for u, v in draw_part(n - first_size)]
    bridges = [(rng.randrange(first_size), rng.randrange(n)) for _ in range(rng.randrange(3))]
    return _simple(first + second + _some_reversed(rng, bridges, 0.5))


def diamonds(rng: Random, n: int, degree: float) -> VertexPairs:
    """Join each narrow layer to all of the next, so that the paths are exponentially many."""
    width = rng.choice((2, 2, 3))
    back_edges = rng.choice(([], [(n - 1, 0)]))
    steps = ((u, u - u % width + width + i) for u in range(n) for i in range(width))
    return [(u, v) for u, v in steps if v < n] + back_edges


def acyclic(rng: Random, n: int, degree: float) -> VertexPairs:
    return _simple([(min(pair), max(pair)) for pair in scattered(rng, n, 2 * degree + 2)])


#: The search draws uniformly from these shapes, so one that is repeated comes up more often.
SHAPES: tuple[Shape, ...] = (
    *(scattered, scattered, scattered, regular, equal_out_degrees, bipartite, complete, tournament),
    *(nearly_acyclic, tree, ring, ears, grid, layers, circulant, hubs, parts),
)
#: These shapes are drawn only in the search for slow inputs.
MANY_PATHS = (diamonds, acyclic)
#: These shapes have about n² edges.
DENSE = (complete, tournament)


def smallest_graph(index: int, directed: bool) -> tuple[int, VertexPairs]:
    """Return the vertex count and the pairs of graph ``index`` in a list of the smallest graphs.

    The list holds the 1,253 graphs of igraph's atlas (Read and Wilson, An Atlas of Graphs, 1998),
    which have up to 7 vertices. If ``directed``, all 234 digraphs of 3 and 4 vertices come before
    them. An index past the end starts the list again.
    """
    if directed:
        position = index % (_SMALL_DIGRAPHS + _ATLAS_GRAPHS)
    else:
        position = _SMALL_DIGRAPHS + index % _ATLAS_GRAPHS
    n, pairs = _listed_graph(position)
    return n, list(pairs)


@cache
def _listed_graph(position: int) -> tuple[int, VertexPairs]:
    if position < _DIGRAPHS_OF_3:
        graph = igraph.GraphBase.Isoclass(3, position, True)
    elif position < _SMALL_DIGRAPHS:
        graph = igraph.GraphBase.Isoclass(4, position - _DIGRAPHS_OF_3, True)
    else:
        graph = igraph.GraphBase.Atlas(position - _SMALL_DIGRAPHS)
    return max(1, graph.vcount()), graph.get_edgelist()


def permutation(rng: Random, n: int) -> list[int]:
    return shuffled(rng, range(n))


def shuffled(rng: Random, items: Iterable[T]) -> list[T]:
    """Return the items in a random order, several times faster than ``Random.shuffle``."""
    # The sort calls next(random_keys, item), which gives a random key without any Python frame.
    random_keys = iter(rng.random, None)
    return sorted(items, key=partial(next, random_keys))


def _up_to_three_pairs(rng: Random, n: int) -> VertexPairs:
    return scattered(rng, n, rng.randrange(4) / n)


def _some_reversed(rng: Random, pairs: Iterable[tuple[int, int]], share: float) -> VertexPairs:
    return [(v, u) if rng.random() < share else (u, v) for u, v in pairs]


def _simple(pairs: VertexPairs) -> VertexPairs:
    """Return the pairs without repeats and loops."""
    return [pair for pair in dict.fromkeys(pairs) if pair[0] != pair[1]]

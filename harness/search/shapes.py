"""The shapes of the search's graphs: the structures that tuned code tests for.

Each function returns distinct pairs of distinct vertices below ``n``, with about ``degree`` pairs
for each vertex where the shape leaves a choice. Other traits add loops, repeats and weights.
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
Pairs = list[tuple[int, int]]
Shape = Callable[[Random, int, float], Pairs]


def scattered(rng: Random, n: int, degree: float) -> Pairs:
    draw = rng.random
    return _simple([(int(draw() * n), int(draw() * n)) for _ in range(round(n * degree))])


def regular(rng: Random, n: int, degree: float) -> Pairs:
    """Overlay permutations, so that all degrees are nearly equal. One gives disjoint cycles."""
    rounds = range(max(1, round(degree)))
    return _simple([pair for _ in rounds for pair in enumerate(permutation(rng, n))])


def equal_out_degrees(rng: Random, n: int, degree: float) -> Pairs:
    """Give each vertex as many successors. With one each, it is the graph of a function."""
    count = min(n - 1, max(1, int(degree)))
    return [(u, (u + step) % n) for u in range(n) for step in rng.sample(range(1, n), count)]


def bipartite(rng: Random, n: int, degree: float) -> Pairs:
    left = rng.choice((n // 2, n // 2, 1 + n // 5))
    return [(u, v) for u, v in scattered(rng, n, 2 * degree) if (u < left) != (v < left)]


def complete(rng: Random, n: int, degree: float) -> Pairs:
    """Join all pairs, or all but one or two."""
    pairs = list(itertools.permutations(range(n), 2))
    for _ in range(min(len(pairs), rng.choice((0, 0, 1, 2)))):
        del pairs[rng.randrange(len(pairs))]
    return pairs


def tournament(rng: Random, n: int, degree: float) -> Pairs:
    upsets = rng.choice((0.5, 0.5, 1 / n))
    pairs = itertools.combinations(range(n), 2)
    return [(v, u) if rng.random() < upsets else (u, v) for u, v in pairs]


def nearly_acyclic(rng: Random, n: int, degree: float) -> Pairs:
    """Lead every edge to a higher vertex, but for up to three."""
    forward = _simple([(min(pair), max(pair)) for pair in scattered(rng, n, degree + 1)])
    return forward + [(max(p), min(p)) for p in scattered(rng, n, rng.randrange(4) / n)]


def tree(rng: Random, n: int, degree: float) -> Pairs:
    """Make a random tree, a path, a star or a heap, and add up to three chords."""
    parent = rng.choice((rng.randrange, lambda v: v - 1, lambda v: 0, lambda v: (v - 1) // 2))
    chords = scattered(rng, n, rng.randrange(4) / n)
    return _simple([(parent(v), v) for v in range(1, n)] + chords)


def path(rng: Random, n: int, degree: float) -> Pairs:
    """Make a path in both directions, on which distances take the most different values."""
    return [pair for v in range(1, n) for pair in ((v - 1, v), (v, v - 1))]


def ring(rng: Random, n: int, degree: float) -> Pairs:
    chords = scattered(rng, n, rng.choice((0, 1 / n, 2 / n, degree / 4)))
    return _simple([(v, (v + 1) % n) for v in range(n)] + chords)


def ears(rng: Random, n: int, degree: float) -> Pairs:
    """Attach paths to what is there. They make chains of degree two, and cut vertices if closed."""
    pairs, used, closed, longest = Pairs(), 1, rng.random(), rng.choice((2, 4, n))
    while used < n:
        start, stop = rng.randrange(used), min(n, used + rng.randint(1, longest))
        end = start if rng.random() < closed else rng.randrange(used)
        pairs += itertools.pairwise((start, *range(used, stop), end))
        used = stop
    return _simple(pairs)


def grid(rng: Random, n: int, degree: float) -> Pairs:
    """Make a grid of one-way streets, which may wrap around."""
    width, wraps = rng.choice((2, max(2, math.isqrt(n)))), rng.random() < 0.5
    across = [(v, v - v % width + (v + 1) % width) for v in range(n) if wraps or (v + 1) % width]
    down = [(v, (v + width) % n) for v in range(n) if wraps or v + width < n]
    pairs = [(u, v) for u, v in across + down if v < n]
    return _simple(pairs if wraps else [(v, u) if rng.random() < 0.5 else (u, v) for u, v in pairs])


def layers(rng: Random, n: int, degree: float) -> Pairs:
    """Lead each edge to the next layer of a ring, so that one number divides every cycle's hops."""
    count = rng.randint(2, max(2, min(n, 8)))
    steps = [(u, v - v % count + (u + 1) % count) for u, v in scattered(rng, n, degree + 1)]
    return _simple([(u, v) for u, v in steps if v < n])


def circulant(rng: Random, n: int, degree: float) -> Pairs:
    steps = [rng.randrange(1, max(2, rng.choice((4, n)))) for _ in range(max(1, round(degree)))]
    return _simple([(v, (v + step) % n) for v in range(n) for step in steps])


def hubs(rng: Random, n: int, degree: float) -> Pairs:
    count, share = rng.choice((1, 1, 2)), rng.choice((0.5, 1))
    spokes = [p for h in range(min(count, n)) for v in range(n) for p in ((h, v), (v, h))]
    return _simple([p for p in spokes if rng.random() < share] + scattered(rng, n, degree / 3))


def parts(rng: Random, n: int, degree: float) -> Pairs:
    """Set two other shapes side by side, with up to two edges between them."""
    first = rng.randint(1, max(1, n - 1))
    choices = [shape for shape in SHAPES if n < 40 or shape not in DENSE]
    one, other = (rng.choice(choices)(rng, k, degree) if k > 1 else [] for k in (first, n - first))
    bridges = [(rng.randrange(first), rng.randrange(n)) for _ in range(rng.randrange(3))]
    bridges = [(v, u) if rng.random() < 0.5 else (u, v) for u, v in bridges]
    return _simple(one + [(u + first, v + first) for u, v in other] + bridges)


def diamonds(rng: Random, n: int, degree: float) -> Pairs:
    """Join each narrow layer to all of the next, so that the paths are exponentially many."""
    width, back = rng.choice((2, 2, 3)), rng.choice(([], [(n - 1, 0)]))
    steps = ((u, u - u % width + width + i) for u in range(n) for i in range(width))
    return [(u, v) for u, v in steps if v < n] + back


def acyclic(rng: Random, n: int, degree: float) -> Pairs:
    return _simple([(min(pair), max(pair)) for pair in scattered(rng, n, 2 * degree + 2)])


SHAPES: tuple[Shape, ...] = (
    *(scattered, scattered, scattered, regular, equal_out_degrees, bipartite, complete, tournament),
    *(nearly_acyclic, tree, ring, ears, grid, layers, circulant, hubs, parts),
)
#: These shapes are drawn only in the search for slow inputs.
MANY_PATHS = (diamonds, acyclic)
#: These shapes have about n² edges.
DENSE = (complete, tournament)


def smallest(index: int, directed: bool) -> tuple[int, Pairs]:
    """Return the vertex count and the pairs of one of the smallest graphs, in rotation.

    They are the 1,253 graphs of igraph's atlas (Read and Wilson, An Atlas of Graphs, 1998), which
    have up to 7 vertices. If ``directed``, all 234 digraphs of 3 and 4 vertices come before them.
    """
    index = index % (1253 + 234) if directed else index % 1253 + 234
    n, pairs = _smallest(index)
    return n, list(pairs)


@cache
def _smallest(index: int) -> tuple[int, Pairs]:
    if index >= 234:
        graph = igraph.GraphBase.Atlas(index - 234)
    else:
        graph = igraph.GraphBase.Isoclass(*((3, index) if index < 16 else (4, index - 16)), True)
    return max(1, graph.vcount()), graph.get_edgelist()


def permutation(rng: Random, n: int) -> list[int]:
    return shuffled(rng, range(n))


def shuffled(rng: Random, items: Iterable[T]) -> list[T]:
    """Return the items in a random order, several times faster than ``Random.shuffle``."""
    keys = iter(rng.random, None)
    return sorted(items, key=partial(next, keys))


def _simple(pairs: Pairs) -> Pairs:
    return [pair for pair in dict.fromkeys(pairs) if pair[0] != pair[1]]

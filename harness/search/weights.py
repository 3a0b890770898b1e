"""The weights of the search's graphs: the ranges and patterns that tuned code tests for.

Libraries take a breadth-first search for equal weights, a deque for 0 and 1, buckets for small
integers, narrow integer or float types where the weights fit, and so on.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from random import Random

from harness.checks.assumptions import Assumptions
from harness.search.shapes import Pairs, permutation, scattered

#: A law gives a weight to each pair of a graph of so many vertices.
Law = Callable[[Random, int, Pairs], list[float]]


def between(*ranges: tuple[float, float], unit: float = 1) -> Law:
    """Return the law that picks a range, and draws whole multiples of ``unit`` from it."""

    def law(rng: Random, n: int, pairs: Pairs) -> list[float]:
        (low, high), draw = rng.choice(ranges), rng.random
        count = high - low + 1
        return [(low + int(draw() * count)) * unit for _ in pairs]

    return law


def among(*choices: Sequence[float]) -> Law:
    """Return the law that picks a set of values, and draws from it."""
    return lambda rng, n, pairs: rng.choices(rng.choice(choices), k=len(pairs))


def distinct(rng: Random, n: int, pairs: Pairs) -> list[float]:
    return [1 + rank for rank in permutation(rng, len(pairs))]


def multiples(rng: Random, n: int, pairs: Pairs) -> list[float]:
    return between((1, 4), (2, 9), unit=rng.choice((2, 3, 10, 256, 1000)))(rng, n, pairs)


def wide(rng: Random, n: int, pairs: Pairs) -> list[float]:
    """Spread the weights over many scales, as powers of two or not."""
    top, noise, draw = rng.choice((6, 16, 40)), rng.choice((0, 1)), rng.random
    return [math.floor(math.ldexp(1 + noise * draw(), int(draw() * top))) for _ in pairs]


def one_outlier(rng: Random, n: int, pairs: Pairs) -> list[float]:
    """Change one weight of a plain law, which a test for that law must notice."""
    weights = among([1], [1], [0, 1], [1, 2], [5])(rng, n, pairs)
    if weights:
        weights[rng.choice((0, -1, rng.randrange(len(weights))))] = rng.choice(
            (0, 2, 3, 300, 10**9)
        )
    return weights


def by_vertex(rng: Random, n: int, pairs: Pairs) -> list[float]:
    """Let a weight follow from its ends: their costs, or the rise from one to the other."""
    cost, way = [rng.randint(1, 20) for _ in range(n)], rng.randrange(3)
    if way == 2:
        steep = rng.choice((1, 8, 200))
        return [1 + steep * max(0, cost[v] - cost[u]) for u, v in pairs]
    return [cost[pair[way]] for pair in pairs]


def lopsided(rng: Random, n: int, pairs: Pairs) -> list[float]:
    """Make one direction of each pair dear, in no order."""
    dear, salt, draw = rng.choice((8, 30, 200)), rng.randrange(1, 97), rng.random
    is_dear = [((u + 1) * (v + 1) * salt % 97 % 2 == 0) == (u < v) for u, v in pairs]
    return [(1 + int(draw() * 20)) * (dear if flag else 1) for flag in is_dear]


def distances(rng: Random, n: int, pairs: Pairs) -> list[float]:
    """Take the distances of clustered points on a line or in a plane, which form a metric."""
    depth, draw = rng.choice((0, 1)), rng.random
    centres = [(draw() * 1000, draw() * 1000 * depth) for _ in range(rng.randint(1, 4))]
    points = [(x + draw() * 30, y + draw() * 30 * depth) for x, y in rng.choices(centres, k=n)]
    return [1 + int(math.dist(points[u], points[v])) for u, v in pairs]


def reals(rng: Random, n: int, pairs: Pairs) -> list[float]:
    low, span = rng.choice(((0, 1), (0, 1), (1, 1), (1, 1e-8), (0, 1e-12), (0, 1e-200), (0, 1e6)))
    return [low + span * rng.random() for _ in pairs]


_UNIT = among([1])
LAWS: tuple[Law, ...] = (
    *(_UNIT, _UNIT, _UNIT, among([2], [3], [7], [1000]), among([0.5], [0.1], [2.5])),
    among([0, 1], [0, 1, 1, 1, 1], [0, 0, 0, 1], [0, 5], [0]),
    among([1, 2], [1, 3], [2, 3], [1, 10], [1, 1000], [7, 8]),
    *(between((1, 3), (1, 8)), between((1, 9), (1, 15), (1, 32)), between((0, 3), (0, 9))),
    *(between((1, 100), (1, 1000), (1, 10**6)), between((1, 255), (120, 135), (250, 260))),
    between((100, 199), (100, 110), (1000, 1003)),
    between(
        *((2**bits - 5, 2**bits + extra) for bits in (15, 16, 24, 31, 32) for extra in (-1, 5))
    ),
    *(between((1, 2**31 - 1), (2**44, 2**44 + 9)), between((1, 9), (4, 5), unit=2.0**62)),
    *(between((1, 300), (1, 9), unit=0.01), between((1, 9), (0, 4), (4, 40), unit=0.25)),
    *(distinct, multiples, wide, one_outlier, by_vertex, lopsided, distances, reals),
)


#: Weights so few and so small that many sums of them tie.
TYING_LAWS: tuple[Law, ...] = (
    *(_UNIT, _UNIT, among([0, 1], [0, 1, 1, 1]), among([1, 2]), among([1, 3], [2, 3], [1, 4])),
    *(among([0, 1, 2, 3], [0, 1, 2]), among([1, 2, 3, 6], [1, 2, 4, 8]), between((1, 4), (1, 9))),
)


def around(numbers: Sequence[float]) -> Law:
    """Return the law that takes one of the numbers, or a neighbour of it, as a weight.

    It is every weight, the largest, the least, one among small ones, or the sum of two.
    """

    def law(rng: Random, n: int, pairs: Pairs) -> list[float]:
        number = rng.choice(numbers)
        step = 1 if number % 1 == 0 and number < 2**53 else number / 1024
        value = max(0, number + step * rng.choice((-1, 0, 0, 1)))
        fraction = math.floor if step == 1 else float
        others: Callable[[], float] = rng.choice(
            (
                lambda: value,
                lambda: fraction(value * rng.random()),
                lambda: max(0, value - step * rng.randrange(4)),
                lambda: value + step * rng.randrange(4),
                lambda: min(value, rng.randint(1, 9)),
                lambda: fraction(value / 2) + step * rng.randrange(2),
            )
        )
        weights = [others() for _ in pairs]
        if weights:
            weights[rng.randrange(len(weights))] = value
        return weights

    return law


@cache
def laws_within(within: Assumptions) -> tuple[Law, ...]:
    """Return the laws that often meet the assumptions, and some for the ends of their range."""
    if not (within.integer or within.lightest or within.heaviest < math.inf):
        return LAWS
    rng = Random(0)
    pairs = scattered(rng, 8, 2)
    laws = [law for law in LAWS if any(fit(law(rng, 8, pairs), within) for _ in range(8))]
    low, high = weight_range(within)
    ends = [among([low], [high], [low, high])]
    if math.ceil(low) < math.floor(high):
        low, high = math.ceil(low), math.floor(high)
        ends += [between((low, high), (low, min(high, low + 8)), (max(low, high - 8), high))] * 3
    return (*laws, *ends)


def weight_range(within: Assumptions) -> tuple[float, float]:
    """Return a finite range of weights that the assumptions allow."""
    low, high = within.lightest, min(within.heaviest, max(1000, 100 * within.lightest))
    high = within.heaviest if within.heaviest < 2**60 else high
    return (math.ceil(low), math.floor(high)) if within.integer else (low, high)


def fit(weights: Sequence[float], within: Assumptions) -> bool:
    """Tell whether finite weights meet the assumptions."""
    if weights and not within.lightest <= min(weights) <= max(weights) <= within.heaviest:
        return False
    if within.positive and 0 in weights:
        return False
    return not within.integer or all(weight % 1 == 0 for weight in weights)

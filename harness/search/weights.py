"""Random laws (distributions) for the edge weights of the search's graphs.

Optimised code chooses its method by the weights: a breadth-first search if they are equal, a deque
for 0 and 1, buckets for small integers, a narrow integer or float type where they fit, and so on.
A bug in such a path, or in the test that selects it, shows only on weights of that pattern. So the
search (the harness's fuzzer) picks one of these laws for each graph, and many of the laws lie at
the edge of a pattern or of a type's range.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from random import Random

from harness.checks.assumptions import Assumptions
from harness.search.shapes import VertexPairs, permutation, scattered

#: A law takes a random generator, a vertex count and each edge's ends, and returns the weights.
Law = Callable[[Random, int, VertexPairs], list[float]]

# A law suits some assumptions if it meets them in one of so many trials, on so many vertices.
_TRIALS, _TRIAL_VERTICES = 8, 8


def between(*ranges: tuple[float, float], unit: float = 1) -> Law:
    """Return the law that picks one range, and draws whole numbers from it, times ``unit``."""

    def law(rng: Random, n: int, pairs: VertexPairs) -> list[float]:
        low, high = rng.choice(ranges)
        count, draw = high - low + 1, rng.random
        return [(low + int(draw() * count)) * unit for _ in pairs]

    return law


def among(*value_sets: Sequence[float]) -> Law:
    """Return the law that picks one set of values, and draws every weight from it."""
    return lambda rng, n, pairs: rng.choices(rng.choice(value_sets), k=len(pairs))


def distinct(rng: Random, n: int, pairs: VertexPairs) -> list[float]:
    """Give the edges the weights 1, 2, 3 and so on, in a random order."""
    return [1 + rank for rank in permutation(rng, len(pairs))]


def multiples(rng: Random, n: int, pairs: VertexPairs) -> list[float]:
    """Give all weights a common divisor."""
    return between((1, 4), (2, 9), unit=rng.choice((2, 3, 10, 256, 1000)))(rng, n, pairs)


def many_scales(rng: Random, n: int, pairs: VertexPairs) -> list[float]:
    """Spread the weights over many binary orders of magnitude, as exact powers of two or not."""
    bits = rng.choice((6, 16, 40))
    noise = rng.choice((0, 1))
    draw = rng.random
    return [math.floor(math.ldexp(1 + noise * draw(), int(draw() * bits))) for _ in pairs]


def one_outlier(rng: Random, n: int, pairs: VertexPairs) -> list[float]:
    """Follow a simple pattern except in one weight, which a test for that pattern must notice."""
    weights = among([1], [1], [0, 1], [1, 2], [5])(rng, n, pairs)
    if weights:
        outlier = rng.choice((0, 2, 3, 300, 10**9))
        position = rng.choice((0, -1, rng.randrange(len(weights))))
        weights[position] = outlier
    return weights


def by_vertex(rng: Random, n: int, pairs: VertexPairs) -> list[float]:
    """Give each vertex a cost, and weigh an edge by its source's, its target's, or the rise."""
    cost = [rng.randint(1, 20) for _ in range(n)]
    rule = ("source", "target", "rise")[rng.randrange(3)]
    if rule == "source":
        return [cost[u] for u, _ in pairs]
    if rule == "target":
        return [cost[v] for _, v in pairs]
    steepness = rng.choice((1, 8, 200))
    return [1 + steepness * max(0, cost[v] - cost[u]) for u, v in pairs]


def lopsided(rng: Random, n: int, pairs: VertexPairs) -> list[float]:
    """Make one direction between each two vertices much heavier than the other."""
    heavy_factor = rng.choice((8, 30, 200))
    salt = rng.randrange(1, 97)
    weights: list[float] = []
    for u, v in pairs:
        # This hash is symmetric in u and v, so both directions agree on which is the heavy one.
        upward_is_heavy = (u + 1) * (v + 1) * salt % 97 % 2 == 0
        weight = 1 + int(rng.random() * 20)
        weights.append(weight * heavy_factor if upward_is_heavy == (u < v) else weight)
    return weights


def euclidean(rng: Random, n: int, pairs: VertexPairs) -> list[float]:
    """Take the distances of clustered points on a line or in a plane, which form a metric."""
    y_scale = rng.choice((0, 1))
    draw = rng.random
    centres = [(draw() * 1000, draw() * 1000 * y_scale) for _ in range(rng.randint(1, 4))]
    points = [(x + draw() * 30, y + draw() * 30 * y_scale) for x, y in rng.choices(centres, k=n)]
    return [1 + int(math.dist(points[u], points[v])) for u, v in pairs]


def reals(rng: Random, n: int, pairs: VertexPairs) -> list[float]:
    """Draw uniformly from an interval, which may be very narrow or very near to 0."""
    low, span = rng.choice(((0, 1), (0, 1), (1, 1), (1, 1e-8), (0, 1e-12), (0, 1e-200), (0, 1e6)))
    return [low + span * rng.random() for _ in pairs]


_UNIT = among([1])
# These ranges end just below, or just above, the limit of a type with so many bits of precision.
_AT_TYPE_LIMITS = [
    (2**bits - 5, 2**bits + past_limit) for bits in (15, 16, 24, 31, 32) for past_limit in (-1, 5)
]
#: The search draws uniformly from these laws, so one that is repeated comes up more often.
LAWS: tuple[Law, ...] = (
    # All weights are equal.
    *(_UNIT, _UNIT, _UNIT),
    among([2], [3], [7], [1000]),
    among([0.5], [0.1], [2.5]),
    # The weights take at most two values.
    among([0, 1], [0, 1, 1, 1, 1], [0, 0, 0, 1], [0, 5], [0]),
    among([1, 2], [1, 3], [2, 3], [1, 10], [1, 1000], [7, 8]),
    # The weights are small integers.
    between((1, 3), (1, 8)),
    between((1, 9), (1, 15), (1, 32)),
    between((0, 3), (0, 9)),
    # The weights are larger integers: spread out, at the limits of a byte, or close together.
    between((1, 100), (1, 1000), (1, 10**6)),
    between((1, 255), (120, 135), (250, 260)),
    between((100, 199), (100, 110), (1000, 1003)),
    # The weights, or their sums, overflow some type.
    between(*_AT_TYPE_LIMITS),
    between((1, 2**31 - 1), (2**44, 2**44 + 9)),
    between((1, 9), (4, 5), unit=2.0**62),
    # The weights are fractions, which binary floats hold inexactly or exactly.
    between((1, 300), (1, 9), unit=0.01),
    between((1, 9), (0, 4), (4, 40), unit=0.25),
    *(distinct, multiples, many_scales, one_outlier, by_vertex, lopsided, euclidean, reals),
)

#: These laws give so few and so small weights that many sums of them tie.
TYING_LAWS: tuple[Law, ...] = (
    *(_UNIT, _UNIT),
    among([0, 1], [0, 1, 1, 1]),
    among([1, 2]),
    among([1, 3], [2, 3], [1, 4]),
    among([0, 1, 2, 3], [0, 1, 2]),
    among([1, 2, 3, 6], [1, 2, 4, 8]),
    between((1, 4), (1, 9)),
)


def around(numbers: Sequence[float]) -> Law:
    """Return the law that gives some edge one of the numbers, or a neighbour of it, as its weight.

    The numbers are the constants in an algorithm's source, which may be thresholds on weights.
    """

    def law(rng: Random, n: int, pairs: VertexPairs) -> list[float]:
        number = rng.choice(numbers)
        is_exact_integer = number % 1 == 0 and number < 2**53
        step = 1 if is_exact_integer else number / 1024
        value = max(0, number + step * rng.choice((-1, 0, 0, 1)))
        round_down = math.floor if step == 1 else float
        draw_other_weight: Callable[[], float] = rng.choice(
            (
                lambda: value,  # All weights equal the value.
                lambda: round_down(value * rng.random()),  # The value is the largest weight.
                lambda: max(0, value - step * rng.randrange(4)),  # It is the largest, narrowly.
                lambda: value + step * rng.randrange(4),  # It is the least.
                lambda: min(value, rng.randint(1, 9)),  # It stands among small weights.
                lambda: round_down(value / 2) + step * rng.randrange(2),  # It is a sum of two.
            )
        )
        weights = [draw_other_weight() for _ in pairs]
        if weights:
            weights[rng.randrange(len(weights))] = value
        return weights

    return law


@cache
def laws_within(assumptions: Assumptions) -> tuple[Law, ...]:
    """Return the laws that often meet the assumptions, and some for the ends of their range."""
    if not (assumptions.integer or assumptions.lightest or assumptions.heaviest < math.inf):
        return LAWS
    rng = Random(0)
    pairs = scattered(rng, _TRIAL_VERTICES, 2)
    laws = []
    for law in LAWS:
        trials = (law(rng, _TRIAL_VERTICES, pairs) for _ in range(_TRIALS))
        if any(are_allowed(weights, assumptions) for weights in trials):
            laws.append(law)

    low, high = _finite_range(assumptions)
    laws.append(among([low], [high], [low, high]))
    if math.ceil(low) < math.floor(high):
        low, high = math.ceil(low), math.floor(high)
        low_end, high_end = (low, min(high, low + 8)), (max(low, high - 8), high)
        laws += [between((low, high), low_end, high_end)] * 3
    return tuple(laws)


def _finite_range(assumptions: Assumptions) -> tuple[float, float]:
    """Return a finite range of weights that the assumptions allow."""
    low, high = assumptions.lightest, assumptions.heaviest
    if high >= 2**60:
        high = min(high, max(1000, 100 * low))
    return (math.ceil(low), math.floor(high)) if assumptions.integer else (low, high)


def are_allowed(weights: Sequence[float], assumptions: Assumptions) -> bool:
    """Tell whether finite weights meet the assumptions."""
    if weights and not assumptions.lightest <= min(weights) <= max(weights) <= assumptions.heaviest:
        return False
    if assumptions.positive and 0 in weights:
        return False
    return not assumptions.integer or all(weight % 1 == 0 for weight in weights)

"""Bounds on the work of the built-in algorithms. docs/algorithms.md derives each.

A bound is infinite for a run of which nothing is proved.
"""

from __future__ import annotations

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from harness.checks import bounds
from harness.checks.bounds import Instance
from harness.checks.expectation import FALSE_ALARM
from harness.oracles.arrays import distinct
from harness.oracles.truth import Truth

_TABLE_ENTRIES = 2**27  # the distances that the witnesses' tables may hold together
_LARGEST_UNREDUCED_DEGREE = 8
_MOST_VERTICES_FOR_GREEDY = 2_000


class Core(NamedTuple):
    """The sizes of a strong core, in which parallel edges count once."""

    n: int
    m: int
    degree: int  # the largest, in or out
    reduced_n: int  # after the degree reduction
    reduced_degree: int

    @property
    def rank(self) -> int:
        """A bound on the circuit rank of each strong component, and of any minor of one."""
        return self.m - self.n + 1


_CORES: WeakKeyDictionary[Truth, Core] = WeakKeyDictionary()


def core_of(case: Instance) -> Core:
    """Return the sizes of the graph's strong core. An empty one counts as a single loop."""
    if case.truth not in _CORES:
        graph, core = case.truth.pairs.graph, Core(1, 1, 1, 1, 1)
        if n := graph.n:
            pairs = distinct(graph.sources * n + graph.targets)
            degrees = np.concatenate([np.bincount(ends) for ends in np.divmod(pairs, n)])
            arity, degree = max(2, math.ceil(len(pairs) / n)), int(degrees.max())
            helpers = int(((degrees[degrees > 4 * arity] - 2) // (arity - 1)).sum())
            core = Core(n, len(pairs), degree, n + helpers, min(degree, 4 * arity))
        _CORES[case.truth] = core
    return _CORES[case.truth]


def exact_girth(case: Instance) -> float:
    return 8 * case.n * case.m


def sampled_girth(case: Instance) -> float:
    if case.preset == "starved":
        return math.inf
    core = core_of(case)
    n = core.reduced_n
    samples = _samples(n, case.preset, 50)
    ball = _pruned_ball(n, case.preset) + n / samples
    return n * core.reduced_degree * (13 * samples + 4 * ball + 150)


def stretch8(case: Instance) -> float:
    if case.preset == "starved":
        return math.inf
    core = core_of(case)
    n = core.reduced_n
    samples = _samples(n, case.preset, 100)
    ball = _pruned_ball(n, case.preset) + (1 + math.log(n)) * n / samples
    return n * core.reduced_degree * (14 * (samples + 1) + 8 * ball)


def _samples(n: int, preset: str, paper_factor: float) -> float:
    factor = paper_factor * math.log(max(2, n)) if preset == "paper" else 1
    return min(n, factor * math.sqrt(n))


def _pruned_ball(n: int, preset: str) -> float:
    """Bound the mean number of a ball's vertices that survive the witnesses, or are among them.

    It leaves out the vertices that no witness could prune.
    """
    pool = min(math.ceil(_samples(n, preset, 50)), _TABLE_ENTRIES // (2 * n))
    return 2 * n / max(1, pool - 1) + math.log2(n) + 12


def stretch3(case: Instance) -> float:
    core = core_of(case)
    rounds = max(1, math.ceil(math.log(math.sqrt(core.n), 1.5)))
    growth = max(2, core.n) ** (1 / (2 * rounds))
    return core.m * (3 * math.sqrt(core.n) / (growth - 1) + rounds)


def greedy(case: Instance) -> float:
    core = core_of(case)
    return (core.m + 1) * core.n * (core.n + 3)


def thin(case: Instance) -> float:
    core, starved = core_of(case), case.preset == "starved"
    if case.stretch >= 3 and core.n > 1 and core.m > bounds.stretch3_edges(case):
        return math.inf
    allowance = 6 if starved else 20 + math.sqrt(core.n) / 2
    batches = 13 * math.log2(core.m / core.n) + 1
    work = core.m * (32 + 2 * (allowance + batches))
    if starved:
        return work
    work += core.m * (4 * allowance + batches + 20 + 8 * min(16 * math.sqrt(core.n), 2_000))
    return work + stretch3(case) + (greedy(case) if core.n <= _MOST_VERTICES_FOR_GREEDY else 0)


def tight_cover(case: Instance) -> float:
    core = core_of(case)
    return 2 * case.k * core.n * core.m


def even(case: Instance) -> float:
    return _carving(case, bounds.even_edges(case))


def odd(case: Instance) -> float:
    return _carving(case, bounds.odd_edges(case))


def _carving(case: Instance, size_bound: float) -> float:
    """Bound the work of ``even`` or ``odd``, whose bound on size has a cover for each scale."""
    core = core_of(case)
    if _has_other_weights(case):
        return math.inf
    scales = size_bound / bounds.cover_members(core.n, case.k)
    return 2 * (case.k + 2) * core.n * core.m * (scales + 1)


def loglog_cover(case: Instance, contracted: bool = False) -> float:
    """Bound one loglog cover of the core, of a part of it, or of a ``contracted`` part."""
    core, k = core_of(case), case.k
    degree, levels = core.rank if contracted else core.degree, _levels(core.n, core.rank)
    by_vertices = degree * core.n ** (1 / k)
    by_edges = (1 + 1 / (k + 1)) ** levels * core.m ** (1 / k)
    each = 8 * (math.log2(core.n) + 3) * (1 + math.log2(degree))
    return core.m * levels * min(by_vertices, by_edges) * each


def klogk_cover(case: Instance, contracted: bool = False) -> float:
    """Bound one klogk cover of the core, of a part of it, or of a ``contracted`` part."""
    core, kappa = core_of(case), case.k + 1
    degree = core.rank if contracted else core.degree
    n = core.n if degree <= _LARGEST_UNREDUCED_DEGREE else 5 * core.n
    root, levels = n ** (1 / case.k), _levels(n, core.rank)
    # There are fewer than 2,200 scales, and a level has at most n^(1+1/k) vertices.
    needed = 8 * math.log(4 * root * 2_200 * levels * n * root / FALSE_ALARM)
    if min(n, needed * root) > _TABLE_ENTRIES // n:
        return math.inf
    attempts = 2 + math.log2(needed * root)
    first = 10**4 * math.log(max(2, n)) ** 3 if case.preset == "paper" else 0
    samples = max(4 * needed, first) + attempts
    rings = min(n, math.ceil(kappa * math.log(kappa))) + 2
    return core.m * min(degree, 24) * levels * root * (5 * samples + 4 * (attempts + 1) * rings)


def _levels(n: int, rank: int) -> float:
    """Bound how deep pieces nest. Each has at most 3/4 of its parent's vertices, and less rank."""
    return min(rank, 1 + math.log(n, 4 / 3))


def girth_from_covers(case: Instance, cover: float) -> float:
    """Bound the work of doubling the radius, where ``cover`` bounds that of one cover."""
    core, span = core_of(case), float(core_of(case).n)
    if not _has_other_weights(case):
        span = min(span, max(1.0, case.truth.girth / _lightest(case)))
    scales = 1 + math.ceil(math.log2(span))
    return scales * (cover + core.m) + core.m * (1 + math.log2(core.m))


def spanner_from_covers(case: Instance, cover: float) -> float:
    """Bound the work of all scales, where ``cover`` bounds that of one with every edge alive."""
    core = core_of(case)
    lives = span = (core.n - 1).bit_length()
    if not _has_other_weights(case):
        longest = 26 * float(case.truth.pairs.graph.weights.sum())
        lives = math.ceil(min(span, math.log2(max(2.0, longest / _lightest(case)))))
    return max(1, lives) * cover + core.m * (15 + 3 * span)


def _lightest(case: Instance) -> float:
    """Return the least weight over 0 in the strong core, or 1 if it has none."""
    weights = case.truth.pairs.graph.weights
    positive = weights[weights > 0]
    return float(positive.min()) if len(positive) else 1.0


def _has_other_weights(case: Instance) -> bool:
    """Tell whether the algorithm was given weights with other scales than the graph's own."""
    return case.params.get("transform") == "potential"

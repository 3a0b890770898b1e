"""Bounds on the work of the built-in algorithms, each with its derivation.

A step is an edge that a search scans, an entry of a table that is filled or searched, a vertex
tested against its witnesses, or an edge in a pass that repeats with the rounds or the scales. It
can hide a heap operation, or a test's reading of one distance for each witness. Preparing the graph
is not counted.

Below, n and m count the strong core, N its vertices after the degree reduction, and Δ is the
largest degree. A bound is infinite for a run of which nothing is proved.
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
    """Bound the work of the exact girth.

    A vertex scans each edge at most twice each way, and brings at most one cut, which costs two
    searches more.
    """
    return 8 * case.n * case.m


def sampled_girth(case: Instance) -> float:
    """Bound the mean work of approx2 and approx3, with s samples and pruned balls of B vertices.

    In units of NΔ, the first sample and the deletion of vertices take 3s + 140, with a last search
    by each of 32 lanes. The searches from the sample take 2s, those that give up at √N vertices 2s,
    the two tables and choosing from them 6s, and the pruned searches with their tests 4B. The rest
    pays for rounding s up.

    No witness need prune a vertex on a cycle shorter than the sample's best. Those number under N/s
    on average, as the sample has missed them all.
    """
    if case.preset == "starved":
        return math.inf
    core = core_of(case)
    n = core.reduced_n
    samples = _samples(n, case.preset, 50)
    ball = _pruned_ball(n, case.preset) + n / samples
    return n * core.reduced_degree * (13 * samples + 4 * ball + 150)


def stretch8(case: Instance) -> float:
    """Bound the mean work of stretch8, with s samples and pruned balls of B vertices.

    In units of NΔ, the searches from the sample take 2s, those that give up at √N vertices 6s, the
    two tables and choosing from them 6s, and the pruned searches with their tests 8B. The rest pays
    for rounding s up.

    Two vertices spare each other only if each is nearer to the other than to the sample. No vertex
    has more than (1 + ln N) N/s such partners, on average over the samples.
    """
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

    Of any two others, one prunes the other. If x survive so far, the pool's next vertex is among
    them with chance x/N, and then halves them on average. So x falls by x²/2N with each of the
    pool's P vertices, and ends at 2N/P or less on average. The witnesses themselves, and the limit
    on their number, add under log₂ N + 12. Past N = 165,000 the tables' limit shrinks the pool, so
    the bound grows as N².
    """
    pool = min(math.ceil(_samples(n, preset, 50)), _TABLE_ENTRIES // (2 * n))
    return 2 * n / max(1, pool - 1) + math.log2(n) + 12


def stretch3(case: Instance) -> float:
    """Bound the mean work of stretch3, whose sample grows by the factor α in each round.

    It expects under √n/(α − 1) samples. Each costs two searches, and at most one pass over its
    neighbours' edges. Each round makes one pass more.
    """
    core = core_of(case)
    rounds = max(1, math.ceil(math.log(math.sqrt(core.n), 1.5)))
    growth = max(2, core.n) ** (1 / (2 * rounds))
    return core.m * (3 * math.sqrt(core.n) / (growth - 1) + rounds)


def greedy(case: Instance) -> float:
    """Bound the work of greedy.

    It fills n rows by a search each, and each edge that it keeps updates at most n² + 2n entries.
    """
    core = core_of(case)
    return (core.m + 1) * core.n * (core.n + 3)


def thin(case: Instance) -> float:
    """Bound the mean work of thin, by the sum of its allowances.

    The potential takes 32 passes. It looks for detours at most twice with its allowance, and once
    with four times that. Each batch may add 13 passes, and the hub's trees take 14. The repairs
    have an allowance of min(16√n, 2,000) passes, and work in slices of at most that much, so they
    stop within eight times it. With more edges than stretch3's bound on size, it may need an
    unknown number of seeds.
    """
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
    """Bound the tight cover's work. A centre tries at most k rings, with two searches each."""
    core = core_of(case)
    return 2 * case.k * core.n * core.m


def even(case: Instance) -> float:
    return _carving(case, bounds.even_edges(case))


def odd(case: Instance) -> float:
    return _carving(case, bounds.odd_edges(case))


def _carving(case: Instance, size_bound: float) -> float:
    """Bound the work of ``even`` or ``odd``, whose bound on size has a cover for each scale.

    Each scale costs a tight cover. A neighbourhood of ``odd`` doubles its radius fewer times than
    there are scales, and choosing the hubs reads at most 3n²(ln n + 1) entries.
    """
    core = core_of(case)
    if _has_other_weights(case):
        return math.inf
    scales = size_bound / bounds.cover_members(core.n, case.k)
    return 2 * (case.k + 2) * core.n * core.m * (scales + 1)


def loglog_cover(case: Instance, contracted: bool = False) -> float:
    """Bound one loglog cover of the core, of a part of it, or of a ``contracted`` part.

    By the rule for a good cut, the pieces of one level have at most n^(1+1/k) vertices together,
    and with D levels at most (1 + 1/(k + 1))^D m^(1+1/k) edges. The two sides take turns, so a cut
    takes twice the edges that it cuts off. A piece has at most 1 + log₂ n wide balls, of four
    searches each. Stepping over deleted vertices compresses paths, and adds the factor 1 + log₂ Δ.
    Contraction can raise Δ up to the circuit rank.
    """
    core, k = core_of(case), case.k
    degree, levels = core.rank if contracted else core.degree, _levels(core.n, core.rank)
    by_vertices = degree * core.n ** (1 / k)
    by_edges = (1 + 1 / (k + 1)) ** levels * core.m ** (1 / k)
    each = 8 * (math.log2(core.n) + 3) * (1 + math.log2(degree))
    return core.m * levels * min(by_vertices, by_edges) * each


def klogk_cover(case: Instance, contracted: bool = False) -> float:
    """Bound one klogk cover of the core, of a part of it, or of a ``contracted`` part.

    BallGrow fails at v only if min(n^(1−1/k), 3n/4) vertices that are on survive v's witnesses. A
    sampled survivor prunes those far from it, and switches off those near it both ways, unless they
    are fewer than n^(1−1/k)/2. So it halves the excess over that number on average, and the excess
    is at least n^(1−1/k)/4 at a failure. After 8λ n^(1/k) samples, a failure at v has a chance
    below 4n^(1/k) e^(−λ). λ is set so that this sums to 10⁻⁹ over all vertices, pieces and scales,
    which makes it about 40.

    Doubling gets there in A = 2 + log₂(8λ N^(1/k)) attempts, with (32λ + A) n^(1/k) samples in all.
    A sample costs five passes, and an attempt up to four for each ring. The proof needs a table for
    every sample, so nothing is claimed where those would not fit.
    """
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
    """Bound how deep pieces nest. Each has at most 3/4 of its parent's vertices, and less rank.

    Its circuit rank is lower because it is a strongly connected part of its parent.
    """
    return min(rank, 1 + math.log(n, 4 / 3))


def girth_from_covers(case: Instance, cover: float) -> float:
    """Bound the work of doubling the radius, where ``cover`` bounds that of one cover."""
    core, span = core_of(case), float(core_of(case).n)
    if not _has_other_weights(case):
        span = min(span, max(1.0, case.truth.girth / _lightest(case)))
    scales = 1 + math.ceil(math.log2(span))
    return scales * (cover + core.m) + core.m * (1 + math.log2(core.m))


def spanner_from_covers(case: Instance, cover: float) -> float:
    """Bound the work of all scales, where ``cover`` bounds that of one with every edge alive.

    An edge lives in at most ⌈log₂ n⌉ scales, and none is above 26 times the total weight.
    """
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

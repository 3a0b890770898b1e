"""Every O(·) of the theorems as an explicit formula.

docs/algorithms.md lists them. Each is derived here, or in the module of its method.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from harness.oracles.arrays import distinct
from harness.oracles.balls import farthest_members
from harness.oracles.truth import Truth
from harness.records import Params

# A ring of the loglog cover is R(1 + 2^-16) wide. This factor also pays for rounded sums.
_WIDEST_RING = 1 + 2.0**-15
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Instance:
    """What a bound may depend on: the graph and the parameters, never the algorithm's own word."""

    truth: Truth
    params: Params

    @property
    def n(self) -> int:
        return self.truth.graph.n

    @property
    def m(self) -> int:
        return self.truth.graph.m

    @property
    def k(self) -> int:
        return int(self.params.get("k", 2))

    @property
    def preset(self) -> str:
        return str(self.params.get("preset", "practical"))

    @property
    def stretch(self) -> float:
        return float(self.params.get("stretch", 3))

    @property
    def epsilon(self) -> float:
        return float(self.params.get("epsilon", 1))


def ll(x: float) -> float:
    return math.log(max(1.0, math.log(max(1.0, x))))


def corollary_k(n: int) -> int:
    """Return the k at which the paper's corollaries get near-linear time."""
    return max(1, math.ceil(math.log(max(1, n)) / max(1.0, ll(n))))


def rho_loglog(case: Instance) -> float:
    """Bound the radius of a loglog cover, in units of R. ``covers/loglog.py`` has the proof."""
    rings = 2 * _refused_cuts(case.n, case.m, case.k + 1) + 3
    return math.ceil(rings * _WIDEST_RING)


def _refused_cuts(n: int, m: int, kappa: int) -> int:
    """Bound the cuts that one side of a loglog cover refuses, before it is cut or full."""
    if n < 2 or m < 2:
        return 0
    shrinking = -math.log1p(-1 / kappa)  # A refusal takes this much from a double logarithm.
    for_vertices = math.log(math.log(n) / math.log(4 / 3)) / shrinking
    # ln(m / edges) shrinks by a factor until it is below `turn`, and then by a difference.
    difference, log_m = math.log1p(1 / kappa), math.log(m)
    turn = kappa * difference
    by_factor = max(0, math.ceil(math.log(log_m / turn) / shrinking))
    by_difference = log_m * math.exp(-by_factor * shrinking) / difference
    for_edges = 1 + by_factor + math.floor(by_difference + _ROUNDING)
    return min(m, math.floor(for_vertices + _ROUNDING) + for_edges)


def rho_klogk(case: Instance) -> float:
    kappa = case.k + 1
    return 4 * math.ceil(kappa * math.log(kappa)) + 1


def cover_members(n: float, k: int) -> float:
    return 2 * n ** (1 + 1 / k)


def cover_members_klogk(case: Instance) -> float:
    """Bound a klogk cover's members. The degree reduction, for degrees over 8, may give 5n."""
    graph = case.truth.graph
    degree = max(np.bincount(ends).max(initial=0) for ends in (graph.sources, graph.targets))
    return cover_members(case.n * (1 if degree <= 8 else 5), case.k)


def spanner_edges_from_covers(case: Instance, blowup: int) -> float:
    """Bound the edges by two for each member of a cover, summed over the scales that can have one.

    The degree reduction multiplies the vertices of a scale by at most ``blowup``.

    The merges of classes keep under 2n edges more. The sum is bounded in two ways, and the lesser
    holds.

    - By classes. There are under 2n classes, and one with a living edge is merged within ⌈log₂ n⌉
      scales. So all scales together cost no more than 2⌈log₂ n⌉ scales of n classes each.
    - By weights. Let W be the greatest weight, and round it, the least weight over 0 and n up to
      2^h, 2^l and a power of two n'. No edge lives below scale 2^l, and all are contracted from
      2^h n' on. The last birth is at some R ≤ 2^h < 2W. Let r be the largest roundtrip from a
      component's first vertex, so that none exceeds 2r. The algorithm's two searches at that birth
      give at most 4r + 2R, and it skips every scale from twice that. So the scales are the powers
      of two from 2^l that are below 2^h n' and at most 9r + 8W, where the ninth r pays for
      rounding. A complete graph of unit weights has at most five.

    If no weight is 0, a scale with 2^h ≤ R < 2^l n' has every edge and contracts none. Its graph is
    the core itself, so there the sum by weights takes the core's real size after the degree
    reduction.
    """
    core, k = case.truth.pairs.graph, case.k
    weights, span = core.weights[core.weights > 0], max(0, core.n - 1).bit_length()
    one_scale = cover_members(blowup * core.n, k)
    members = 2 * span * one_scale
    # Under a potential the algorithm is given other weights, and so has other scales.
    if len(weights) and case.params.get("transform") != "potential":
        heaviest = float(weights.max())
        low, high = _scale_of(weights.min()), _scale_of(heaviest)
        last = high + span - 1
        if core.m > 2 * cover_members(core.n, k):  # a sparser graph is within the bound anyway
            longest = 9 * radius_of_components(case.truth) + 8 * heaviest
            last = math.floor(min(last, math.log2(longest)))
        summed = (last - low + 1) * one_scale
        whole = min(last + 1, low + span) - high  # the scales whose graph is the core itself
        if blowup > 1 and whole > 0 and len(weights) == core.m:
            reduced = cover_members(_vertices_after_degree_reduction(case.truth), k)
            summed -= whole * (one_scale - reduced)
        members = min(members, summed)
    return 2 * core.n + 2 * members


def _scale_of(weight: float) -> int:
    """Return the least i with weight ≤ 2^i."""
    mantissa, exponent = math.frexp(weight)
    return exponent - (mantissa == 0.5)


def stretch8_edges(case: Instance) -> float:
    n = _vertices_after_degree_reduction(case.truth)
    if n == 0:
        return 0.0
    chance = {"practical": n**-0.5, "paper": 100 * math.log(n) * n**-0.5, "starved": 1 / n}
    p = min(1.0, chance[case.preset])
    return 2 * p * n * n + 2 * n / p


def stretch3_edges(case: Instance) -> float:
    n = len(case.truth.cyclic)
    if n == 0:
        return 0.0
    rounds = math.ceil(math.log(math.sqrt(n), 1.5))
    alpha = n ** (1 / (2 * rounds))
    factor = 0.25 if case.preset == "starved" else 1.0
    return n**1.5 * (2 * factor / (alpha - 1) + 2 * alpha / factor)


def thin_edges(case: Instance) -> float:
    return stretch3_edges(case) if case.stretch >= 3 else case.m


def even_edges(case: Instance) -> float:
    return _carved_edges(case, case.epsilon / (2 * case.k))


def odd_edges(case: Instance) -> float:
    n, k = len(case.truth.cyclic), case.k
    hubs = 2 * n * (n ** (1 / k) * math.log(max(1, n)) + 1)
    return hubs + (_carved_edges(case, 1 / (2 * k - 2)) if k > 1 else 0)


def _carved_edges(case: Instance, rise: float) -> float:
    """Bound the edges of the spanners ``odd`` and ``even`` by the number of their scales.

    Scales run from the lightest weight to twice the radius around the algorithm's own root. One
    more is for roundtrips of 0, and two for the ends.
    """
    weights = case.truth.pairs.graph.weights
    lightest = weights.min(initial=np.inf, where=weights > 0)
    radius = radius_of_components(case.truth)
    span = max(0.0, math.log(4 * radius) - math.log(lightest)) if radius else 0.0
    scales = 3 + span / math.log1p(0.99 * rise)
    return scales * cover_members(len(case.truth.cyclic), case.k)


_COMPONENT_RADII: WeakKeyDictionary[Truth, float] = WeakKeyDictionary()


def radius_of_components(truth: Truth) -> float:
    """Return the radius of the cover by whole strong components, each around its first vertex."""
    if truth not in _COMPONENT_RADII:
        members = truth.cyclic[np.argsort(truth.component[truth.cyclic], kind="stable")]
        groups = np.split(members, np.flatnonzero(np.diff(truth.component[members])) + 1)
        balls = [(int(group[0]), group.tolist()) for group in groups if len(group)]
        _COMPONENT_RADII[truth] = float(farthest_members(truth, balls)[1].max(initial=0))
    return _COMPONENT_RADII[truth]


def _vertices_after_degree_reduction(truth: Truth) -> int:
    core = truth.pairs.graph
    if core.n == 0:
        return 0
    pairs = distinct(core.sources * core.n + core.targets)
    arity = max(2, math.ceil(len(pairs) / core.n))
    degrees = np.concatenate([np.bincount(ends) for ends in np.divmod(pairs, core.n)])
    return core.n + int(((degrees[degrees > 4 * arity] - 2) // (arity - 1)).sum())

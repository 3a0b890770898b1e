"""Reweighting by a potential φ: w(u,v) + φ(u) − φ(v) leaves every closed walk as long as it was.

The φ here evens out the two directions, and makes no weight negative. It is computed without
rounding, from the weights rounded down to whole units, so that holds for any range of weights.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Floats, Ints
from roundtrip_algos.jit.decorators import kernel
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.sampling import uniform
from roundtrip_algos.search.components import Components
from roundtrip_algos.search.dijkstra import SETTLED, Scratch
from roundtrip_algos.search.network import Network
from roundtrip_algos.search.threads import Searcher
from roundtrip_algos.search.trees import search_both_ways

# A power of two, so that means are exact. A component has no more than the root of its size.
_MAX_SAMPLES = 16
# The total weight is under 2^this units, so that sums over all the samples stay below 2^53.
_BITS = 46
_MIN_EXPONENT = -1000  # of a unit, so that its fractions do not underflow


class _Samples(NamedTuple):
    roots: Ints  # roots[i, c] is the i-th sample of component c
    counts: Ints  # how many of them each component uses


def evened_weights(core: Derived, components: Components, seed: int) -> tuple[Floats, int]:
    """Return the weights under the mean of φ(v) = (d(s,v) − d(v,s)) / 2 over sampled vertices s.

    Each is within one rounding of its true value. Also returns the number of edges scanned.
    """
    exponent = math.frexp(float(core.weight.sum()))[1] - _BITS
    unit = math.ldexp(1, max(exponent, _MIN_EXPONENT))
    searcher = Searcher(replace(core, weight=np.floor(core.weight / unit)).network)
    sizes = components.sizes
    counts = np.minimum(_MAX_SAMPLES, 2 ** (np.log2(sizes).astype(np.int64) // 2))
    draws = uniform(seed, "potential", int(counts.max()) * len(sizes)).reshape(-1, len(sizes))
    roots = components.members[components.start[:-1] + (draws * sizes).astype(np.int64)]
    rounds = np.arange(len(roots), dtype=np.int32)
    potential = np.sum(searcher.map(_mean_imbalance, rounds, _Samples(roots, counts)), axis=0)
    shift = (potential[core.tail] - potential[core.head]) * unit
    return core.weight + shift, searcher.edges_scanned


@kernel
def _mean_imbalance(network: Network, scratch: Scratch, rounds: Ints, samples: _Samples) -> Floats:
    """Return the part of φ that comes from these rounds of samples."""
    potential = np.zeros(len(scratch.mark))
    from_s, to_s = scratch.forward.distance, scratch.backward.distance
    for i in rounds:
        for c, count in enumerate(samples.counts):
            if i < count:
                search_both_ways(network, scratch, samples.roots[i, c], np.inf)
                for v in scratch.forward.order[: scratch.forward.counts[SETTLED]]:
                    potential[v] += (from_s[v] - to_s[v]) / (2 * count)
    return potential

"""Reweight a graph by a vertex potential, so that distances are more alike in both directions.

As in Johnson's algorithm, a potential φ gives the edge (u,v) the weight w(u,v) + φ(u) − φ(v), which
leaves every closed walk as long as it was. The spanner ``thin`` drops an edge only if there is a
detour within a multiple of its weight. An edge that is cheap one way, such as downhill, may have
none, even if every roundtrip through it is long. Evening out the directions exposes more detours.

Here φ(v) is the mean of (d(s,v) − d(v,s)) / 2 over a few sampled vertices s. By the triangle
inequality it makes no weight negative. It is computed without rounding error, from the weights
rounded down to whole units, so that this holds for any range of weights.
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

# A component of n vertices takes at most √n samples, and at most this many. The number is always a
# power of two, so that means are exact.
_MAX_SAMPLES = 16
# The total weight is under 2^46 units, so that sums over all the samples stay below 2^53.
_TOTAL_WEIGHT_BITS = 46
# A unit is at least 2^-1000, so that its fractions do not underflow.
_MIN_UNIT_EXPONENT = -1000


class _Samples(NamedTuple):
    roots: Ints  # roots[i, c] is the i-th sample of component c
    counts: Ints  # how many of them each component uses


def evened_weights(core: Derived, components: Components, seed: int) -> tuple[Floats, int]:
    """Return the weights under the potential φ, and the number of edges scanned to find it.

    Each weight is within one rounding of its true value.
    """
    exponent = math.frexp(float(core.weight.sum()))[1] - _TOTAL_WEIGHT_BITS
    unit = math.ldexp(1, max(exponent, _MIN_UNIT_EXPONENT))
    searcher = Searcher(replace(core, weight=np.floor(core.weight / unit)).network)
    samples = _draw_samples(components, seed)
    rounds = np.arange(len(samples.roots), dtype=np.int32)
    potential = np.sum(searcher.map(_partial_potential, rounds, samples), axis=0)
    shift = (potential[core.tail] - potential[core.head]) * unit
    return core.weight + shift, searcher.edges_scanned


def _draw_samples(components: Components, seed: int) -> _Samples:
    """Draw the vertices s of each strong component, uniformly and with replacement."""
    sizes = components.sizes
    counts = np.minimum(_MAX_SAMPLES, 2 ** (np.log2(sizes).astype(np.int64) // 2))
    draws = uniform(seed, "potential", int(counts.max()) * len(sizes)).reshape(-1, len(sizes))
    roots = components.members[components.start[:-1] + (draws * sizes).astype(np.int64)]
    return _Samples(roots, counts)


@kernel
def _partial_potential(
    network: Network, scratch: Scratch, rounds: Ints, samples: _Samples
) -> Floats:
    """Return the terms of φ from ``rounds``, where round i takes each component's i-th sample."""
    potential = np.zeros(len(scratch.mark))
    from_s, to_s = scratch.forward.distance, scratch.backward.distance
    for i in rounds:
        for c, count in enumerate(samples.counts):
            if i < count:
                search_both_ways(network, scratch, samples.roots[i, c], np.inf)
                for v in scratch.forward.order[: scratch.forward.counts[SETTLED]]:
                    potential[v] += (from_s[v] - to_s[v]) / (2 * count)
    return potential

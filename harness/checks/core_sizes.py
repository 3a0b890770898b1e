"""Measure the graph that a built-in algorithm really works on, for its bounds on size and work.

The algorithms first reduce their input to its *strong core*: they drop loops, the edges that lie on
no cycle, and all but the lightest of parallel edges. Some then apply the *degree reduction*, which
spreads the edges of each high-degree vertex over a tree of new helper vertices.

The proved bounds depend on the sizes after these steps. Those sizes are computed here from the
input alone, because the judge must not rely on the code or the reports of the algorithm it judges.
"""

from __future__ import annotations

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from harness.graphs.raw import RawGraph
from harness.oracles.arrays import distinct
from harness.oracles.truth import Truth

#: The degree reduction leaves a graph alone if no degree exceeds this.
LARGEST_UNREDUCED_DEGREE = 8
#: The degree reduction multiplies the number of vertices by at most this factor.
DEGREE_REDUCTION_BLOWUP = 5
# A vertex gets a tree if its degree exceeds the trees' arity by more than this factor.
_HUB_FACTOR = 4


class CoreSizes(NamedTuple):
    """The sizes of a strong core, in which parallel edges count once."""

    n: int
    m: int
    degree: int  # This is the largest in-degree or out-degree.
    reduced_n: int  # This counts the vertices after the degree reduction.
    reduced_degree: int  # This bounds the degrees after the degree reduction.

    @property
    def rank(self) -> int:
        """A bound on the circuit rank of each strong component, and of any minor of one."""
        return self.m - self.n + 1


_CACHE: WeakKeyDictionary[Truth, CoreSizes] = WeakKeyDictionary()


def core_sizes(truth: Truth) -> CoreSizes:
    """Return the sizes of a graph's strong core.

    An empty core counts as a single loop, so that formulas can divide by the sizes and take their
    logarithms.
    """
    if truth not in _CACHE:
        core = truth.pairs.graph
        _CACHE[truth] = _measure(core) if core.n else CoreSizes(1, 1, 1, 1, 1)
    return _CACHE[truth]


def _measure(core: RawGraph) -> CoreSizes:
    edge_keys = distinct(core.sources * core.n + core.targets)
    sources, targets = np.divmod(edge_keys, core.n)
    m = len(edge_keys)
    degrees = np.concatenate([np.bincount(sources), np.bincount(targets)])
    largest_degree = int(degrees.max())

    # A tree with d leaves and `arity` children to a node has ⌊(d − 2)/(arity − 1)⌋ helpers.
    arity = max(2, math.ceil(m / core.n))
    hub_degrees = degrees[degrees > _HUB_FACTOR * arity]
    helpers = int(((hub_degrees - 2) // (arity - 1)).sum())
    return CoreSizes(
        n=core.n,
        m=m,
        degree=largest_degree,
        reduced_n=core.n + helpers,
        reduced_degree=min(largest_degree, _HUB_FACTOR * arity),
    )

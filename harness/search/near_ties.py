"""Turn a graph's ties into near ties, to expose code that compares lengths with a tolerance.

A bug such as ``a < b * 1.0001`` for ``a < b`` shows only where two lengths are nearly equal, at a
threshold that the harness cannot know. But every threshold compares sums of weights, and small
whole weights make such sums tie at every threshold at once. Multiplying the weights by a large
factor, and adding a little to each, moves the ties slightly to one side or the other. Code that
allows a slack of more than about one part in the factor then takes the wrong side of some of them.
A weight of 0 can become an edge that is far lighter than the rest.

The search applies this change to the graphs that it draws, and to small hand-made ones.
"""

from __future__ import annotations

import math
from random import Random

import numpy as np

from harness.checks.assumptions import Assumptions
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import is_symmetric, twins

# A larger factor shows a finer slack, and infinity stands for the largest factor that fits. The
# smaller factors keep the weights within narrow types and fast paths, and the powers of two also
# meet the thresholds of code that works in scales of its own.
_FACTORS = (10**3, 2**14, 10**5, 2**24, 10**9, 10**12, *[math.inf] * 10)
_LEAST_FACTOR = 16
# A graph takes one of these sets, and adds a member of it to each weight. A 0 keeps ties exact.
_NUDGE_SETS = ((0, 1, 2), (0, 1, 2), (-1, 0, 1), (-1, 0, 1), (0, 0, 0, 0, 1), (-1, 0, 0, 0, 0, 1))
_LARGEST_NUDGE = 2
# This share of the graphs is divided by the factor again, if fractional weights are allowed.
_FRACTIONAL_SHARE = 0.25
# This share of the symmetric graphs stays symmetric, even if the algorithm does not require it.
_SYMMETRIC_SHARE = 0.5
# All weights together stay below this, so that sums, and a few times a sum, are exact in float64.
_MOST_TOTAL_WEIGHT = 2.0**48


def with_near_ties(graph: RawGraph, assumptions: Assumptions, rng: Random) -> RawGraph | None:
    """Return the graph with its weights scaled up and nudged.

    Returns None if the graph has no edges or a fractional weight, or if the algorithm's assumptions
    leave no room for the new weights.
    """
    if not graph.m or not graph.has_integer_weights():
        return None
    wants_symmetry = assumptions.symmetric or rng.random() < _SYMMETRIC_SHARE
    is_fractional = not assumptions.integer and rng.random() < _FRACTIONAL_SHARE

    finite = graph.weights[graph.weights < np.inf]
    heaviest_allowed = math.inf if is_fractional else assumptions.heaviest
    largest_factor = min(
        _MOST_TOTAL_WEIGHT / (finite.sum() + 1),
        (heaviest_allowed - _LARGEST_NUDGE) / finite.max(initial=1),
    )
    if largest_factor < _LEAST_FACTOR:
        return None
    factor = min(rng.choice(_FACTORS), 2.0 ** math.floor(math.log2(largest_factor)))

    nudges = np.array(rng.choices(rng.choice(_NUDGE_SETS), k=graph.m))
    if wants_symmetry and is_symmetric(graph):
        # An edge and its reverse both take the nudge of whichever comes first.
        nudges = nudges[np.minimum(np.arange(graph.m), twins(graph))]
    weights = np.abs(graph.weights * factor + nudges)
    if is_fractional:
        weights = np.clip(weights / factor, assumptions.lightest, assumptions.heaviest)
    result = graph.reweighted(weights)
    return result if assumptions.admits(result) else None

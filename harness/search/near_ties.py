"""Turn a graph's ties into near ties, which show a tolerance without knowing where it is.

Whatever thresholds an algorithm has, they compare sums of weights, and small whole weights make
those sums tie at every threshold at once. Multiplying the weights by a large factor, and adding a
little to each, moves every tie a hair to one side. Code that allows a slack of more than about one
part in the factor then takes some of them for the wrong side. A weight of 0 becomes an edge that is
far lighter than the rest.
"""

from __future__ import annotations

import math
from random import Random

import numpy as np

from harness.checks.assumptions import Assumptions
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import is_symmetric, twins

# A larger factor shows a finer slack. The smaller ones stay within narrow types and fast paths, and
# the powers of two also meet thresholds that are scales of the code's own.
_FACTORS = (10**3, 2**14, 10**5, 2**24, 10**9, 10**12, *[math.inf] * 10)
# What is added to a weight, of which 0 keeps some ties exact.
_NUDGES = ((0, 1, 2), (0, 1, 2), (-1, 0, 1), (-1, 0, 1), (0, 0, 0, 0, 1), (-1, 0, 0, 0, 0, 1))
_LEAST_FACTOR, _FRACTIONAL_SHARE, _SYMMETRIC_SHARE = 16, 0.25, 0.5
# All weights together stay below this, so that sums, and a few times a sum, are exact in float64.
_MOST_IN_ALL = 2.0**48


def near_tied(graph: RawGraph, within: Assumptions, rng: Random) -> RawGraph | None:
    """Return the graph with near ties in place of its ties, as far as the assumptions have room.

    There is none for a graph without edges, or with a fractional weight.
    """
    if not graph.m or not graph.has_integer_weights():
        return None
    keeps_twins = (within.symmetric or rng.random() < _SYMMETRIC_SHARE) and is_symmetric(graph)
    finite = graph.weights[graph.weights < np.inf]
    is_fractional = not within.integer and rng.random() < _FRACTIONAL_SHARE
    heaviest = math.inf if is_fractional else within.heaviest
    room = min(_MOST_IN_ALL / (finite.sum() + 1), (heaviest - 2) / finite.max(initial=1))
    if room < _LEAST_FACTOR:
        return None
    factor = min(rng.choice(_FACTORS), 2.0 ** math.floor(math.log2(room)))
    nudges = np.array(rng.choices(rng.choice(_NUDGES), k=graph.m))
    if keeps_twins:
        nudges = nudges[np.minimum(np.arange(graph.m), twins(graph))]
    weights = np.abs(graph.weights * factor + nudges)
    if is_fractional:
        weights = np.clip(weights / factor, within.lightest, within.heaviest)
    result = graph.reweighted(weights)
    return result if within.admits(result) else None

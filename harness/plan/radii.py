"""A cover's radius, taken from the graph's own roundtrip distances.

A fixed radius would make most covers all singletons or one ball. Balls may be many times wider
than the radius, so most of these rules pick a small one.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from harness.errors import UsageError
from harness.graphs.raw import Floats
from harness.oracles.truth import Truth
from harness.records import Params

_QUANTILES = {"least": 0.0, "under-least": 0.0, "low": 0.05, "median": 0.5}
RULES = ("zero", *_QUANTILES)
_QUANTILES["largest"] = 1.0
_ALL_BUT_ZERO = 500
# For the ladder, whose graphs are too large to sample distances from in a quick audit.
_FROM_WEIGHTS: dict[str, Callable[[Floats], Any]] = {
    "two-light-edges": lambda weights: 2 * np.sort(weights)[len(weights) // 10],
    "all-edges": np.sum,
    "least-pair": lambda weights: 2 * weights[weights <= np.median(weights)].max(),
}


def with_radius(params: Params, truth: Truth) -> Params:
    """Replace a radius rule in ``params`` by its number. Each quantile is an exact tie."""
    rule = params.get("radius")
    if not isinstance(rule, str):
        return params
    if "*" in rule:  # The search also takes radii that are no distance, such as "least*1.5".
        rule, factor = rule.split("*")
        radius = float(with_radius({"radius": rule}, truth)["radius"])
        return params | {"radius": radius * float(factor)}
    if rule.startswith("rank "):
        return params | {"radius": _ranked(truth, int(rule.removeprefix("rank ")))}
    if rule == "zero":
        return params | {"radius": 0.0}
    if rule in _FROM_WEIGHTS:
        weights = truth.graph.weights[truth.on_roundtrip]
        return params | {"radius": float(_FROM_WEIGHTS[rule](weights)) if len(weights) else 1.0}
    if rule not in _QUANTILES:
        raise UsageError(f"a radius is a number or one of {', '.join(RULES)}, not {rule!r}")
    lengths = truth.sampled_roundtrips
    place = min(int(_QUANTILES[rule] * len(lengths)), len(lengths) - 1)
    radius = float(lengths[place]) if len(lengths) else 1.0
    return params | {"radius": math.nextafter(radius, 0) if rule == "under-least" else radius}


def _ranked(truth: Truth, rank: int) -> float:
    """Return the roundtrip distance of this rank, among those that are not all but 0.

    On a graph of near ties, other roundtrips then lie a hair to either side of the radius.
    """
    lengths = np.unique(truth.sampled_roundtrips)
    if not len(lengths):
        return 1.0
    lengths = lengths[lengths >= lengths[-1] / _ALL_BUT_ZERO]
    return float(lengths[min(rank, len(lengths)) - 1])

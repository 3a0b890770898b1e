"""Tell when sums of float64 weights are exact, for bounds that leave no room for rounding."""

from __future__ import annotations

import math

import numpy as np

from roundtrip_algos.graph import Floats


def sums_are_exact(weights: Floats, up_to: float) -> bool:
    """Return whether every sum of these weights that stays within ``up_to`` is free of rounding."""
    return not np.fmod(weights, math.ulp(up_to)).any()


def sum_error(n: int) -> float:
    """Return a strict bound on the relative error of a roundtrip among ``n`` vertices.

    Such a length is a sum of under 2n terms.
    """
    return (n + 2) * 2.0**-52

"""Tell when sums of float64 weights are exact, and bound their error when they are not.

A method that promises a stretch of exactly t must not accept a path only because its length was
rounded down. Where sums are exact, as with small whole weights, it can compare lengths as they are,
ties included. Otherwise it moves its threshold to the safe side by the bound on the error.
"""

from __future__ import annotations

import math

import numpy as np

from roundtrip_algos.graph import Floats


def sums_are_exact(weights: Floats, up_to: float) -> bool:
    """Return whether every sum of these weights that stays within ``up_to`` is exact.

    That is so if each weight is a multiple of the spacing of floats at ``up_to``.
    """
    return not np.fmod(weights, math.ulp(up_to)).any()


def sum_error(n: int) -> float:
    """Return a strict bound on the relative rounding error of a roundtrip among ``n`` vertices.

    The length of such a roundtrip is a sum of under 2n terms.
    """
    return (n + 2) * 2.0**-52

"""Comparing lengths: exactly where float64 is exact, and otherwise within its rounding error."""

from __future__ import annotations

import sys
from fractions import Fraction

import numpy as np

from harness.graphs.raw import EXACT_BELOW, Flags, Floats, RawGraph

#: More than the relative error of a few products in float64.
ROUNDING = 2.0**-50


class Arithmetic:
    """Compares lengths in one graph. ``tolerance_used`` says whether rounding ever mattered.

    Sums of integers below 2^53 are exact. Any other roundtrip is a sum of under 2n terms, so is off
    by at most 2n 2^-53 of itself. A claim compares two such sums, and rests on an algorithm's
    comparison of two more: n 2^-50 in all.
    """

    def __init__(self, graph: RawGraph) -> None:
        self.integral = graph.has_integer_weights()
        self.tolerance = max(1, graph.n) * 2.0**-50
        self.tolerance_used = 0.0 if self.integral else self.tolerance

    def exceeds(self, found: float, factor: float, exact: float) -> bool:
        """Return whether ``found > factor * exact`` for certain. A factor is never below 1."""
        if found <= exact < EXACT_BELOW:  # the usual case, and twenty times quicker
            return False
        return bool(self.exceeding(np.array([found]), factor, np.array([exact]))[0])

    def differs(self, one: float, other: float) -> bool:
        return self.exceeds(one, 1, other) or self.exceeds(other, 1, one)

    def exceeding(self, found: Floats, factor: float, exact: Floats) -> Flags:
        """Flag the entries in which ``found > factor * exact`` for certain."""
        with np.errstate(over="ignore"):
            allowed = factor * exact
            over = found > allowed * (1 + self.tolerance)
        over |= (found == np.inf) & (exact < np.inf)  # even if the allowance overflowed
        if not self.integral:
            return over
        rounded = found >= EXACT_BELOW
        if (rounded & (found < np.inf)).any():
            self.tolerance_used = self.tolerance
        close = ~over & ~rounded & (found > allowed * (1 - ROUNDING)) & (found > exact)
        # A radius may be no integer. Then no algorithm can multiply it without rounding.
        if factor != 1 and (inexact := close & (exact != np.floor(exact))).any():
            self.tolerance_used = self.tolerance
            close &= ~inexact
        over[close] = _exceeding_exactly(found[close], factor, exact[close])
        return over

    def surely_within(self, lengths: Floats, limit: float) -> Flags:
        """Flag the lengths that are at most ``limit`` for certain."""
        return lengths <= self.sure_limit(limit)

    def sure_limit(self, limit: float) -> float:
        """Return the longest finite length that is at most ``limit`` for certain."""
        if not self.integral or limit >= EXACT_BELOW:
            self.tolerance_used = self.tolerance
            limit = max(limit * (1 - self.tolerance), (EXACT_BELOW - 1) * self.integral)
        return min(limit, sys.float_info.max)


def _exceeding_exactly(found: Floats, factor: float, exact: Floats) -> Flags:
    if float(factor).is_integer() and (exact == np.floor(exact)).all():
        with np.errstate(over="ignore"):
            return found > factor * exact
    # Whoever writes 1.2 means six fifths, though the nearest float is a little less.
    ratio = max(Fraction(factor), Fraction(repr(float(factor))))
    # Millions of pairs can tie at the bound, but few of them differ.
    pairs, which = np.unique(found + 1j * exact, return_inverse=True)
    return np.array([p.real > ratio * Fraction(p.imag) for p in pairs.tolist()], np.bool_)[which]


def ratio(found: float, exact: float) -> float:
    """Return ``found / exact``, or 1 if they are equal, even if zero or infinite."""
    if found == exact:
        return 1.0
    return found / exact if exact else np.inf

"""Search for the graph size at which something changes, and fit how a cost grows with size.

The timing of an algorithm looks for the largest graph that is still quick, and the shrinking of a
failure for the smallest that still fails. Both use an exponential search followed by bisection. The
time limits, the checks of claimed growth and the plots all model time, memory or work as a power
law of the size, which is fitted by linear regression on logarithms.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from statistics import linear_regression
from typing import NamedTuple


class SizeSearch:
    """Narrows the gap between a size that is too ``low`` and one that is too ``high``.

    The caller tries each ``next_size()``, and assigns it to ``low`` or to ``high``. The search
    begins with the sizes in ``first``, such as a doubling sequence, until they run out or one lies
    outside the gap. Then it bisects the gap, if both ends are known. Without a ``precision`` it
    does so until no size is left between them. With one, it takes geometric means until the next is
    within that ratio of ``low``.
    """

    def __init__(
        self,
        first: Iterable[int] = (),
        *,
        low: int | None = None,
        high: int | None = None,
        precision: float | None = None,
    ) -> None:
        self.low, self.high = low, high
        self._first = iter(first)
        self._precision = precision

    def next_size(self) -> int | None:
        """Return the size to try now, or None if the search is over."""
        low, high = self.low, self.high
        size = next(self._first, None)
        if size is not None and (low is None or low < size) and (high is None or size < high):
            return size
        self._first = iter(())
        if low is None or high is None:
            return None
        if self._precision is None:
            return (low + high) // 2 if high - low > 1 else None
        middle = round(math.sqrt(low * high))
        return middle if self._precision * low < middle < high else None


def halvings(size: int, least: int = 1) -> range:
    """Return the shifts s for which ``size >> s`` doubles from about ``least`` to half the size."""
    return range((size // least).bit_length() - 1, 0, -1)


class PowerLaw(NamedTuple):
    """A straight line on log-log axes: ``value = exp(log_factor) * size ** exponent``."""

    exponent: float
    log_factor: float

    def size_at(self, value: float) -> float:
        """Return the size at which the law reaches this value."""
        return math.exp((math.log(value) - self.log_factor) / self.exponent)


def power_law(points: Iterable[tuple[float, float]]) -> PowerLaw | None:
    """Fit the positive (size, value) points by least squares, or return None without two sizes."""
    logs = [(math.log(size), math.log(value)) for size, value in points if min(size, value) > 0]
    if len({size for size, _ in logs}) < 2:
        return None
    return PowerLaw(*linear_regression([size for size, _ in logs], [value for _, value in logs]))


def exponent_of(points: Iterable[tuple[float, float]]) -> float | None:
    """Return the exponent of the power law that fits the points, if one can be fitted."""
    law = power_law(points)
    return law.exponent if law else None

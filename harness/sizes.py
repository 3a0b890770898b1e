"""Search for the size at which something changes, and fit how a cost grows with size.

Timing looks for the largest graph that is still quick, and shrinking for the smallest that still
fails. Both are an exponential search followed by bisection. Limits, bounds on growth and the plots
all describe a cost by a power law.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from statistics import linear_regression
from typing import NamedTuple


class SizeSearch:
    """Narrows the gap between a size that is too ``low`` and one that is too ``high``.

    The caller tries each ``next_size()``, and assigns it to ``low`` or to ``high``. The ``first``
    sizes come first, such as a sequence that grows. Once a size is too high, the gap is halved: on
    a linear scale until no size is left, or on a logarithmic one until the step is within
    ``precision``, a ratio.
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
        self._first, self._precision = iter(first), precision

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
    """Return the right shifts that take ``size`` from about ``least``, by doubling, to its half."""
    return range((size // least).bit_length() - 1, 0, -1)


class PowerLaw(NamedTuple):
    """A straight line on log-log axes: ``value = exp(log_factor) * size ** exponent``."""

    exponent: float
    log_factor: float

    def size_at(self, value: float) -> float:
        return math.exp((math.log(value) - self.log_factor) / self.exponent)


def power_law(points: Iterable[tuple[float, float]]) -> PowerLaw | None:
    """Fit the positive (size, value) points by least squares. It takes two different sizes."""
    logs = [(math.log(size), math.log(value)) for size, value in points if min(size, value) > 0]
    if len({size for size, _ in logs}) < 2:
        return None
    return PowerLaw(*linear_regression([size for size, _ in logs], [value for _, value in logs]))


def exponent_of(points: Iterable[tuple[float, float]]) -> float | None:
    law = power_law(points)
    return law.exponent if law else None

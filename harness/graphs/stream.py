"""A source of random numbers that are the same on every platform and with every numpy.

Baselines and saved failures name a graph by its seed, so a seed must give the same graph for good,
which numpy's generators do not promise. Each draw here is the SHAKE-256 hash of the stream's name
and a counter. For the same reason, the code that makes graphs keeps to arithmetic that IEEE 754
defines exactly (no pow, exp or log).
"""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from harness.graphs.raw import Floats, Ints

T = TypeVar("T")


class Stream:
    """The random numbers that belong to a name, such as a seed with a family and its arguments.

    Each call counts as one draw, so one call for two numbers differs from two calls for one.
    """

    def __init__(self, *name: object) -> None:
        self._name = "/".join(map(str, name))
        self._draws = 0

    def uniform(self, count: int) -> Floats:
        """Draw ``count`` numbers in [0, 1)."""
        # A float64 holds the top 53 of each 64 random bits.
        return (np.frombuffer(self._bytes(8 * count), "<u8") >> np.uint64(11)) * 2.0**-53

    def integers(self, low: int, high: int, count: int) -> Ints:
        """Draw ``count`` integers from ``low`` to ``high``, both included."""
        return low + (self.uniform(count) * (high - low + 1)).astype(np.int64)

    def integer(self, low: int, high: int) -> int:
        """Draw one integer from ``low`` to ``high``, both included."""
        return low + int(self._one() * (high - low + 1))

    def chance(self, probability: float) -> bool:
        return self._one() < probability

    def choice(self, options: Sequence[T]) -> T:
        return options[self.integer(0, len(options) - 1)]

    def permutation(self, n: int) -> Ints:
        return np.argsort(self.uniform(n), kind="stable")

    def _one(self) -> float:
        """Draw ``uniform(1)`` without the cost of an array."""
        return (int.from_bytes(self._bytes(8), "little") >> 11) * 2.0**-53

    def _bytes(self, count: int) -> bytes:
        self._draws += 1
        name = f"{self._name}#{self._draws}".encode(errors="replace")
        return hashlib.shake_256(name).digest(count)

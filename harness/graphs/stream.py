"""Random numbers that are the same on every platform and with every numpy: SHAKE-256 of a name.

Generators keep to arithmetic that IEEE 754 defines exactly (no pow, exp or log), so a committed
baseline names the same graphs everywhere.
"""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from harness.graphs.raw import Floats, Ints

T = TypeVar("T")


class Stream:
    def __init__(self, *name: object) -> None:
        self._name = "/".join(map(str, name))
        self._draws = 0

    def uniform(self, count: int) -> Floats:
        """Draw ``count`` numbers in [0, 1)."""
        return (np.frombuffer(self._bytes(8 * count), "<u8") >> np.uint64(11)) * 2.0**-53

    def integers(self, low: int, high: int, count: int) -> Ints:
        """Draw ``count`` integers from ``low`` to ``high``, both included."""
        return low + (self.uniform(count) * (high - low + 1)).astype(np.int64)

    def integer(self, low: int, high: int) -> int:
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

"""The parameters that a method receives, checked once for all methods."""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass

from roundtrip_algos.errors import UsageError

PRESETS = ("practical", "paper", "starved")
# The plain types come first, since they are ten times quicker to test.
_INTEGER, _REAL = (int, numbers.Integral), (float, numbers.Real)


@dataclass(frozen=True)
class Options:
    """A method's parameters.

    ``k`` trades stretch for size and time, and ``preset`` picks the sampling constants.
    """

    k: int = 2
    seed: int = 0
    preset: str = "practical"
    stretch: float = 3.0
    epsilon: float = 1.0
    min_edges: int = 1
    through: int | None = None  # a vertex, by its position

    def __post_init__(self) -> None:
        if not isinstance(self.k, _INTEGER) or self.k < 1:
            raise UsageError(f"k must be an integer of at least 1, not {self.k!r}")
        if not isinstance(self.seed, _INTEGER):
            raise UsageError(f"seed must be an integer, not {self.seed!r}")
        if self.preset not in PRESETS:
            raise UsageError(f"unknown preset {self.preset!r}; choose from {', '.join(PRESETS)}")
        if not isinstance(self.stretch, _REAL) or not 1 <= self.stretch < math.inf:
            raise UsageError(f"stretch must be a finite number of at least 1, not {self.stretch!r}")
        if not isinstance(self.epsilon, _REAL) or not 0 < self.epsilon < math.inf:
            raise UsageError(f"epsilon must be a finite number above 0, not {self.epsilon!r}")
        if not isinstance(self.min_edges, _INTEGER) or not 1 <= self.min_edges <= 3:
            raise UsageError(f"min_edges must be 1, 2 or 3, not {self.min_edges!r}")

    def by_preset(self, *, practical: float, paper: float, starved: float) -> float:
        """Return the value of one constant under the chosen preset."""
        return {"practical": practical, "paper": paper, "starved": starved}[self.preset]

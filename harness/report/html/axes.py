"""Scales and ticks for the plots."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from harness.wording import figure

_MARGIN = 0.05
_SUFFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"))


class Tick(NamedTuple):
    at: float
    text: str


@dataclass(frozen=True)
class Axis:
    """Maps ``low``..``high`` (logarithms, if ``log``) onto the positions ``start``..``end``."""

    low: float
    high: float
    start: float
    end: float
    log: bool

    @classmethod
    def around(cls, values: Iterable[float], start: float, end: float, *, log: bool) -> Axis:
        """Return an axis with room for ``values``, which are finite, and positive if ``log``."""
        scaled = [math.log10(value) if log else value for value in values]
        low, high = min(scaled), max(scaled)
        margin = max((high - low) * _MARGIN, abs(high) * 0.01, 1e-4 if high > low else 0.35)
        return cls(low - margin, high + margin, start, end, log)

    def position(self, value: float) -> float:
        """Return where ``value`` is drawn. What lies beyond the axis is drawn at its end."""
        if self.log:
            value = math.log10(value) if value > 0 else -math.inf
        share = min(max((value - self.low) / (self.high - self.low), 0.0), 1.0)
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self, most: int = 6) -> list[Tick]:
        values = self._log_ticks(most) if self.log else _even_ticks(self.low, self.high, most)
        return [Tick(self.position(value), _short(value)) for value in values]

    def _log_ticks(self, most: int) -> list[float]:
        decades = range(max(math.floor(self.low), -300), min(math.ceil(self.high), 300) + 1)
        for multiples in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
            values = [multiple * 10.0**decade for decade in decades for multiple in multiples]
            values = [value for value in values if self.low <= math.log10(value) <= self.high]
            if len(values) <= most:
                return values
        return values[:: math.ceil(len(values) / most)]


def _even_ticks(low: float, high: float, most: int) -> list[float]:
    rough = (high - low) / most
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(unit * multiple for multiple in (1, 2, 5, 10, 20) if unit * multiple >= rough)
    return [step * i for i in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _short(value: float) -> str:
    for unit, suffix in _SUFFIXES:
        if unit <= value < 1000 * unit:
            return figure(value / unit) + suffix
    return figure(value)

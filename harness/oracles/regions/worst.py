"""The most stretched pairs seen so far."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from harness.graphs.raw import EXACT_BELOW, Floats, Ints

# A lower bar only leaves more pairs open, and under this one no product overflows.
_HIGHEST_BAR = 2.0**20


class Pair(NamedTuple):
    stretch: float
    u: int
    v: int
    exact: float
    found: float


@dataclass
class Worst:
    """The worst pair whose lengths are below 2^53, and the worst of the others.

    A check compares the first kind exactly and the second within a tolerance, so if any pair breaks
    a bound, one of these two does. Ratios that tie as floats are ordered as fractions.
    """

    stretch: float = 1.0
    pairs: dict[bool, Pair] = field(default_factory=dict)
    #: Where only a verdict is wanted: pairs up to the first need not be found, and one beyond the
    #: second ends the search.
    harmless: float = 1.0
    decisive: float = math.inf
    is_exact: bool = True

    @staticmethod
    def for_verdict(factors: Collection[float], slack: float) -> Worst:
        """Return a collector that finds a pair beyond one of these bounds, if there is any."""
        harmless = min([*factors, _HIGHEST_BAR])
        decisive = max(factors, default=1.0) * (1 + slack)
        return Worst(harmless=harmless, decisive=decisive, is_exact=False)

    @property
    def bar(self) -> float:
        """The stretch that a pair must reach to matter."""
        return max(self.stretch, self.harmless)

    def exact_bar(self, slack: float) -> Fraction:
        """Return the stretch that a pair must exceed, allowing for the error of a rounded one."""
        bar = Fraction(max(min(self.stretch * (1 - slack), _HIGHEST_BAR), self.harmless))
        pair = self.pairs.get(False)
        return max(bar, Fraction(_rank(pair))) if pair and pair.stretch < _HIGHEST_BAR else bar

    @property
    def final(self) -> bool:
        return self.stretch == math.inf or self.stretch > self.decisive

    def fork(self) -> Worst:
        return replace(self, pairs={})

    def merge(self, other: Worst, names: Ints | None = None) -> None:
        for pair in other.pairs.values():
            if names is not None:
                pair = pair._replace(u=int(names[pair.u]), v=int(names[pair.v]))
            self.add(pair)

    def add(self, pair: Pair) -> None:
        rounded = pair.found >= EXACT_BELOW
        if rounded not in self.pairs or _rank(pair) > _rank(self.pairs[rounded]):
            self.pairs[rounded] = pair
            self.stretch = max(self.stretch, pair.stretch)

    def offer(self, exact: Floats, found: Floats, ends: Callable[..., tuple[Any, Any]]) -> None:
        """Add the worst pairs in tables of roundtrips. ``ends`` names the pair at an index."""
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            stretch = found / exact
        # Far wider than any tolerance, and 0/0 is never above it.
        near_worst = stretch >= self.stretch * (1 - 2.0**-16)
        if not near_worst.any():
            return
        positions = np.flatnonzero(near_worst & (found > exact))
        stretches, lengths, bases = (table.ravel()[positions] for table in (stretch, found, exact))
        for kind in (lengths < EXACT_BELOW, lengths >= EXACT_BELOW):
            tied = np.flatnonzero(kind & (stretches == stretches.max(initial=0, where=kind)))
            # Millions of pairs can tie, but few of them differ.
            for i in tied[np.unique(lengths[tied] + 1j * bases[tied], return_index=True)[1]]:
                u, v = map(int, ends(*np.unravel_index(positions[i], stretch.shape)))
                self.add(Pair(float(stretches[i]), u, v, float(bases[i]), float(lengths[i])))

    def offer_rows(self, exact: Floats, found: Floats, rows: Ints, columns: Ints) -> None:
        self.offer(exact, found, lambda row, column: (rows[row], columns[column]))


def _rank(pair: Pair) -> Fraction | float:
    if pair.exact == 0 or pair.found == math.inf:
        return math.inf
    return Fraction(pair.found) / Fraction(pair.exact)

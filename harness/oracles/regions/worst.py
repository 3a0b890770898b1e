"""Keep track of the vertex pairs that a spanner stretches most, during a search for them.

A pair's stretch is its roundtrip distance in the spanner over that in the graph. The search offers
every pair that it measures to a ``WorstPairs``. In return it reads the threshold, the stretch that
a pair must reach to matter, and skips all pairs that it can prove to be below that.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from harness.deprecation import RenamedMember, keep_old_names
from harness.graphs.raw import EXACT_BELOW, Floats, Ints

# A lower threshold only leaves more pairs to be measured, and under this one no product overflows.
_HIGHEST_THRESHOLD = 2.0**20
# A pair this far below the worst stretch is ignored. That is far wider than any check's tolerance.
_IGNORED_GAP = 2.0**-16


class StretchedPair(NamedTuple):
    """Two vertices whose roundtrip is ``exact`` long in the graph, and ``found`` in the spanner."""

    stretch: float
    u: int
    v: int
    exact: float
    found: float


@dataclass
class WorstPairs:
    """The worst pair whose lengths are below 2^53, and the worst of the other pairs.

    Lengths from 2^53 on may have been rounded. A check compares the first kind of pair exactly and
    the second within a tolerance, so if any pair breaks a bound, one of these two does. Stretches
    that tie as floats are ordered as fractions.

    Attributes:
        stretch: The worst stretch seen so far.
        pairs: The two pairs, each under whether its length in the spanner is 2^53 or more.
        harmless: Pairs with a stretch up to this need not be found.
        decisive: A pair with a stretch beyond this ends the search.
        is_exact: Whether the very worst stretch is wanted, and not only a verdict on some bounds.
    """

    stretch: float = 1.0
    pairs: dict[bool, StretchedPair] = field(default_factory=dict)
    harmless: float = 1.0
    decisive: float = math.inf
    is_exact: bool = True

    @staticmethod
    def for_verdict(factors: Collection[float], slack: float) -> WorstPairs:
        """Return a collector that only has to tell which of these bounds on the stretch hold."""
        harmless = min([*factors, _HIGHEST_THRESHOLD])
        decisive = max(factors, default=1.0) * (1 + slack)
        return WorstPairs(harmless=harmless, decisive=decisive, is_exact=False)

    @property
    def threshold(self) -> float:
        """The stretch that a pair must reach to matter."""
        return max(self.stretch, self.harmless)

    def exact_threshold(self, slack: float) -> Fraction:
        """Return, as a fraction, the stretch that a pair must strictly exceed to matter.

        The worst stretch may be rounded, so it is lowered by the relative error ``slack``. The
        ratio of the worst pair with lengths below 2^53 counts in full.
        """
        lowered = min(self.stretch * (1 - slack), _HIGHEST_THRESHOLD)
        threshold = Fraction(max(lowered, self.harmless))
        unrounded = self.pairs.get(False)
        if unrounded and unrounded.stretch < _HIGHEST_THRESHOLD:
            return max(threshold, Fraction(_exact_stretch(unrounded)))
        return threshold

    @property
    def final(self) -> bool:
        """Whether the search can stop, since no further pair could change its outcome."""
        return self.stretch == math.inf or self.stretch > self.decisive

    def fork(self) -> WorstPairs:
        """Return a collector with the same threshold and no pairs, for a task to add to."""
        return replace(self, pairs={})

    def merge(self, other: WorstPairs, names: Ints | None = None) -> None:
        """Add the pairs of ``other``, whose vertex v is ``names[v]`` here if names are given."""
        for pair in other.pairs.values():
            if names is not None:
                pair = pair._replace(u=int(names[pair.u]), v=int(names[pair.v]))
            self.add(pair)

    def add(self, pair: StretchedPair) -> None:
        is_rounded = pair.found >= EXACT_BELOW
        previous = self.pairs.get(is_rounded)
        if previous is None or _exact_stretch(pair) > _exact_stretch(previous):
            self.pairs[is_rounded] = pair
            self.stretch = max(self.stretch, pair.stretch)

    def offer(self, exact: Floats, found: Floats, ends: Callable[..., tuple[Any, Any]]) -> None:
        """Add the worst pairs in two arrays of roundtrip distances, the graph's and the spanner's.

        ``ends(*index)`` returns the two vertices to which an entry of the arrays belongs.
        """
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            stretch = found / exact
        near_worst = stretch >= self.stretch * (1 - _IGNORED_GAP)  # This is false for 0/0.
        if not near_worst.any():
            return
        positions = np.flatnonzero(near_worst & (found > exact))
        stretches = stretch.ravel()[positions]
        in_graph = exact.ravel()[positions]
        in_spanner = found.ravel()[positions]
        for of_kind in (in_spanner < EXACT_BELOW, in_spanner >= EXACT_BELOW):
            highest = stretches.max(initial=0, where=of_kind)
            tied = np.flatnonzero(of_kind & (stretches == highest))
            # Millions of pairs can tie as floats, but few differ in their lengths. A complex number
            # holds both lengths, so that np.unique keeps one pair for each combination.
            _, firsts = np.unique(in_spanner[tied] + 1j * in_graph[tied], return_index=True)
            for i in tied[firsts]:
                u, v = ends(*np.unravel_index(positions[i], stretch.shape))
                lengths = float(in_graph[i]), float(in_spanner[i])
                self.add(StretchedPair(float(stretches[i]), int(u), int(v), *lengths))

    def offer_rows(self, exact: Floats, found: Floats, rows: Ints, columns: Ints) -> None:
        """Add the worst pairs in two matrices, given the vertex of each row and of each column."""
        self.offer(exact, found, lambda row, column: (rows[row], columns[column]))

    bar = RenamedMember("threshold")
    exact_bar = RenamedMember("exact_threshold")


def _exact_stretch(pair: StretchedPair) -> Fraction | float:
    if pair.exact == 0 or pair.found == math.inf:
        return math.inf
    return Fraction(pair.found) / Fraction(pair.exact)


keep_old_names(__name__, Pair="StretchedPair", Worst="WorstPairs")

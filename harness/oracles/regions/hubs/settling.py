"""Bound the stretch of most pairs by routing them through one hub vertex, and measure the rest.

This checks a spanner of a small-world graph without computing all pairs. Write g(x,y) and h(x,y)
for the roundtrip distance in the graph and in the spanner, and t for the threshold: the stretch h/g
up to which a pair does not matter. A pair is cleared once h(x,y) ≤ t · g(x,y) is proved.

1. Let r(v) be the spanner's roundtrip between v and the hub. By the triangle inequality,
   h(x,y) ≤ r(x) + r(y).
2. Rank the vertices by r, and let each pair belong to its end x of higher rank, its source. Then
   h(x,y) ≤ 2r(x), which clears every y with g(x,y) ≥ 2r(x)/t. Only the y close to x are left.
3. A sketch of x is a small graph in which distant vertices are merged. Every real walk has a copy
   in it that is no longer, so the oracle's distances in the sketch are lower bounds on g. They show
   which y may be close. ``compiled`` builds the sketches.
4. Such a y is cleared by any closed walk through x and y in the spanner that is at most t times the
   lower bound. The walk through the hub is tried first, and then a bidirectional search.
5. A source with a pair that is not cleared is unresolved. The oracle computes its exact distances
   to all vertices, which may raise t.

The method is first tried on a few sources. It is given up if it leaves many of them unresolved, or
if their searches cover most of the graph.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from harness.deprecation import RenamedMember, keep_old_names, renamed_keywords
from harness.graphs.raw import EXACT_BELOW, Floats, Ints, RawGraph
from harness.oracles.arrays import distinct
from harness.oracles.executor import Executor, Meter
from harness.oracles.regions.fallback import ENTRIES_AT_ONCE, LONG_SECONDS, time_to_come
from harness.oracles.regions.hubs.compiled import Sketches, TwoWays, sketches, walk_lengths
from harness.oracles.regions.stretch_region import StretchRegion
from harness.oracles.regions.worst import WorstPairs

#: The trial has about this many sources.
TRIAL = 32
#: The trial fails if more than this share of its sources is unresolved, or if a source takes more
#: than so many scans for each edge of the graph. Comparing all pairs is then about as quick.
MOST_UNRESOLVED = 0.125
MOST_WORK = 8.0
#: A task gets sources for about this many scans of an edge.
WORK_PER_TASK = 30_000_000
#: A wave has up to this many tasks, which all use the same threshold.
TASKS_PER_WAVE = 16
_HUB_CANDIDATES = 4
# This many unresolved sources are measured at a time, in the hope of raising the threshold.
_MEASURED_PER_ROUND = 4
# The oracle's search of one edge of a sketch, and the test of one pair, cost about so many scans.
_SCANS_PER_SKETCHED_EDGE = 30
_SCANS_PER_PAIR = 100


class UnresolvedSources(NamedTuple):
    """The sources with a pair that the hub bound could not clear.

    Attributes:
        stretches: The stretch that each seems to have, or 0 if its sketch was too coarse to tell.
        work: What the attempt cost, in scans of an edge.
    """

    sources: Ints
    stretches: Floats
    work: float

    @staticmethod
    def among(parts: list[UnresolvedSources]) -> UnresolvedSources:
        """Combine the results for several groups of sources."""
        sources = np.concatenate([np.empty(0, np.int64), *(part.sources for part in parts)])
        stretches = np.concatenate([np.empty(0), *(part.stretches for part in parts)])
        return UnresolvedSources(sources, stretches, sum(part.work for part in parts))


@dataclass(frozen=True)
class HubBound:
    """Clears pairs by steps 1 to 4 of the module's method, for one hub.

    Attributes:
        from_hub: The spanner's distance from the hub to each vertex.
        to_hub: The spanner's distance back. The sum of the two is r.
        rank: The position of each vertex in the order of r.
        integral: Whether all weights are integers, so that lengths are compared exactly.
    """

    graph: TwoWays
    spanner: TwoWays
    from_hub: Floats
    to_hub: Floats
    rank: Ints
    integral: bool

    @staticmethod
    def of(graph: RawGraph, spanner: RawGraph, from_hub: Floats, to_hub: Floats) -> HubBound:
        rank = np.argsort(np.argsort(from_hub + to_hub, kind="stable"))
        integral = graph.has_integer_weights()
        return HubBound(TwoWays.of(graph), TwoWays.of(spanner), from_hub, to_hub, rank, integral)

    @renamed_keywords(crew="executor", bar="threshold")
    def unresolved(
        self, executor: Executor, sources: Ints, threshold: Fraction
    ) -> UnresolvedSources:
        """Return those of the sources that may have a pair stretched beyond the threshold."""
        r = self.from_hub + self.to_hub
        sources = sources[r[sources] > 0]  # The pairs of the others have h = 0.
        # A pair that ties with the threshold is cleared, so the limits are rounded down to keep it
        # out of the search. They stay positive.
        limits = np.maximum(2 * r[sources] / float(threshold) * (1 - 2.0**-51), math.ulp(0))
        parts = []
        while len(sources):
            batch = sketches(self.graph, sources, limits, self.rank)
            count = len(batch.roots)
            parts.append(self._unresolved_in(executor, batch, sources[:count], threshold))
            sources, limits = sources[count:], limits[count:]
        return UnresolvedSources.among(parts)

    def _unresolved_in(
        self, executor: Executor, batch: Sketches, sources: Ints, threshold: Fraction
    ) -> UnresolvedSources:
        """Try to clear all pairs of some sources, given a sketch of each."""
        r = self.from_hub + self.to_hub
        there, back = executor.around(batch.graph, [batch.roots])
        lower_bound = there[0] + back[0]  # This bounds g from each node to its sketch's source.

        # Step 2 must clear all vertices that a sketch does not list, or the sketch is too coarse.
        first_nodes = np.append(0, batch.ends[:-1])
        unlisted_bounds = np.where(batch.listed, np.inf, lower_bound)
        nearest_unlisted = np.minimum.reduceat(unlisted_bounds, first_nodes)
        too_coarse = 2 * r[sources] > self._longest_allowed(nearest_unlisted, threshold)

        # Each listed vertex y makes a pair with its source x, which the hub clears or leaves open.
        sketch = batch.ends.searchsorted(batch.near_nodes, "right")
        x, y = sources[sketch], batch.near
        least_g = lower_bound[batch.near_nodes]
        allowed = self._longest_allowed(least_g, threshold)
        is_open = (r[x] + r[y] > allowed) & ~too_coarse[sketch]
        sketch, x, y = sketch[is_open], x[is_open], y[is_open]
        least_g, allowed = least_g[is_open], allowed[is_open]

        # An open pair needs a shorter walk in the spanner.
        by_hub = self.to_hub[x] + self.from_hub[y], self.to_hub[y] + self.from_hub[x]
        walks = walk_lengths(self.spanner, x, y, by_hub, allowed)
        too_long = walks > allowed
        stretches = np.zeros(len(sources))
        with np.errstate(divide="ignore", over="ignore"):
            np.maximum.at(stretches, sketch[too_long], walks[too_long] / least_g[too_long])
        is_unresolved = too_coarse | (stretches > 0)
        work = batch.scans + _SCANS_PER_SKETCHED_EDGE * batch.graph.m + _SCANS_PER_PAIR * len(x)
        return UnresolvedSources(sources[is_unresolved], stretches[is_unresolved], work)

    def _longest_allowed(self, lengths: Floats, threshold: Fraction) -> Floats:
        """Return the longest h that is within the threshold, for each of these values of g."""
        if not self.integral:
            # Sums that tie but for their rounding are well within the checks' tolerance.
            with np.errstate(over="ignore"):
                return float(threshold) * (1 + len(self.rank) * 2.0**-53) * lengths
        # The products are taken in Python's exact integers, once for each distinct length.
        most = int(EXACT_BELOW) - 1  # The length of a longer walk may have been rounded.
        values, which = np.unique(np.minimum(lengths, most).astype(np.int64), return_inverse=True)
        numerator, denominator = threshold.as_integer_ratio()
        allowed = [min(most, value * numerator // denominator) for value in values.tolist()]
        return np.array(allowed, np.float64)[which]

    doubts = RenamedMember("unresolved")


class AroundHub:
    """Applies the module's method to ``root``, and adds the pairs that it measures to ``found``.

    The hub is the most central of a few vertices of high degree.
    """

    @renamed_keywords(crew="executor")
    def __init__(self, executor: Executor, root: StretchRegion, found: WorstPairs) -> None:
        self._executor = executor
        self._root = root
        self._found = found
        candidates = distinct(np.append(_busiest(root.spanner), _busiest(root.graph)[0]))
        there, back = executor.both_ways(root.spanner, candidates, candidates)
        hub = (there + back).sum(axis=1).argmin()
        self._bound = HubBound.of(root.graph, root.spanner, there[hub], back[hub])

    @renamed_keywords(worth="progress_share")
    def settle(self, meter: Meter, progress_share: float) -> bool:
        """Clear or measure every pair that matters, and advance the meter by ``progress_share``.

        Returns False, and leaves the meter alone, if the trial shows that the method would not pay.
        """
        graph, found = self._root.graph, self._found
        # The worst pairs tend to be far from the hub, so those sources go first. Every k-th source
        # in this order makes a fair sample.
        sources = np.argsort(-self._bound.rank)
        trial = sources[:: max(1, graph.n // TRIAL)]
        unresolved = self._clear_and_raise_threshold([trial])
        work_per_source = unresolved.work / len(trial)
        too_many = len(unresolved.sources) > MOST_UNRESOLVED * len(trial)
        too_slow = work_per_source > MOST_WORK * graph.m
        if (too_many or too_slow) and not found.final:
            return False

        task_count = min(graph.n, 1 + int(work_per_source * graph.n / WORK_PER_TASK))
        tasks_done = 0
        while tasks_done < task_count and not found.final:
            # The threshold rises mostly at first, so the waves start with one task and double.
            wave_size = min(tasks_done + 1, TASKS_PER_WAVE, task_count - tasks_done)
            groups = [sources[tasks_done + i :: task_count] for i in range(wave_size)]
            started = time.perf_counter()
            self._measure(self._clear_and_raise_threshold(groups).sources)
            expected_seconds = (time.perf_counter() - started) * task_count / wave_size
            is_second_wave = tasks_done == 1
            if is_second_wave and expected_seconds > LONG_SECONDS:
                self._executor.notify(
                    f"The surroundings of each of {graph.n:,} vertices are searched. "
                    + time_to_come(expected_seconds, found.is_exact)
                )
            meter.advance(progress_share * wave_size / task_count)
            tasks_done += wave_size
        return True

    def _clear_and_raise_threshold(self, groups: list[Ints]) -> UnresolvedSources:
        """Apply the hub bound to groups of sources, and measure the few that seem worst.

        While that raises the threshold, the bound is applied again to the others. Returns the
        sources that are still unresolved, with the work of the first round.
        """
        first_work = 0.0
        while True:
            threshold = self._threshold()
            tasks = ((self._bound, group, threshold) for group in groups if len(group))
            results = self._executor.map(_unresolved_task, tasks, spread=len(groups) > 1)
            sources, stretches, work = UnresolvedSources.among(list(results))
            first_work = first_work or work
            worst_first = np.argsort(-stretches, kind="stable")
            self._measure(sources[worst_first[:_MEASURED_PER_ROUND]])
            rest = worst_first[_MEASURED_PER_ROUND:]
            if not len(rest) or self._threshold() == threshold or self._found.final:
                return UnresolvedSources(sources[rest], stretches[rest], first_work)
            groups = np.array_split(sources[rest], len(groups))

    def _threshold(self) -> Fraction:
        """Return the stretch up to which a pair changes neither the worst pair nor a verdict."""
        return self._found.exact_threshold(self._root.slack if self._bound.integral else 0.0)

    def _measure(self, sources: Ints) -> None:
        """Compute the exact roundtrips from these sources, and offer their pairs to ``found``."""
        step = max(1, ENTRIES_AT_ONCE // self._root.graph.n)
        for first in range(0, len(sources), step):
            if not self._found.final:
                self._root.rows(self._executor, self._found, sources[first : first + step])


def _unresolved_task(
    executor: Executor, task: tuple[HubBound, Ints, Fraction]
) -> UnresolvedSources:
    bound, sources, threshold = task
    return bound.unresolved(executor, sources, threshold)


def _busiest(graph: RawGraph) -> Ints:
    """Return the few vertices with the largest product of out-degree and in-degree."""
    out_degree = np.bincount(graph.sources, minlength=graph.n)
    in_degree = np.bincount(graph.targets, minlength=graph.n)
    return np.argsort(-out_degree * in_degree, kind="stable")[:_HUB_CANDIDATES]


keep_old_names(
    __name__, Doubts="UnresolvedSources", Screen="HubBound", MOST_DOUBTED="MOST_UNRESOLVED"
)

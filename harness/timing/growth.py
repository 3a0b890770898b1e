"""Hold the growth of time or memory to a formula, such as ``m*sqrt(n)``.

One repeat runs four of the largest quick sizes of a ladder on new graphs, and takes off the
start-up. Its exponent is the slope from the first to the last. Right code grows faster than its
bound at these sizes: by about 0.3 in the exponent from caches, and by more until its pruning
starts. So only a far larger excess fails, and one in between is undecided. Most steps must show the
excess too, so that a single jump, as from a shortcut that ends, does not count.
"""

from __future__ import annotations

import itertools
import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from harness.checks.claims import Algorithm
from harness.checks.formula import evaluate, uses
from harness.errors import UsageError
from harness.records import Estimate, Finding, Growth, GrowthPoint, Resource
from harness.runner.runner import TRIANGLE, Runner
from harness.runner.runs import Run
from harness.sizes import exponent_of, power_law
from harness.timing.ladders import Ladder, largest_in_time, single_graph
from harness.timing.measuring import (
    LIMIT_FACTOR,
    REPEATS_A_ROUND,
    ROUNDS,
    Cost,
    Saver,
    estimate,
    measured_cost,
)

#: A claim passes up to the first excess in the exponent, and can fail from the second.
PASSING_EXCESS, FAILING_EXCESS = 0.35, 0.7
# To fail, the cost for each unit of the bound must rise so many times along its ladder, and end so
# many times above that on each ladder that passed. Code may well be slower on its hard inputs.
_LEAST_RISE, _LEAST_LEAD = 3, 2
_MEASURABLE: dict[Resource, float] = {"time": 0.001, "memory": 2**20}
_SIZES, _MOST_SUSPECTS = 4, 2
# From this many vertices and edges on, a cost too small to measure is evidence in itself.
_TELLING_SIZE = 10_000
# The largest run aims for so many start-ups more, and the least must add so many to stand out.
_START_UPS, _LEAST_START_UPS = 24, 2
# The sizes of a ladder span at most the first factor, and in a closer look the second.
_SPAN, _CLOSER_SPAN = 8, 6
# A lower term can hide a steep one. So from this excess on, the steepest ladder gets closer looks,
# with so many times the time.
_WORTH_A_LOOK, _LOOKS = 0.45, (4, 16)


def bound_at(formula: str, run: Run, work: int | None, resource: Resource = "time") -> float:
    """Return a formula's value on a run. ``work`` in it stands for the edges scanned."""
    if work is None and uses("work", formula):
        raise UsageError(f"{formula!r} needs {run.algorithm.name} to count its edges_scanned")
    what, k = f"{resource} bound", int(run.params.get("k", 2))
    value = evaluate(formula, run.graph.n, run.edges, what, k, work=work or 0)
    if not 0 <= value < math.inf:
        raise UsageError(f"the {what} {formula!r} is {value:g} at n={run.graph.n}, m={run.edges}")
    return value or 1.0  # A graph without edges still takes some time.


class GrowthCheck:
    """Holds an algorithm's ``resource`` to the formula ``bound``, in runs of about ``seconds``."""

    def __init__(
        self,
        algorithm: Algorithm,
        resource: Resource,
        bound: str,
        runner: Runner,
        seconds: float,
        seed: int,
    ) -> None:
        self.algorithm, self.resource, self.bound = algorithm, resource, bound
        self.runner, self.seconds, self.seed = runner, seconds, seed

    @cached_property
    def start_up(self) -> Cost:
        return start_up_of(self.algorithm, self.runner)

    def along(self, ladders: Iterable[Ladder], save: Saver) -> list[Growth]:
        """Measure each ladder. Then repeat the suspects, the steepest first, until one fails."""
        measured = [_Measured(self, ladder, self.seconds, _SPAN) for ladder in ladders]
        usual = max((one.unit_cost for one in measured if one.has_passed), default=0.0)
        doubtful = [one for one in measured if one.repeats and not one.has_passed]
        doubtful.sort(key=lambda one: (not one.is_dear(usual), -one.steepness))
        # Code that is still quick at the top of its ladder may just have outgrown a cache there.
        slow = [one for one in doubtful if not one.is_quick][:_MOST_SUSPECTS]
        failed = next((one for one in slow if one.confirm(usual)), None)
        for steepest in doubtful[:1] if not failed else ():
            place, closer = measured.index(steepest), self._closer_look(steepest, usual)
            measured[place], failed = closer, closer if closer.has_failed else None
        return [
            one.failure(save) if one is failed else one.growth(bool(failed)) for one in measured
        ]

    def _closer_look(self, seen: _Measured, usual_unit_cost: float) -> _Measured:
        ladder = seen.ladder
        taller = replace(ladder, most=ladder.most * (2 if ladder.axis == "edges" else 4))
        for factor in _LOOKS:
            if seen.has_failed or seen.steepness < _WORTH_A_LOOK:
                break
            closer = _Measured(self, taller, factor * self.seconds, _CLOSER_SPAN)
            if not closer.repeats:
                break
            (seen := closer).confirm(usual_unit_cost)
            if closer.is_quick:  # More time would not make its graphs any larger.
                break
        return seen


class _Measured:
    """The repeats on one ladder, each a point for every size."""

    def __init__(self, check: GrowthCheck, ladder: Ladder, seconds: float, span: float) -> None:
        self._check, self.ladder, self._remark = check, ladder, ""
        self._is_too_small = False
        self._aim = seconds + _START_UPS * check.start_up.time
        self._sizes = self._measurable_sizes(span)
        self.repeats: list[list[GrowthPoint]] = []
        self.has_failed = False
        self._repeat()

    @property
    def has_passed(self) -> bool:
        return bool(self.repeats) and self.excess.value <= PASSING_EXCESS

    @property
    def is_quick(self) -> bool:
        return self._check.resource == "time" and self.repeats[0][-1].used < self._aim / 4

    @property
    def unit_cost(self) -> float:
        """The cost for each unit of the bound, at the largest size."""
        return _unit_cost(self._typical()[-1])

    @property
    def excess(self) -> Estimate:
        """The exponent, less that of the bound."""
        return estimate(_exponent(points, _unit_cost) for points in self.repeats)

    @property
    def steepness(self) -> float:
        """The excess over the upper half of the sizes, where a hidden term shows first."""
        return _exponent(self._typical()[1:], _unit_cost)

    def is_dear(self, usual_unit_cost: float) -> bool:
        return self.unit_cost >= _LEAST_LEAD * usual_unit_cost

    def confirm(self, usual_unit_cost: float) -> bool:
        """Set ``has_failed`` if the excess is beyond doubt, and stays so in new processes."""
        for turn in range(ROUNDS):
            if turn:
                self._check.runner.restart(self._check.algorithm)
                self._repeat()
            points = self._typical()
            steps = (_exponent(step, _unit_cost) for step in itertools.pairwise(points))
            is_steep = statistics.median_low(steps) >= FAILING_EXCESS
            has_risen = _unit_cost(points[-1]) >= _LEAST_RISE * _unit_cost(points[0])
            doubts = sum(_exponent(one, _unit_cost) < FAILING_EXCESS for one in self.repeats)
            if doubts > 1 or not (is_steep and has_risen and self.is_dear(usual_unit_cost)):
                return False
        self.has_failed = len(self.repeats) == ROUNDS * REPEATS_A_ROUND
        return self.has_failed

    def _typical(self) -> list[GrowthPoint]:
        """Return the median point of each size."""
        sizes = zip(*self.repeats, strict=True)
        return [sorted(points, key=_unit_cost)[len(points) // 2] for points in sizes]

    def growth(self, another_failed: bool = False) -> Growth:
        """Sum up the repeats. Once one ladder has failed, the steep ones are not repeated."""
        check, ladder = self._check, self.ladder
        named = check.algorithm.name, check.resource, check.bound, ladder.title, ladder.axis
        if not self.repeats:
            remark = self._remark or f"It took too little {check.resource} to measure."
            growth = Growth(*named, [], None, None, "undecided", remark)
            return replace(growth, outcome="unmeasured") if self._is_too_small else growth
        exponent = estimate(_exponent(repeat, lambda p: p.used) for repeat in self.repeats)
        claimed = estimate(_exponent(repeat, lambda p: p.bound) for repeat in self.repeats).value
        growth = Growth(*named, self._typical(), exponent, claimed, "passed")
        if another_failed and self.excess.value >= FAILING_EXCESS:
            return replace(growth, outcome="unconfirmed")
        return growth if self.has_passed else replace(growth, outcome="undecided")

    def failure(self, save: Saver) -> Growth:
        check = self._check
        run = self.ladder.run(check.algorithm, self._sizes[-1], check.seed)
        finding = Finding(check.resource, f"Its {check.resource} grows faster than {check.bound}.")
        return replace(self.growth(), outcome="failed", profile=save(run, finding) if run else "")

    def _cost(self, size: int, seed: int) -> tuple[Run, Cost] | None:
        if (run := self.ladder.run(self._check.algorithm, size, seed)) is None:
            return None
        cost = measured_cost(run, self._check.runner, LIMIT_FACTOR * self._aim)
        if cost.fault:
            self._remark = f"On {run.graph.n:,} vertices: {cost.fault.message}"
        return None if cost.has_failed else (run, cost)

    def _measurable_sizes(self, span: float) -> list[int]:
        """Climb the ladder, and return sizes from the least that stands out of the start-up."""
        check, costs, runs = self._check, dict[int, Cost](), dict[int, Run]()
        start_up, room = check.start_up, check.runner.limits.memory_mb * 2**20 / 4

        def share_used(size: int) -> float | None:
            if (made := self._cost(size, check.seed)) is None:
                return None
            runs[size], cost = made
            costs[size] = cost
            return math.inf if cost.fault else max(cost.time / self._aim, cost.memory / room)

        top, too_long = largest_in_time(self.ladder, share_used)
        if top is None:
            self._is_too_small = too_long is None
            self._remark = self._remark or "None of its graphs is within the assumptions."
            return []
        # Time varies with the start-up, and memory hardly does.
        noise = _LEAST_START_UPS * start_up.time if check.resource == "time" else 0
        least = _MEASURABLE[check.resource] + noise
        used = {size: self._net(cost) for size, cost in costs.items() if size <= top}
        if used[top] < 3 * least:
            graph, had_time_left = runs[top].graph, costs[top].time < self._aim / 4
            if had_time_left and too_long is None and graph.n + graph.m < _TELLING_SIZE:
                self._is_too_small = True
                self._remark = f"Its graphs end at {graph.n:,} vertices, too few to show growth."
            return []
        below = max((size for size in used if used[size] < least), default=0)
        above = min(size for size in used if size > below)
        between = power_law([(below, used.get(below, 0)), (above, used[above])])
        bottom = max(between.size_at(least) if between else above, top / span)
        sizes = {round(bottom * (top / bottom) ** (i / (_SIZES - 1))) for i in range(_SIZES)}
        return sorted(sizes) if len(sizes) > 2 else []

    def _net(self, cost: Cost) -> float:
        resource = self._check.resource
        return max(
            _MEASURABLE[resource] / 10, cost.of(resource) - self._check.start_up.of(resource)
        )

    def _repeat(self) -> None:
        """Add one round of repeats. One in which a graph cannot be made or run is left out."""
        check, first = self._check, self._check.seed + 1 + len(self.repeats)
        for seed in range(first, first + REPEATS_A_ROUND) if self._sizes else ():
            points = []
            for run, cost in filter(None, (self._cost(size, seed) for size in self._sizes)):
                if not cost.fault or cost.work is not None or not uses("work", check.bound):
                    bound = bound_at(check.bound, run, cost.work, check.resource)
                    sizes = self.ladder.extent(run), run.graph.n, run.edges
                    points.append(GrowthPoint(*sizes, round(self._net(cost), 6), bound, cost.work))
            is_rising = all(a.size < b.size for a, b in itertools.pairwise(points))
            if len(points) == len(self._sizes) and is_rising:
                self.repeats.append(points)


def start_up_of(algorithm: Algorithm, runner: Runner) -> Cost:
    """Return the least cost of three runs on a triangle, or none with the fault of one."""
    triangle, costs = single_graph("", "", TRIANGLE).run(algorithm, 3, 0), list[Cost]()
    while triangle and len(costs) < 3:
        costs.append(cost := measured_cost(triangle, runner, runner.limits.seconds_for(TRIANGLE)))
        if cost.fault:
            return Cost(0.0, 0.0, fault=cost.fault)
    times, peaks = [cost.time for cost in costs], [cost.memory for cost in costs]
    return Cost(min(times, default=0.0), min(peaks, default=0.0))


def _unit_cost(point: GrowthPoint) -> float:
    return point.used / point.bound


def _exponent(points: Sequence[GrowthPoint], value: Callable[[GrowthPoint], float]) -> float:
    """Return the slope on log axes from the first point to the last."""
    first, last = points[0], points[-1]
    return exponent_of([(first.size, value(first)), (last.size, value(last))]) or 0.0

"""Compare the cost of older and newer code, by running them in turn on the same graph.

Load on the machine slows both runs of a pair alike, so their ratio is far steadier than either
time. Two processes of the same code can still differ by a fifth. So a difference counts only if
its median over nine pairs, in three pairs of processes, reaches the threshold, and all but one of
the pairs are past the threshold's square root.
"""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, get_args

from harness.checks.claims import Algorithm
from harness.records import Finding, Resource, Timing
from harness.runner.runner import Runner
from harness.runner.runs import Run
from harness.timing.ladders import Ladder, largest_in_time
from harness.timing.measuring import (
    LIMIT_FACTOR,
    REPEATS_A_ROUND,
    ROUNDS,
    Cost,
    Saver,
    estimate,
    measured_cost,
)

#: A cost counts as at least this much, since smaller ones are mostly noise.
FLOORS: dict[Resource, float] = {"time": 0.005, "memory": 4 * 2**20}
_AIMED_SECONDS = 0.5
# A graph must take this many times the start-up, or that would hide a change.
_START_UPS = 8
# A climb ends early at this many times the threshold, since larger graphs would only take longer.
_GLARING = 4


class Pair(NamedTuple):
    old: Cost
    new: Cost

    def ratio(self, resource: Resource) -> float:
        """Return new over old. A run that fails in the newer code alone counts as endless."""
        if self.old.has_failed or self.new.has_failed:
            return math.inf if resource == "time" and not self.old.has_failed else 1.0
        if resource == "memory" and any(c.fault and c.fault.kind == "timeout" for c in self):
            return 1.0
        old, new = (max(FLOORS[resource], cost.of(resource)) for cost in self)
        return new / old


@dataclass
class _Trial:
    """The pairs of runs on one graph, each run within ``limit`` seconds."""

    title: str
    run: Run
    limit: float
    pairs: list[Pair] = field(default_factory=list)


class Pairing:
    """Times one algorithm on two runners. A ratio of ``threshold`` is a regression."""

    def __init__(
        self, algorithm: Algorithm, old: Runner, new: Runner, threshold: float, save: Saver
    ) -> None:
        self._algorithm, self._runners = algorithm, (old, new)
        self._threshold, self._save, self._turns = threshold, save, 0

    def timings(self, ladders: Iterable[Ladder], seed: int) -> list[Timing]:
        """Compare time and memory on the largest quick graph of each ladder."""
        trials = [trial for ladder in ladders if (trial := self._screened(ladder, seed))]
        suspects = trials
        for turn in range(ROUNDS):
            suspects = [trial for trial in suspects if self._stands_out(trial.pairs)]
            for runner in self._runners if suspects and turn else ():
                runner.restart(self._algorithm)
            for trial in suspects:
                # The pairs that raised a suspicion may have done so by luck, and do not count.
                kept = trial.pairs if turn else []
                trial.pairs = kept + [self._pair(trial) for _ in range(REPEATS_A_ROUND)]
        return [self._timing(trial, what) for trial in trials for what in get_args(Resource)]

    def _screened(self, ladder: Ladder, seed: int) -> _Trial | None:
        """Climb the ladder, and return its top with two pairs."""
        tried: dict[int, _Trial] = {}
        aim, limit = _AIMED_SECONDS, 0.0

        def share_used(size: int) -> float | None:
            nonlocal aim, limit
            if (run := ladder.run(self._algorithm, size, seed)) is None:
                return None
            trial = _Trial(
                ladder.title, run, limit or self._runners[0].limits.seconds_for(run.graph)
            )
            trial.pairs.append(pair := self._pair(trial))
            if pair.old.has_failed:
                return None
            quicker, slower = sorted(cost.time for cost in pair)
            if not tried:
                aim = max(aim, _START_UPS * quicker)
                limit = LIMIT_FACTOR * max(aim, slower)
            tried[size] = trial
            if any(cost.fault for cost in pair):
                return math.inf
            is_glaring = max(map(pair.ratio, get_args(Resource))) >= _GLARING * self._threshold
            return 1.0 if is_glaring else slower / aim

        sizes = largest_in_time(ladder, share_used)
        reached, too_long = (tried.get(size or -1) for size in sizes)
        is_cliff = too_long and too_long.pairs[0].new.fault and not too_long.pairs[0].old.fault
        if top := too_long if is_cliff else reached:
            top.pairs.append(self._pair(top))
        return top

    def _pair(self, trial: _Trial) -> Pair:
        """Run both sides under a new seed. They take turns to go first."""
        self._turns += 1
        run, step = replace(trial.run, seed=self._turns), 1 if self._turns % 2 else -1
        costs = [measured_cost(run, runner, trial.limit) for runner in self._runners[::step]]
        return Pair(*costs[::step])

    def _stands_out(self, pairs: list[Pair]) -> bool:
        ratios = (statistics.median(p.ratio(r) for p in pairs) for r in get_args(Resource))
        return any(max(ratio, 1 / ratio) >= math.sqrt(self._threshold) for ratio in ratios)

    def _timing(self, trial: _Trial, resource: Resource) -> Timing:
        run, pairs = trial.run, trial.pairs
        ratio, threshold = estimate(pair.ratio(resource) for pair in pairs), self._threshold
        old, new = (statistics.median(pair[side].of(resource) for pair in pairs) for side in (0, 1))
        figures = run.graph.n, run.edges, round(old, 6), round(new, 6), ratio
        timing = Timing(self._algorithm.name, resource, trial.title, *figures, "steady")
        is_repeated = len(pairs) == ROUNDS * REPEATS_A_ROUND
        if is_repeated and ratio.value >= threshold and ratio.low >= math.sqrt(threshold):
            timing = replace(timing, outcome="regressed")
        elif (
            is_repeated and 1 / ratio.value >= threshold and 1 / ratio.high >= math.sqrt(threshold)
        ):
            timing = replace(timing, outcome="improved")
        else:
            return replace(timing, outcome="undecided") if ratio.value >= threshold else timing
        faults = [cost.fault for pair in pairs for cost in pair if cost.fault]
        if len(faults) > len(pairs) / 2:
            remark = faults[0].message
        else:
            remark = self._function_behind(trial, ratio.value) if resource == "time" else ""
        finding = Finding(resource, f"It took {ratio.value:.3g} times the older code's {resource}.")
        return replace(timing, remark=remark, profile=self._save(run, finding))

    def _function_behind(self, trial: _Trial, ratio: float) -> str:
        """Name the function whose share grew most, or of an improvement, the one that fell most."""
        if (candidate := self._algorithm.candidate) and candidate.command:
            return ""
        limit = LIMIT_FACTOR * trial.limit
        replies = (runner.measure(trial.run, limit, profile=True) for runner in self._runners)
        old, new = (_shares(reply.profile or {}) for reply in replies)
        if not old or not new:
            return ""
        choose = max if ratio > 1 else min
        name = choose(sorted(old | new), key=lambda f: ratio * new.get(f, 0) - old.get(f, 0))
        return f"{name} went from {old.get(name, 0):.0%} to {new.get(name, 0):.0%} of the time."


def _shares(profile: Mapping[str, float]) -> dict[str, float]:
    total = sum(profile.values())
    return {name: seconds / total for name, seconds in profile.items()} if total else {}

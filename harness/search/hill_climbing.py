"""Hill climbing toward the graphs on which an approximation algorithm is at its worst.

An answer's stretch is the ratio of its length to the optimum, and an algorithm claims a bound on
it. On random graphs the stretch usually stays far below that bound, so a slightly wrong algorithm
would pass. The search therefore keeps the few results that came nearest to the bound, edits their
graphs, and moves on to an edited graph unless it did worse. This module keeps those climbs, and
``steering`` makes the edits and runs them.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from harness.runner.runs import RunResult
from harness.search.traits import Traits

_MOST_CLIMBS = 4
# A climb is given up after so many steps in a row that gain no more than this much nearness.
_MOST_STALLED_STEPS, _LEAST_GAIN = 40, 0.001


class StartingPoint(NamedTuple):
    """A result whose graph is worth varying, with the random traits that led to that graph."""

    result: RunResult
    traits: Traits


@dataclass
class HillClimb:
    """One climb, with its ``best`` point so far."""

    best: StartingPoint
    stalled_steps: int = 0

    @property
    def height(self) -> float:
        return nearness_to_bound(self.best.result)


class HillClimber:
    """Keeps a few climbs going at once, and restarts the lowest when a better start turns up."""

    def __init__(self) -> None:
        self.climbs: list[HillClimb] = []

    def offer(self, point: StartingPoint, climb: HillClimb | None) -> None:
        """Take a result as a step of the ``climb`` that made it, or else as a possible start."""
        height = nearness_to_bound(point.result)
        if height > 0:
            if climb is None:
                self._start(point, height)
            else:
                self._step(climb, point, height)

    def best_points(self) -> list[StartingPoint]:
        """Return the best point of each climb, the highest first."""
        return [climb.best for climb in sorted(self.climbs, key=lambda climb: -climb.height)]

    def _step(self, climb: HillClimb, point: StartingPoint, height: float) -> None:
        if height > climb.height + _LEAST_GAIN:
            climb.stalled_steps = 0
        else:
            climb.stalled_steps += 1
        if height >= climb.height:
            climb.best = point
        if climb.stalled_steps > _MOST_STALLED_STEPS and len(self.climbs) > 1:
            self.climbs = [other for other in self.climbs if other is not climb]

    def _start(self, point: StartingPoint, height: float) -> None:
        """Start a climb in a free place, or in place of a lower one.

        Parameters such as k give different bounds. Once a bound has two climbs, a new start under
        that bound competes only with those, so that it does not crowd out the other bounds.
        """
        if len(self.climbs) < _MOST_CLIMBS:
            self.climbs.append(HillClimb(point))
            return
        bound = point.result.bounds.stretch
        same_bound = [climb for climb in self.climbs if climb.best.result.bounds.stretch == bound]
        rivals = same_bound if len(same_bound) >= 2 else self.climbs
        lowest = min(rivals, key=lambda climb: climb.height)
        if height > lowest.height:
            self.climbs[self.climbs.index(lowest)] = HillClimb(point)


def nearness_to_bound(result: RunResult) -> float:
    """Return where a run's stretch lies, from 0 for an exact answer to 1 at the claimed bound.

    A cover has no exact answer to start from, so its stretch is taken as a share of the bound.
    """
    stretch = result.verdict.stretch or 0.0
    bound = result.bounds.stretch or 1.0
    if result.run.algorithm.kind == "cover":
        return stretch / bound
    return (stretch - 1) / (bound - 1) if bound > 1 else 0.0

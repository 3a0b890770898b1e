"""Search for the traits on which an algorithm costs most for its size, and make ladders of them.

Every shape starts with three draws of the other traits. The graphs then grow in steps. At each
step the dearer half goes on, with variations of the dearest, and so do those that are still too
quick to measure (after Lemieux et al., PerfFuzz, ISSTA 2018).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from random import Random
from typing import Any, NamedTuple

from harness.checks.claims import Algorithm
from harness.graphs.raw import RawGraph
from harness.plan.batches import SEARCH_FAMILY
from harness.runner.runner import Runner
from harness.search.shapes import DENSE, MANY_PATHS, SHAPES
from harness.search.traits import Drawer, Traits
from harness.timing.growth import bound_at, start_up_of
from harness.timing.ladders import Ladder
from harness.timing.measuring import measured_cost

_SIZES, _VARIED, _KEPT = (24, 70, 275, 1100), 4, 2
# An oddity can spoil the point of a shape, as a loop does that of an acyclic one.
_PLAIN: Traits = {"loops": 0, "repeats": 0, "impassable": 0}
# A run of this many seconds is slow at any of these sizes, and the search takes this many in all.
_SLOW_SECONDS, _MOST_SECONDS = 0.5, 15.0
# Graphs are drawn edge by edge in Python, so they stay below about this many edges.
_MOST_EDGES = 60_000


class Find(NamedTuple):
    """Some traits, the ``variant`` that fixes the choices within them, and what they cost."""

    traits: Traits
    variant: int
    unit_cost: float = 0.0
    is_slow: bool = False


def slow_ladders(
    algorithm: Algorithm, bound: str, runner: Runner, seed: int, *, only_slow: bool = False
) -> list[Ladder]:
    """Return ladders of the traits that take most time for each unit of ``bound``.

    With ``only_slow``, they must have made a graph of the search's own sizes slow.
    """
    start_up, _, _, fault = start_up_of(algorithm, runner)
    if fault:  # It is slow on every graph, so there are no traits to blame.
        return []
    rng = Random(seed)
    drawer = Drawer(algorithm, rng, {})
    deadline, limit = runner.seconds + _MOST_SECONDS, _SLOW_SECONDS + 3 * start_up

    def tried(find: Find, n: int) -> Find:
        ladder = _ladder(algorithm, find)
        if (run := ladder.run(algorithm, min(n, ladder.most), seed)) is None:
            return find._replace(unit_cost=-1)
        cost = measured_cost(run, runner, limit)
        if cost.fault:
            return find._replace(unit_cost=-1 if cost.has_failed else math.inf, is_slow=True)
        net = max(0.0, cost.time - 2 * start_up)
        return find._replace(unit_cost=net and net / bound_at(f"1+{bound}", run, cost.work))

    plain = _PLAIN | ({} if algorithm.assumptions.symmetric else {"direction": "one way"})
    waiting = [
        Find(drawer.traits() | {"shape": shape} | fixed, rng.getrandbits(32))
        for fixed in (plain, plain | {"degree": 6}, {})
        for shape in dict.fromkeys((*MANY_PATHS, *SHAPES))
    ]
    dearest: list[Find] = []
    for n in _SIZES[: 2 if only_slow else None]:
        finds: list[Find] = []
        for find in waiting:
            if runner.seconds < deadline and sum(one.is_slow for one in finds) < _KEPT:
                finds += [one] if (one := tried(find, n)).unit_cost >= 0 else []
        measured = sorted((f for f in finds if f.unit_cost), key=lambda f: -f.unit_cost)
        dearest = measured or dearest
        if any(find.is_slow for find in finds):
            break
        varied = [f._replace(traits=drawer.with_one_changed(f.traits)) for f in measured[:_VARIED]]
        unmeasured = [find for find in finds if not find.unit_cost]
        waiting = [*measured[: len(measured) // 2 + 1], *varied, *unmeasured]
    wanted = (find for find in dearest if find.is_slow or not only_slow)
    by_shape = {find.traits["shape"]: find for find in reversed(list(wanted))}
    best = sorted(by_shape.values(), key=lambda find: -find.unit_cost)[:_KEPT]
    return [_ladder(algorithm, find, named=True) for find in best]


def _ladder(algorithm: Algorithm, find: Find, named: bool = False) -> Ladder:
    traits, make = find.traits, partial(_graph, algorithm, find)
    title = _described(traits, make(_SIZES[0], 0)) if named else ""
    if traits["shape"] in DENSE:
        return Ladder(SEARCH_FAMILY, title, "edges", make, 4, math.isqrt(_MOST_EDGES))
    most = int(_MOST_EDGES / max(2, traits["degree"]))
    return Ladder(SEARCH_FAMILY, title, "vertices", make, 6, most)


def _graph(algorithm: Algorithm, find: Find, n: int, seed: int) -> RawGraph | None:
    drawer = Drawer(algorithm, _SteadyChoices(seed, find.variant), {}, most_dense=n)
    return drawer.graph(find.traits | {"size": n, "sharpening": ""})


class _SteadyChoices(Random):
    """Makes the same choices at every size and seed, so a star stays a star and no path."""

    def __init__(self, seed: int, variant: int) -> None:
        super().__init__(seed)
        self._choices = Random(variant)

    def choice(self, seq: Sequence[Any]) -> Any:  # type: ignore[override]
        return seq[int(self._choices.random() * len(seq))]


def _described(traits: Traits, sample: RawGraph | None) -> str:
    words = [traits["shape"].__name__.replace("_", " "), traits["direction"]]
    if sample is not None and sample.m:
        least, most = sample.weights.min(), sample.weights.max()
        words.append(f"weights {least:.3g}" + (f" to {most:.3g}" if most > least else ""))
    words += [name for name in ("loops", "repeats") if traits[name]]
    return f"search: {', '.join(words)}, edges {traits['order']}"

"""Seeded graphs and answers, judged once by the table and once by regions with tiny leaves."""

import math
from contextlib import contextmanager

import numpy as np
import pytest

from harness.checks.answers import Answer, StatedBall
from harness.checks.base import Bounds
from harness.checks.judging import judge
from harness.graphs.raw import RawGraph
from harness.oracles import balls, truth
from harness.oracles.regions import (
    blocks,
    closest,
    coverage,
    descent,
    fallback,
    narrowing,
    near_region,
    pruning,
    stretch,
    stretch_region,
    suspects,
)
from harness.oracles.regions.hubs import settling
from harness.oracles.truth import Truth

_TINY = {
    (truth, "MOST_VERTICES_FOR_ALL_PAIRS"): 0,
    (balls, "_EDGES_AT_ONCE"): 60,
    (blocks, "VERTICES_PER_BATCH"): 9,
    (descent, "SOURCES_PER_TASK"): 8,
    (descent, "TASKS_PER_WAVE"): 3,
    (fallback, "ENTRIES_AT_ONCE"): 150,
    (fallback, "MOST_VERTICES_WAITING"): 20,
    (stretch, "SMALL_BLOCK"): 4,
    (stretch, "FEW_SOURCES"): 0,
    (narrowing, "SAMPLES"): 1,
    (narrowing, "SMALL_GROUP"): 6,
    (narrowing, "STARTS_AT_ONCE"): 2,
    (suspects, "CELL"): 3,
    (suspects, "HOPS"): 1,
    (stretch_region, "LEAF"): 2,
    (stretch_region, "CENTERS"): 3,
    (closest, "SMALL_BLOCK"): 4,
    (near_region, "LEAF"): 2,
    (near_region, "PARTS"): 3,
    (pruning, "_SMALLEST_CELL"): 2,
    (settling, "TRIAL"): 3,
    (settling, "WORK_PER_TASK"): 5_000,
    (settling, "TASKS_PER_WAVE"): 3,
    (settling, "MOST_UNRESOLVED"): -1,
}
WAYS = {
    "regions": {
        (narrowing, "WIDEST_LEAVES"): 1,
        (suspects, "MOST_ROUNDS"): 0,
        (near_region, "WIDEST_LEAVES"): 1,
        (closest, "SLOW_ROUNDS"): 0,
        (coverage, "LISTED_PER_VERTEX"): 0,
    },
    "rows": {
        (narrowing, "WIDEST_LEAVES"): -1,
        (near_region, "WIDEST_LEAVES"): -1,
        (closest, "SLOW_ROUNDS"): 0,
    },
    "hubs": {
        (narrowing, "WIDEST_LEAVES"): -1,
        (settling, "MOST_UNRESOLVED"): 1,
        (settling, "MOST_WORK"): math.inf,
    },
    "chosen": {
        (narrowing, "FEW_DETOURS"): math.inf,
        (closest, "SLOW_ROUNDS"): 1,
        (coverage, "LISTED_PER_VERTEX"): 3,
    },
}


@contextmanager
def forced(way):
    with pytest.MonkeyPatch.context() as patch:
        for (module, name), value in (_TINY | WAYS[way]).items():
            patch.setattr(module, name, value)
        yield


def _two_way(edges):
    return edges + [(v, u) for u, v in edges]


def _grid(rng, n):
    width = int(rng.integers(2, 6))
    across = [(v, v + 1) for v in range(n - 1) if (v + 1) % width]
    edges = _two_way(across + [(v, v + width) for v in range(n - width)])
    return [edge for edge in edges if rng.random() < 0.93]


def _ring(rng, n):
    tails = rng.integers(0, n, rng.integers(0, 8))
    return [(v, (v + 1) % n) for v in range(n)] + [
        (v, (v + rng.integers(-4, 5)) % n) for v in tails
    ]


def _band(rng, n):
    near = [(v, (v + rng.integers(-3, 4)) % n) for v in range(n)]
    return _two_way([(v, (v + 1) % n) for v in range(n)]) + near


def _cactus(rng, n):
    """Small blocks, each hung on an earlier vertex or else a strong component of its own."""
    edges, used = [], 1
    while used < n:
        new = list(range(used, min(n, used + rng.integers(1, 6))))
        block = [rng.choice([0, used - 1, rng.integers(used)]), *new][rng.random() < 0.2 :]
        edges += zip(block, block[1:] + block[:1], strict=True)
        edges += rng.choice(block, (len(block), 2)).tolist()
        used += len(new)
    return edges


def _scattered(rng, n):
    return rng.integers(0, n, (int(n * rng.uniform(1.5, 3)), 2)).tolist()


SHAPES = [_grid, _band, _ring, _cactus, _scattered]
LAWS = {
    "unit": lambda rng, m: np.ones(m),
    "ties": lambda rng, m: rng.integers(1, 4, m),
    "zeros": lambda rng, m: rng.choice([0, 0, 1, 2, 7, 7, 7, 9, 9, math.inf], m),
    "uniform": lambda rng, m: rng.integers(1, 100, m),
    "tenths": lambda rng, m: rng.integers(1, 8, m) / 10,
    "wide": lambda rng, m: 10 ** rng.uniform(-12, 3, m),
    "huge": lambda rng, m: 2**50 + rng.integers(-2, 3, m),
    "mixed": lambda rng, m: rng.choice([1, 2, 3, 2**50, 2**50 + 1], m),
}
_ROUNDED = ("tenths", "wide", "huge", "mixed")


class Trial:
    """One graph. Each ``compare`` method raises AssertionError if regions differ from the table."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        n, law = int(rng.integers(8, 60)), list(LAWS)[seed % len(LAWS)]
        ends = rng.permutation(n)[np.array(SHAPES[seed % len(SHAPES)](rng, n))]
        self.graph = RawGraph.of(n, *ends.T, LAWS[law](rng, len(ends)))
        self.table = Truth(self.graph)
        self._error = n * 2.0**-51 * (law in _ROUNDED)

    def spanners(self):
        """With a few, many and nearly all edges dropped, and one that may lose a roundtrip."""
        graph, kept = self.graph, np.ones(self.graph.m, np.bool_)
        count = len(set(self.table.component))
        stops = {1, 3, graph.m // 4, graph.m - 1}
        for tried, edge in enumerate(self.rng.permutation(graph.m)):
            kept[edge] = False
            usable = graph.select(kept & (graph.weights < math.inf))
            kept[edge] = len(set(self.table.oracle.components(usable))) > count
            if tried in stops:
                yield np.flatnonzero(kept)
        yield np.flatnonzero(kept)[1:]

    def covers(self):
        """Radii that tie, each with a right cover and with one that lacks a ball or a member."""
        lengths = self.roundtrips(self.graph)
        choices = np.unique(lengths[lengths < math.inf])
        for share in (0.02, 0.3 * self.rng.random(), self.rng.random()):
            radius = float(choices[int(share * len(choices))])
            radius = math.nextafter(radius, 0) if self.rng.random() < 0.2 else radius
            made, waiting = [], np.ones(self.graph.n, np.bool_)
            for v in self.rng.permutation(self.graph.n).tolist():
                if waiting[v]:
                    made.append(StatedBall(v, tuple(np.flatnonzero(lengths[v] <= 2 * radius))))
                    waiting &= lengths[v] > radius
            yield radius, made
            yield radius, made[1:]
            lacking = self.rng.integers(self.graph.n)
            yield (
                radius,
                [
                    StatedBall(c, tuple(v for v in members if v != lacking or v == c))
                    for c, members, _ in made
                ],
            )

    def compare_spanners(self, way, **options):
        cases = []
        for edges in self.spanners():
            # The measured stretch as a guarantee ties with it, to the last digit.
            measured = judge("spanner", self.table, Answer(tuple(edges)), Bounds()).stretch
            answer = Answer(tuple(edges), guarantee=min(measured, 1e9))
            cases.append((answer, judge("spanner", self.table, answer, Bounds(3))))
        with forced(way):
            regions = Truth(self.graph, **options)
            verdicts = [judge("spanner", regions, answer, Bounds(3)) for answer, _ in cases]
        for (answer, expected), got in zip(cases, verdicts, strict=True):
            self._assert_same(got, expected)
            tables = self.graph, self.graph.select(np.array(answer.edges, np.int64))
            exact, found = map(self.roundtrips, tables)
            for witness in filter(None, [got.worst_pair, *(f.witness for f in got.findings)]):
                pair = tuple(witness.vertices)
                assert (witness.exact, witness.found) == self._about((exact[pair], found[pair]))
        return verdicts

    def compare_verdicts(self, way, **options):
        """Each spanner is held to its own stretch, and to bounds just either side of that."""
        cases = []
        for edges in self.spanners():
            answer = Answer(tuple(edges))
            stretch = judge("spanner", self.table, answer, Bounds()).stretch
            near = [min(stretch, 1e9) * (1 + change) for change in (-1e-9, 0, 1e-9)]
            cases += [(answer, Bounds(max(1, bound))) for bound in near]
            cases.append((Answer(answer.edges, guarantee=max(1, near[0])), Bounds(2 * near[1])))
            cases.append((Answer(answer.edges, guarantee=max(1, near[0])), Bounds(1)))
        with forced(way):
            regions = Truth(self.graph, verdict_only=True, **options)
            verdicts = [judge("spanner", regions, *case) for case in cases]
        for case, got in zip(cases, verdicts, strict=True):
            expected = judge("spanner", self.table, *case)
            assert got.checks == expected.checks
            assert got.stretch <= expected.stretch * (1 + self._error)
        return verdicts

    def compare_girth(self, way, **options):
        with forced(way):
            regions = Truth(self.graph, **options)
            assert regions.girth == self._about(self.table.girth)
        cycle = regions.shortest_cycle() if regions.girth < math.inf else []
        assert not judge("girth", self.table, Answer(tuple(cycle)), Bounds(1)).findings
        return cycle

    def compare_covers(self, way, **options):
        cases = [(radius, Answer(balls=tuple(made))) for radius, made in self.covers()]
        with forced(way):
            regions = Truth(self.graph, **options)
            verdicts = [judge("cover", regions, answer, Bounds(2), r) for r, answer in cases]
        lengths = self.roundtrips(self.graph)
        for (radius, answer), got in zip(cases, verdicts, strict=True):
            self._assert_same(got, judge("cover", self.table, answer, Bounds(2), radius))
            for witness in (f.witness for f in got.findings if f.kind == "coverage"):
                assert witness.exact == self._about(lengths[tuple(witness.vertices)])
                assert witness.exact <= radius
                assert not any(set(witness.vertices) <= set(b.vertices) for b in answer.balls)
        return verdicts

    def roundtrips(self, graph):
        usable = graph.select(graph.weights < math.inf)
        one_way = self.table.oracle.distances(usable, np.arange(graph.n))
        return one_way + one_way.T

    def _about(self, value):
        """Rounded sums depend on the end that they start from."""
        return value and pytest.approx(value, rel=self._error, abs=0)

    def _assert_same(self, got, expected):
        assert got.checks == expected.checks
        assert [f.kind for f in got.findings] == [f.kind for f in expected.findings]
        assert got.stretch == self._about(expected.stretch)


SEEDS = {"regions": range(40), "rows": range(40, 60), "chosen": range(80, 120)}
COMPARISONS = [Trial.compare_spanners, Trial.compare_girth, Trial.compare_covers]

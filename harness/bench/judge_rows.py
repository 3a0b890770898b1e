"""The benchmark's lines about checks of large graphs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from harness.bench import judge_measures
from harness.bench.probe import Measured, in_fresh_process
from harness.bench.rows import Row, Target
from harness.checks.answers import Answer
from harness.checks.claims import ALGORITHMS
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.records import Kind

_METHODS = [
    "girth-exact",
    "cover-klogk",
    *(name for name, a in ALGORITHMS.items() if a.kind == "spanner" and not a.most_vertices),
]
# The kinds of check that are to be 30 times faster than all pairs, by file name.
_TARGETED = {"Sydney": ("girth", "cover", "spanner"), "s38417": ("girth", "cover")}
_SPANNER = "spanner-klogk"
_BY_ALL_PAIRS = judge_measures.checked_by_all_pairs


class Judged(NamedTuple):
    graph: RawGraph
    kind: Kind
    answer: Answer
    radius: float

    @staticmethod
    def of(graph: RawGraph, name: str) -> Judged:
        kind = ALGORITHMS[name].kind
        made = in_fresh_process(1, judge_measures.answered, graph, kind, name.partition("-")[2])
        return Judged(graph, kind, made.facts["answer"], made.facts["radius"])

    def row(
        self,
        name: str,
        title: str,
        targets: Sequence[Target] = (),
        verdict_only: bool = False,
        check: Callable[..., Measured] = judge_measures.checked,
    ) -> Row:
        got = in_fresh_process(1, check, *self, 0, verdict_only)
        baseline = in_fresh_process(1, judge_measures.estimated_all_pairs, *self[:3])
        way = " by BFS" if baseline.facts["breadth_first"] else ""
        against = f"all pairs{way} (est.)", baseline.seconds
        note = f"stretch {'≥ ' if verdict_only else ''}{got.facts['stretch']:.2f}"
        what = f"check {'--verdict-only ' if verdict_only else ''}{name}"
        return Row(what, title, got.seconds, got.peak_bytes, *against, targets, note)


def verdict_rows(recipe: Recipe, targets: Sequence[Target], exact_too: bool) -> Iterator[Row]:
    (graph,) = recipe.graphs()
    for name in ("spanner-thin", "spanner-loglog"):
        judged = Judged.of(graph, name)
        row = judged.row(name, recipe.name, targets, verdict_only=True)
        yield replace(row, note=f"{row.note}, within {judged.answer.guarantee:.3g}")
        if exact_too:
            yield judged.row(name, recipe.name)


def compile_the_judge() -> None:
    """Compile the judge's kernels, so that no timing includes compiling."""
    (graph,) = Recipe("sparse", {"n": 1700, "law": "unit", "degree": 5}).graphs()
    in_fresh_process(1, judge_measures.checked, *Judged.of(graph, _SPANNER))


def file_rows(recipe: Recipe) -> Iterator[Row]:
    (graph,) = recipe.graphs()
    targeted = _TARGETED.get(recipe.name.removesuffix("_net"), ())
    for name in _METHODS:
        judged = Judged.of(graph, name)
        targets = [Target("faster", 30)] if judged.kind in targeted else []
        yield judged.row(name, recipe.name, targets)


def grid_row(n: int, targets: Sequence[Target] = ()) -> Row:
    graph = judge_measures.two_way_grid(math.isqrt(n))
    return Judged.of(graph, _SPANNER).row(_SPANNER, f"grid {graph.n:,}", targets)


def growth_rows(small: int, large: int) -> Iterator[Row]:
    before, after = grid_row(small), grid_row(large, [Target("faster", 100)])
    yield from (before, after)
    growth = [Target("slower", 15)]
    yield replace(after, against="a tenth", against_seconds=before.seconds, targets=growth)


def fall_back_row(recipe: Recipe) -> Row:
    judged = Judged.of(recipe.graphs()[0], _SPANNER)
    return judged.row(_SPANNER, recipe.name, [Target("slower", 1.2)], check=_BY_ALL_PAIRS)


def jobs_row(recipe: Recipe) -> Row:
    judged = Judged.of(recipe.graphs()[0], _SPANNER)
    one, two = (in_fresh_process(1, _BY_ALL_PAIRS, *judged, jobs) for jobs in (1, 2))
    faster = [Target("faster", 1.7)]
    return Row("check --jobs 2", recipe.name, two.seconds, 0, "--jobs 1", one.seconds, faster)

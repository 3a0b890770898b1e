"""The benchmark's rows on how fast the harness checks an answer on a large graph.

The plain way to check a spanner or a cover computes the distances between all pairs of vertices.
The harness's exact checks avoid most of those, and these rows show by what factor.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from harness.bench.judge_measures import (
    answered,
    checked,
    checked_by_all_pairs,
    estimated_all_pairs,
    two_way_grid,
)
from harness.bench.probe import Measured, in_fresh_process
from harness.bench.rows import Row, Target
from harness.checks.answers import Answer
from harness.checks.claims import ALGORITHMS
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.records import Kind

_SPANNERS_OF_ANY_SIZE = [
    name
    for name, algorithm in ALGORITHMS.items()
    if algorithm.kind == "spanner" and not algorithm.most_vertices
]
_METHODS = ["girth-exact", "cover-klogk", *_SPANNERS_OF_ANY_SIZE]
# On the files with these names, these kinds of check are to be 30 times faster than all pairs.
_TARGETED = {"Sydney": ("girth", "cover", "spanner"), "s38417": ("girth", "cover")}
# A row that needs just one answer to check takes this method's.
_SPANNER = "spanner-klogk"


class Judged(NamedTuple):
    """A method's answer on a graph, whose check is to be timed. ``radius`` is a cover's."""

    graph: RawGraph
    kind: Kind
    answer: Answer
    radius: float

    @staticmethod
    def of(graph: RawGraph, name: str) -> Judged:
        """Compute the answer of the built-in algorithm ``name``, in another process."""
        kind = ALGORITHMS[name].kind
        method = name.partition("-")[2]
        facts = in_fresh_process(1, answered, graph, kind, method).facts
        return Judged(graph, kind, facts["answer"], facts["radius"])

    def row(
        self,
        name: str,
        title: str,
        targets: Sequence[Target] = (),
        verdict_only: bool = False,
        check: Callable[..., Measured] = checked,
    ) -> Row:
        """Time ``check`` against all pairs. ``name`` is the method's, and ``title`` the graph's."""
        jobs = 0  # With no number of jobs, the check is timed in CPU seconds.
        got = in_fresh_process(1, check, *self, jobs, verdict_only)
        baseline = in_fresh_process(1, estimated_all_pairs, self.graph, self.kind, self.answer)
        by_what = " by BFS" if baseline.facts["breadth_first"] else ""
        stretch = got.facts["stretch"]
        return Row(
            what=f"check --verdict-only {name}" if verdict_only else f"check {name}",
            graph=title,
            seconds=got.seconds,
            peak_bytes=got.peak_bytes,
            against=f"all pairs{by_what} (est.)",
            against_seconds=baseline.seconds,
            targets=targets,
            note=f"stretch ≥ {stretch:.2f}" if verdict_only else f"stretch {stretch:.2f}",
        )


def verdict_rows(recipe: Recipe, targets: Sequence[Target], exact_too: bool) -> Iterator[Row]:
    """Time ``--verdict-only`` on two spanners, and with ``exact_too`` their exact stretch too."""
    (graph,) = recipe.graphs()
    for name in ("spanner-thin", "spanner-loglog"):
        judged = Judged.of(graph, name)
        row = judged.row(name, recipe.name, targets, verdict_only=True)
        yield replace(row, note=f"{row.note}, within {judged.answer.guarantee:.3g}")
        if exact_too:
            yield judged.row(name, recipe.name)


def compile_the_judge() -> None:
    """Compile the kernels that the checks use, so that no timing includes compiling."""
    (graph,) = Recipe("sparse", {"n": 1700, "law": "unit", "degree": 5}).graphs()
    in_fresh_process(1, checked, *Judged.of(graph, _SPANNER))


def file_rows(recipe: Recipe) -> Iterator[Row]:
    """Time the check of a girth, of a cover and of each spanner on one of the user's graphs."""
    (graph,) = recipe.graphs()
    targeted_kinds = _TARGETED.get(recipe.name.removesuffix("_net"), ())
    for name in _METHODS:
        judged = Judged.of(graph, name)
        targets = [Target("faster", 30)] if judged.kind in targeted_kinds else []
        yield judged.row(name, recipe.name, targets)


def grid_row(n: int, targets: Sequence[Target] = ()) -> Row:
    """Time the check of a spanner on a grid of about ``n`` vertices."""
    graph = two_way_grid(math.isqrt(n))
    return Judged.of(graph, _SPANNER).row(_SPANNER, f"grid {graph.n:,}", targets)


def growth_rows(small: int, large: int) -> Iterator[Row]:
    """Time the check on two grids, of which the ``small`` one has a tenth of the vertices."""
    small_row = grid_row(small)
    large_row = grid_row(large, [Target("faster", 100)])
    yield small_row
    yield large_row
    growth = [Target("slower", 15)]
    yield replace(large_row, against="a tenth", against_seconds=small_row.seconds, targets=growth)


def fall_back_row(recipe: Recipe) -> Row:
    """Time the check where it falls back on all pairs, which should add little to igraph's time."""
    judged = Judged.of(recipe.graphs()[0], _SPANNER)
    return judged.row(_SPANNER, recipe.name, [Target("slower", 1.2)], check=checked_by_all_pairs)


def jobs_row(recipe: Recipe) -> Row:
    """Time the check by all pairs with two jobs against one, by the wall clock."""
    judged = Judged.of(recipe.graphs()[0], _SPANNER)
    check_with_jobs = partial(in_fresh_process, 1, checked_by_all_pairs, *judged)
    one_job = check_with_jobs(1)
    two_jobs = check_with_jobs(2)
    return Row(
        "check --jobs 2",
        recipe.name,
        two_jobs.seconds,
        against="--jobs 1",
        against_seconds=one_job.seconds,
        targets=[Target("faster", 1.7)],
    )

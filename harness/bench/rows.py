"""The lines of the benchmark's table, for algorithms and for checks, and their targets."""

from __future__ import annotations

import math
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

from tabulate import tabulate

import roundtrip_algos
from harness.bench import judge_measures, measures
from harness.bench.probe import Measured, in_fresh_process
from harness.change import repository
from harness.checks.answers import Answer
from harness.checks.claims import ALGORITHMS
from harness.deprecation import RetiredMember
from harness.graphs.families import Recipe
from harness.graphs.raw import RawGraph
from harness.records import Kind
from harness.report import plain
from roundtrip_algos import errors

_UNITS = {
    "faster": "× faster",
    "slower": "× the time",
    "gigabytes": " GB",
    "seconds": " s",
    "edges": "× its edges",
    "kept": " edges",
}
_METHODS = [
    "girth-exact",
    "cover-klogk",
    *(name for name, a in ALGORITHMS.items() if a.kind == "spanner" and not a.most_vertices),
]
# The kinds of check that are to be 30 times faster than all pairs, by file name.
_TARGETED = {"Sydney": ("girth", "cover", "spanner"), "s38417": ("girth", "cover")}
_SPANNER = "spanner-klogk"
_BY_ALL_PAIRS = judge_measures.checked_by_all_pairs


@dataclass(frozen=True)
class Target:
    """A goal for a row. A ratio is to its baseline, or if ``of_igraph`` to igraph's all pairs."""

    measure: Literal["faster", "slower", "gigabytes", "seconds", "edges", "kept"]
    limit: float
    of_igraph: bool = False

    def __str__(self) -> str:
        sign = "≥" if self.measure == "faster" else "≤"
        limit = f"{self.limit:,.0f}" if self.measure == "kept" else f"{self.limit:.3g}"
        return f"{sign} {limit}{_UNITS[self.measure]}" + (" (igraph)" if self.of_igraph else "")


@dataclass(frozen=True)
class Row:
    """A line of the table. Only ``threaded_seconds`` uses more threads than the other times."""

    what: str
    graph: str
    seconds: float | None
    peak_bytes: int = 0
    against: str = ""
    against_seconds: float | None = None
    targets: Sequence[Target] = ()
    note: str = ""
    threaded_seconds: float | None = None
    igraph_seconds: float | None = None
    edges: str = ""
    edge_ratio: float | None = None
    kept: int = 0

    @staticmethod
    def of(what: str, graph: str, got: Measured, *targets: Target, against: str = "") -> Row:
        """Return the row of a measurement, beside the ``baseline`` among its facts, if any."""
        baseline = got.facts.get("baseline")
        return Row(what, graph, got.seconds, got.peak_bytes, against, baseline, targets)

    def meets(self, target: Target) -> bool:
        if self.seconds is None:
            return False
        baseline = self.igraph_seconds if target.of_igraph else self.against_seconds
        share = self.seconds / (baseline or self.seconds)
        measured = {
            "slower": share,
            "gigabytes": self.peak_bytes / 1e9,
            "seconds": self.seconds,
            "edges": self.edge_ratio or 1,
            "kept": self.kept,
        }
        if target.measure == "faster":
            return share * target.limit <= 1
        return measured[target.measure] <= target.limit

    def columns(self) -> dict[str, str]:
        baseline = self.against_seconds
        targets = (f"{one}: {'met' if self.meets(one) else 'MISSED'}" for one in self.targets)
        return {
            "what": self.what,
            "graph": self.graph,
            "time": "" if self.seconds is None else duration(self.seconds),
            "edges kept": self.edges + (f", {self.edge_ratio:.3f}×" if self.edge_ratio else ""),
            "against": f"{self.against} {duration(baseline)}" if baseline else "",
            "ratio": self._ratio(baseline),
            "against igraph": self._ratio(self.igraph_seconds),
            "with threads": duration(self.threaded_seconds) if self.threaded_seconds else "",
            "peak GB": f"{self.peak_bytes / 1e9:.2f}" if self.peak_bytes else "",
            "target": "; ".join(targets),
            "answer": self.note,
        }

    def _ratio(self, baseline: float | None) -> str:
        if not self.seconds or not baseline:
            return ""
        share = self.seconds / baseline
        return f"{_figure(1 / share)}× faster" if share < 1 else f"{_figure(share)}× the time"

    cells = RetiredMember("helpers", use="harness.bench.rows.Row.columns")


def table(rows: Sequence[Row], style: str) -> str:
    """Format the rows as a table, without the columns that no row fills."""
    headers = list(Row("", "", None).columns())
    cells = [[plain(cell) for cell in row.columns().values()] for row in rows]
    if style == "github":
        cells = [[re.sub(r"[\\|<&*\[`]", r"\\\g<0>", cell) for cell in line] for line in cells]
    used = [i for i in range(len(headers)) if any(line[i] for line in cells)]
    shown = [[line[i] for i in used] for line in cells]
    return tabulate(shown, [headers[i] for i in used], style, disable_numparse=True)


def duration(seconds: float) -> str:
    return f"{_figure(seconds)} s" if seconds >= 1 else f"{_figure(1000 * seconds)} ms"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


@contextmanager
def tree_at(ref: str) -> Iterator[Path]:
    """Yield a copy of the project as it was where this checkout branched from ``ref``."""
    root = repository.root_of(Path(roundtrip_algos.__file__).parent)
    with tempfile.TemporaryDirectory() as folder:
        repository.export(root, repository.merge_base(root, ref), Path(folder, "old"))
        yield Path(folder, "old")


@contextmanager
def library_at(ref: str) -> Iterator[str]:
    """Yield a folder from which to import that commit's library, beside today's harness."""
    with tree_at(ref) as tree:
        library = (tree / "roundtrip_algos").rename(tree.with_name("roundtrip_algos"))
        # The harness needs this one module, which older commits lack.
        if not (library / "errors.py").exists():
            shutil.copy(errors.__file__, library)
        yield str(library.parent)


class Timed(NamedTuple):
    """The timing of one method on one graph, on one thread."""

    name: str
    recipe: Recipe
    k: int
    got: Measured
    stretch: float | None = None  # if not the method's default

    @staticmethod
    def of(
        name: str,
        recipe: Recipe,
        k: int = 2,
        import_first: Sequence[str] = (),
        stretch: float | None = None,
    ) -> Timed:
        arguments = recipe, name, k, False, stretch
        got = in_fresh_process(1, measures.algorithm, *arguments, import_first=import_first)
        return Timed(name, recipe, k, got, stretch)

    @staticmethod
    def at_commit(
        ref: str, name: str, recipe: Recipe, k: int, stretch: float | None = None
    ) -> Timed:
        """Time a method with the library as it was where this checkout branched from ``ref``."""
        with library_at(ref) as folder:
            return Timed.of(name, recipe, k, [folder], stretch)

    def row(self, *targets: Target) -> Row:
        facts, notes = self.got.facts, []
        what = f"{self.name} k={self.k}" if ALGORITHMS[self.name].takes_k else self.name
        what += f" stretch={self.stretch:g}" if self.stretch else ""
        if "length" in facts:
            notes.append(f"length {facts['length']:.6g}")
        if "stretch" in facts:
            notes.append(f"stretch {facts['stretch']:.2f}")
        if facts["compiled"]:
            notes.append(f"after {duration(facts['ready_seconds'])} of compiling")
        row = Row(what, self.recipe.name, self.got.seconds, self.got.peak_bytes, targets=targets)
        edges = f"{facts['edges']:,}, {facts['kept']:.2%}" if "kept" in facts else ""
        return replace(row, note=", ".join(notes), edges=edges, kept=facts.get("edges", 0))

    def against_commit(self, ref: str | None, *targets: Target) -> Row:
        """Return a row against ``ref``. If that is None, keep only targets without a baseline."""
        if ref is None:
            return self.row(*(t for t in targets if t.measure in ("gigabytes", "kept")))
        older = Timed.at_commit(ref, self.name, self.recipe, self.k, self.stretch)
        return self.against(older, *targets, title=ref)

    def against(self, other: Timed, *targets: Target, title: str = "") -> Row:
        name = title or other.name
        row = replace(self.row(*targets), against=name, against_seconds=other.got.seconds)
        if other.recipe is self.recipe and other.got.facts.get("edges"):
            return replace(row, edge_ratio=self.got.facts["edges"] / other.got.facts["edges"])
        return row

    def against_all_pairs(self, baseline: Measured, threads: int, *targets: Target) -> Row:
        facts, threaded = baseline.facts, None
        if threads > 1:
            arguments = self.recipe, self.name, self.k
            threaded = in_fresh_process(threads, measures.algorithm, *arguments).seconds
        return replace(
            self.row(*targets),
            against=f"all pairs by {facts['fastest']}" + (" (est.)" if facts["estimated"] else ""),
            against_seconds=facts["least"],
            igraph_seconds=baseline.seconds,
            threaded_seconds=threaded,
        )

    def with_stretch(self) -> Timed:
        """Add the stretch, measured in another process so that the oracle adds no peak memory."""
        judged = in_fresh_process(1, measures.algorithm, self.recipe, self.name, self.k, True)
        facts = self.got.facts | {"stretch": judged.facts["stretch"]}
        return self._replace(got=replace(self.got, facts=facts))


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

"""What the benchmark measures, section by section, and the graphs that it generates."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from harness.bench import commands, measures, rows, undirected
from harness.bench.judge_measures import two_way_grid
from harness.bench.probe import in_fresh_process
from harness.bench.rows import Row, Target, Timed
from harness.checks.claims import ALGORITHMS
from harness.errors import UsageError
from harness.graphs.families import Recipe
from harness.graphs.raw import Ints, RawGraph
from harness.graphs.stream import Stream
from harness.oracles.truth import MOST_VERTICES_FOR_ALL_PAIRS, Truth

_GIRTHS = [name for name, algorithm in ALGORITHMS.items() if algorithm.kind == "girth"]
_SPANNERS = [name for name, algorithm in ALGORITHMS.items() if algorithm.kind == "spanner"]
_FEW_VERTICES = 3_100  # on larger graphs, spanners go without their stretch, and without greedy
#: The least and the greatest weight.
Weights = tuple[int, int]
UNIT = (1, 1)
_TORI = ((40**3, (1, 99), 3), (18**4, (1, 99), 4), (10**5, (50, 99), 5))
_IGRAPH_IS_SLOW = 0.02  # in seconds; below that, the goal is a few passes over the edges


def _faster(times: float) -> Target:
    return Target("faster", times, of_igraph=True)


# For the public graphs that have a target, by file name.
_TARGETS: dict[str, dict[str, Target]] = {
    "Austin": {
        "dijkstra": Target("faster", 1.7),
        "girth-exact": _faster(300),
        "thin against greedy": Target("faster", 100),
    },
    "p2p-Gnutella04": {
        "thin against greedy": Target("faster", 20),
        "thin's edges against greedy": Target("edges", 1),
    },
    "email-Enron": {"thin": Target("kept", 102_000), "verdict": Target("faster", 10)},
    "s38417": {"girth-exact": _faster(300)},
    "ChicagoSketch": {
        "spanner-loglog": _faster(1),
        "spanner-klogk": _faster(1),
        "spanner-odd": Target("slower", 10, of_igraph=True),
        "spanner-even": Target("slower", 10, of_igraph=True),
    },
    "Sydney": {
        "dijkstra": Target("faster", 1.7),
        "spanner-stretch3": _faster(100),
        "spanner-stretch8": _faster(100),
        "spanner-loglog": _faster(30),
        "spanner-klogk": _faster(30),
    },
}


@dataclass(frozen=True)
class Bench:
    """``files`` are the user's graphs. ``scale`` multiplies the sizes of the generated ones.

    ``against`` is a git ref, whose algorithms are timed beside ours in some sections.
    """

    files: Sequence[Recipe]
    threads: int
    scale: float = 1.0
    against: str | None = None

    def dijkstra(self) -> Iterator[Row]:
        """One Dijkstra on one thread, against SciPy's."""
        for recipe in self.files or [sparse(self._sized(20_000))]:
            try:
                got = in_fresh_process(1, measures.one_dijkstra, recipe)
            except UsageError as error:
                yield Row("one Dijkstra", recipe.name, None, note=f"not measured: {error}")
                continue
            beside = "SciPy", got.facts["baseline"], _targets(recipe, "dijkstra")
            yield Row("one Dijkstra", recipe.name, got.seconds, 0, *beside)

    def methods(self) -> Iterator[Row]:
        """Every method against all pairs, each on one thread."""
        for recipe in [*self.files, sparse(self._sized(500), 48)]:
            small = recipe.graphs()[0].n <= _FEW_VERTICES
            baseline = in_fresh_process(1, measures.all_pairs, recipe)
            for name in _GIRTHS + _SPANNERS:
                if small or not ALGORITHMS[name].most_vertices:
                    timed = Timed.of(name, recipe)
                    timed = timed.with_stretch() if small and name in _SPANNERS else timed
                    yield timed.against_all_pairs(baseline, self.threads, *_targets(recipe, name))

    def hard(self) -> Iterator[Row]:
        """Girth where it is hard to be exact: long cycles, large balls and no small cut."""
        for n, weights, dimensions in ((64_000, (1, 99), 3), (100_000, (50, 99), 5)):
            recipe = torus(self._sized(n), weights, dimensions)
            baseline = in_fresh_process(1, measures.all_pairs, recipe)
            exact = Timed.of("girth-exact", recipe)
            yield exact.against_all_pairs(baseline, self.threads)
            for name in (name for name in _GIRTHS if name != "girth-exact"):
                yield Timed.of(name, recipe).against(exact)

    def tori(self) -> Iterator[Row]:
        """The approximations within 2 and 3 against the exact girth, on weighted one-way tori."""
        for n, weights, dimensions in _TORI:
            recipe = torus(self._sized(n), weights, dimensions)
            exact = Timed.of("girth-exact", recipe)
            yield Timed.of("girth-approx2", recipe).against(exact, Target("slower", 1.5))
            yield Timed.of("girth-approx3", recipe).against(exact, Target("faster", 1))

    def undirected(self) -> Iterator[Row]:
        """Undirected girth against igraph's, on one thread. The last target is against 921f417."""
        for kind, (n, _) in undirected.KINDS.items():
            got = in_fresh_process(1, undirected.against_igraph, kind, self._sized(n))
            graph, note = f"{kind} {got.facts['n']:,}", f"length {got.facts['length']:g}"
            row = replace(Row.of("undirected girth", graph, got, against="igraph"), note=note)
            if got.facts["baseline"] > _IGRAPH_IS_SLOW:
                yield replace(row, targets=[Target("faster", 5)])
                continue
            yield row
            one_pass = {"against": "igraph's components", "against_seconds": got.facts["pass"]}
            yield replace(row, targets=[Target("slower", 3)], **one_pass)
        row = Row(
            "one of many calls", "Petersen", in_fresh_process(1, undirected.tiny_call).seconds
        )
        if self.against:
            with rows.library_at(self.against) as folder:
                older = in_fresh_process(1, undirected.tiny_call, import_first=[folder])
            row = self._beside_commit(row, older.seconds, times_faster=10)
        yield row

    def startup(self) -> Iterator[Row]:
        """The whole command on a small file. Its targets are against 921f417."""
        caches = ("empty cache", "full cache")
        found = [
            Row("roundtrip girth", f"six edges, {cache}", seconds)
            for cache, seconds in zip(caches, commands.small_girth(), strict=True)
        ]
        if self.against:
            with rows.tree_at(self.against) as tree:
                older = zip(found, commands.small_girth(tree), strict=True)
            found = [self._beside_commit(row, seconds, times_faster=2) for row, seconds in older]
        yield from found

    def cold(self) -> Iterator[Row]:
        """The quick suite with an empty cache, a job for each thread. Its target is for 921f417."""
        row = Row("roundtrip audit", "empty cache", commands.first_audit(self.threads))
        if self.against:
            with rows.tree_at(self.against) as tree:
                older = commands.first_audit(self.threads, tree)
            row = self._beside_commit(row, older, times_faster=2)
        yield row

    def cuts(self) -> Iterator[Row]:
        """Exact girth where few vertices meet every cycle. Its targets are against 72d1ea7."""
        ring, cells = self._sized(20_000), self._sized(40_000)
        for recipe, times in (
            (layered_ring(ring), 30),
            (layered_ring(ring, (50, 99)), 4),
            (torus(cells), 30),
            (torus(cells, (1, 99)), 4),
            (layered_ring(ring, UNIT, skipping=0.1), 1),
            (layered_ring(ring, (50, 99), skipping=0.1), 1),
        ):
            timed = Timed.of("girth-exact", recipe)
            yield timed.against_commit(self.against, Target("faster", times))
        for recipe in self.files:
            timed = Timed.of("girth-exact", recipe)
            yield timed.against_commit(self.against, Target("slower", 1.2))

    def worlds(self) -> Iterator[Row]:
        """The method thin on small worlds, and what that costs on roads, against 72d1ea7."""
        random = sparse(self._sized(100_000), law="unit")
        for recipe in [*self.files, random]:
            (graph,), thin = recipe.graphs(), Timed.of("spanner-thin", recipe)
            targets = [Target("edges", 1.01), *_targets(recipe, "thin")]
            targets += [Target("kept", 0.6 * graph.m)] if recipe is random else []
            if recipe.name.endswith("_net"):
                yield thin.against_commit(self.against, *targets, Target("slower", 1.3))
                continue
            yield thin.against_commit(self.against, *targets)
            looser = Timed.of("spanner-thin", recipe, stretch=5)
            yield looser.against(thin, Target("edges", 1), title="stretch 3")
            if len(Truth(graph).cyclic) <= (ALGORITHMS["spanner-greedy"].most_vertices or 0):
                targets = _targets(recipe, "thin against greedy", "thin's edges against greedy")
                yield thin.against(Timed.of("spanner-greedy", recipe), *targets)

    def verdicts(self) -> Iterator[Row]:
        """Checks of spanners of small worlds, in CPU time, against igraph from every vertex."""
        rows.compile_the_judge()
        for recipe in self.files:
            yield from rows.verdict_rows(recipe, _targets(recipe, "verdict"), exact_too=True)
            yield from rows.verdict_rows(reweighted(recipe, (1, 100)), [], exact_too=False)
        unit = sparse(self._sized(100_000), law="unit")
        yield from rows.verdict_rows(unit, [Target("faster", 10)], exact_too=False)
        weighted = reweighted(sparse(self._sized(30_000)), (1, 100))
        yield from rows.verdict_rows(weighted, [], exact_too=False)

    def thin(self) -> Iterator[Row]:
        """The method thin at stretch 3, against greedy and stretch3, each on one thread."""
        n = self._sized(500)
        layers = Recipe("complete-layers", {"n": self._sized(600)}, title="four layers")
        near_greedy = [(r, 1.02 if r.name.endswith("_net") else None) for r in self.files]
        near_greedy += [(sparse(n, 48), 1.3), (sparse(n, 48, "unit"), None), (layers, None)]
        for recipe, most_edges in near_greedy:
            thin, fast = Timed.of("spanner-thin", recipe), Target("slower", 5)
            ran_greedy = thin.got.facts["ran_greedy"]
            if recipe.graphs()[0].n <= (ALGORITHMS["spanner-greedy"].most_vertices or 0):
                targets = _targets(recipe, "thin against greedy") + ([fast] if ran_greedy else [])
                targets += [Target("edges", most_edges)] if most_edges else []
                yield thin.against(Timed.of("spanner-greedy", recipe), *targets)
            targets = [Target("edges", 1)] if ran_greedy else [Target("edges", 1), fast]
            yield thin.against(Timed.of("spanner-stretch3", recipe), *targets)
        small, large = (Timed.of("spanner-thin", grid(self._sized(n))) for n in (10**5, 10**6))
        yield large.against(small, Target("slower", 15), Target("gigabytes", 2), title="a tenth")

    def scaling(self) -> Iterator[Row]:
        """Ten times the vertices and edges, against 1.5 times the theorem's factor."""
        for name in _GIRTHS + _SPANNERS:
            algorithm = ALGORITHMS[name]
            if name == "girth-exact" or algorithm.work_exponent is None:
                continue
            family = layered_ring if algorithm.kind == "girth" else sparse
            graphs = [family(self._sized(n)) for n in (10_000, 100_000)]
            for k in (2, 3) if algorithm.takes_k else (2,):
                before, after = (Timed.of(name, graph, k) for graph in graphs)
                exponent = algorithm.work_exponent.base + algorithm.work_exponent.over_k / k
                yield after.against(before, Target("slower", 1.5 * 10**exponent), title="a tenth")

    def large(self) -> Iterator[Row]:
        """A million vertices and five million edges, on one thread."""
        recipe, memory = sparse(self._sized(1_000_000)), Target("gigabytes", 4)
        yield Timed.of("girth-exact", recipe).row(memory)
        for name in ("spanner-loglog", "spanner-klogk"):
            yield Timed.of(name, recipe, 3).against_commit(self.against, memory)

    def checking(self) -> Iterator[Row]:
        """Checking one spanner of a small graph, against the two all-pairs runs that it needs."""
        fitting = [r for r in self.files if r.graphs()[0].n <= MOST_VERTICES_FOR_ALL_PAIRS]
        for recipe in [*fitting, sparse(self._sized(1500))]:
            got = in_fresh_process(1, measures.checking, recipe)
            target = Target("slower", 1.3)
            yield Row.of("check", recipe.name, got, target, against="all pairs twice")

    def regions(self) -> Iterator[Row]:
        """Checks of large graphs, in CPU time, against igraph from every vertex."""
        for recipe in self.files:
            if recipe.graphs()[0].n > MOST_VERTICES_FOR_ALL_PAIRS:
                yield from rows.file_rows(recipe)
        yield from rows.growth_rows(self._sized(10_000), self._sized(100_000))

    def fallback(self) -> Iterator[Row]:
        """Checks by all pairs, with the hub turned off: CPU time, then wall time with two jobs."""
        yield rows.fall_back_row(sparse(self._sized(20_000)))
        yield rows.jobs_row(sparse(self._sized(8_000)))

    def million(self) -> Iterator[Row]:
        """An exact check of a spanner of a million vertices."""
        yield rows.grid_row(self._sized(1_000_000), [Target("gigabytes", 4)])

    def loading(self) -> Iterator[Row]:
        """Reading an edge list of five million lines."""
        recipe = sparse(self._sized(1_000_000))
        (graph,) = recipe.graphs()
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder, "edges.txt"))
            np.savetxt(path, np.column_stack([graph.sources, graph.targets, graph.weights]), "%d")
            ours = in_fresh_process(1, measures.loading, path, False)
            numpy = in_fresh_process(1, measures.loading, path, True)
            headed = Path(folder, "counted.txt")
            headed.write_bytes(f"{graph.n} {graph.m}\n".encode() + Path(path).read_bytes())
            counted = in_fresh_process(1, measures.loading_in_turn, str(headed), path)
        row = Row.of("read_graph", recipe.name, ours, Target("slower", 3), Target("gigabytes", 1.5))
        yield replace(row, against="numpy.loadtxt", against_seconds=numpy.seconds)
        target = Target("slower", 1.2)
        yield Row.of("under a count line", recipe.name, counted, target, against="without it")

    def audit(self) -> Iterator[Row]:
        """Compiling with an empty cache, and the quick suite with two jobs against one."""
        with tempfile.TemporaryDirectory() as folder:
            empty_cache = {"NUMBA_CACHE_DIR": folder}
            cold = in_fresh_process(1, measures.compiling_everything, env=empty_cache)
            yield Row.of("compile every kernel", "", cold, Target("seconds", 60))
            warm = commands.Commands(folder, None)
            one, two = (warm.seconds("audit", f"--jobs={jobs}", "--out=out") for jobs in (1, 2))
        targets = [Target("faster", 1.6), Target("seconds", 90)]
        yield Row("audit --jobs 2", "quick suite", two, 0, "--jobs 1", one, targets)

    def _beside_commit(self, row: Row, seconds: float, times_faster: float) -> Row:
        target = Target("faster", times_faster)
        return replace(row, against=self.against or "", against_seconds=seconds, targets=[target])

    def _sized(self, n: int) -> int:
        return max(80, round(n * self.scale))


def _targets(recipe: Recipe, *names: str) -> list[Target]:
    known = _TARGETS.get(recipe.name.partition(".")[0].removesuffix("_net"), {})
    return [known[name] for name in names if name in known]


def sparse(n: int, degree: int = 5, law: str = "uniform") -> Recipe:
    title = f"random {n:,} × {degree}" + (", unit weights" if law == "unit" else "")
    return Recipe("sparse", {"n": n, "law": law, "degree": degree}, title=title)


def grid(n: int) -> Recipe:
    graph = two_way_grid(math.isqrt(n))
    return Recipe("grid", given=graph, title=f"grid {graph.n:,}")


def layered_ring(n: int, weights: Weights = UNIT, skipping: float = 0, layers: int = 40) -> Recipe:
    """Return a ring with four random edges from each vertex to the next layer, or skipping it."""
    stream, width = Stream("bench ring"), n // layers
    sources = np.repeat(np.arange(width * layers), 4)
    layer = (sources // width + 1 + (stream.uniform(len(sources)) < skipping)) % layers
    targets = layer * width + stream.integers(0, width - 1, len(sources))
    title = f"ring of {layers} layers, {width * layers:,}"
    title += f", {skipping:.0%} skip" if skipping > 0 else ""
    return _shuffled(title, width * layers, sources, targets, weights)


def torus(n: int, weights: Weights = UNIT, dimensions: int = 2) -> Recipe:
    """Return a one-way torus, with one edge from each vertex along each axis."""
    side = round(n ** (1 / dimensions))
    cells = np.arange(side**dimensions).reshape([side] * dimensions)
    targets = np.concatenate([np.roll(cells, 1, axis).ravel() for axis in range(dimensions)])
    title = f"one-way torus {' × '.join([str(side)] * dimensions)}"
    return _shuffled(title, cells.size, np.tile(cells.ravel(), dimensions), targets, weights)


def reweighted(recipe: Recipe, weights: Weights) -> Recipe:
    (graph,) = recipe.graphs()
    graph = graph.reweighted(Stream("bench weights").integers(*weights, graph.m))
    said = "unit weights" if weights == UNIT else f"weights {weights[0]}..{weights[1]}"
    return replace(recipe, given=graph, title=f"{recipe.name}, {said}")


def _shuffled(title: str, n: int, sources: Ints, targets: Ints, weights: Weights) -> Recipe:
    stream = Stream("bench ids")
    name, order = stream.permutation(n), stream.permutation(len(sources))
    graph = RawGraph.of(n, name[sources[order]], name[targets[order]], np.ones(len(order)))
    return reweighted(Recipe("bench", given=graph, title=title), weights)

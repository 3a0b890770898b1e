"""The benchmark's lines about the algorithms. Every ratio sets one thread against one thread."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import roundtrip_algos
from harness.bench import measures
from harness.bench.probe import Measured, in_fresh_process
from harness.bench.rows import Row, Target, duration
from harness.change import repository
from harness.checks.claims import ALGORITHMS
from harness.graphs.families import Recipe
from roundtrip_algos import errors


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
        root = repository.root_of(Path(roundtrip_algos.__file__).parent)
        with tempfile.TemporaryDirectory() as folder:
            repository.export(root, repository.merge_base(root, ref), Path(folder, "old"))
            Path(folder, "old/roundtrip_algos").rename(Path(folder, "roundtrip_algos"))
            # The harness needs this one module, which older commits lack.
            if not (older := Path(folder, "roundtrip_algos/errors.py")).exists():
                shutil.copy(errors.__file__, older)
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
        row = replace(
            self.row(*targets), against=title or other.name, against_seconds=other.got.seconds
        )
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

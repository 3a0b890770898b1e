"""The settings of a sandbox: the user's limits, and which version of the code it runs."""

from __future__ import annotations

import math
from dataclasses import dataclass

from harness.graphs.raw import RawGraph
from harness.isolation.trees import Tree
from harness.records import Candidate


@dataclass(frozen=True)
class Limits:
    """``seconds`` and ``memory_mb`` limit one run. ``harness.runner.budgets`` has the rule."""

    seconds: float | None = None
    memory_mb: int = 4096
    threads: int = 1
    bounds_checks: bool = False  # numba otherwise reads past an array in silence.
    import_first: tuple[str, ...] = ()  # These folders hold the version of the code to audit.
    covered: tuple[str, ...] = ()  # coverage.py records the executed lines of these files.
    compiles_when_covered: bool = False  # Compiling is faster, and hides the lines of kernels.
    library: str = ""  # This folder holds the roundtrip_algos to use.
    tree: Tree | None = None  # This copy of the user's files runs in their place.

    def placed(self, candidate: Candidate) -> Candidate:
        """Return the candidate with the paths at which it is run."""
        return self.tree.candidate(candidate) if self.tree else candidate

    def seconds_for(self, graph: RawGraph, most: float = math.inf) -> float:
        """Return the user's time limit, or else 10 s and one more per 200 vertices and edges."""
        return self.seconds or min(most, 10 + (graph.n + graph.m) // 200)

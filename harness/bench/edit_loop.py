"""The benchmark's rows on how long a user waits for a verdict after an edit.

Each row is one whole ``roundtrip audit``, in the CPU time of all its processes, so the number of
cores does not matter. The baseline is the quick suite: this checkout's, or an earlier commit's.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from harness.bench.commands import cold_commands
from harness.bench.rows import Row, Target

_CANDIDATES = """
import heapq
import math

import igraph


def girth(n, edges):
    return igraph.Graph(n, [edge[:2] for edge in edges]).girth() or math.inf


def spanner(g):
    out, kept = [[] for _ in range(g.n)], []
    edges = list(zip(g.weights.tolist(), g.sources.tolist(), g.targets.tolist(), range(g.m)))
    for weight, source, target, edge in sorted(edges):
        queue, settled = [(0, source)], set()
        while queue and target not in settled:
            distance, vertex = heapq.heappop(queue)
            if vertex not in settled:
                settled.add(vertex)
                for step, head in out[vertex]:
                    if distance + step <= 3 * weight:
                        heapq.heappush(queue, (distance + step, head))
        if target not in settled:
            out[source].append((weight, target))
            kept.append(edge)
    return kept
"""
_GREEDY = ("--candidate=mine.py:spanner", "--kind=spanner", "--stretch=3")
_SIMPLE = ("undirected", "unit-weights", "no-loops", "no-parallel-edges", "n>=2", "n<=1000")
_GIRTH = (
    *("--candidate=mine.py:girth", "--kind=girth", "--stretch=1", "--takes=edges"),
    *(f"--assume={word}" for word in _SIMPLE),
)


class _Audit(NamedTuple):
    """A ``suite`` on the ``subject`` that the ``flags`` name, with its target against 7464305."""

    suite: str
    subject: str
    flags: tuple[str, ...]
    times_faster: float


_AUDITS = (
    _Audit("smoke", "all algorithms, empty cache", (), 3),
    _Audit("smoke", "a greedy spanner in Python", _GREEDY, 10),
    _Audit("quick", "undirected girth by igraph", _GIRTH, 2),
)


def audit_rows(ref: str | None, older_tree: Path | None) -> Iterator[Row]:
    """Time each audit against the quick suite of ``older_tree``, which is the code at ``ref``."""
    for audit in _AUDITS:
        row = Row(f"audit --suite {audit.suite}", audit.subject, _cpu_seconds(audit, None))
        if ref or audit.suite != "quick":
            baseline = _cpu_seconds(audit._replace(suite="quick"), older_tree)
            against = f"quick at {ref}" if ref else "quick"
            targets = [Target("faster", audit.times_faster)] if ref else []
            row = replace(row, against=against, against_seconds=baseline, targets=targets)
        yield row


def _cpu_seconds(audit: _Audit, tree: Path | None) -> float:
    with cold_commands(tree) as commands:
        commands.write("mine.py", _CANDIDATES)
        return commands.cpu_seconds("audit", f"--suite={audit.suite}", "--out=out", *audit.flags)

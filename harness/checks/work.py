"""Hold the work that a run reports, as its count of edges scanned, to a bound."""

from __future__ import annotations

from harness.checks.answers import WORK, Answer
from harness.checks.base import Bounds, Verdict
from harness.graphs.raw import RawGraph
from harness.records import Witness


def all_pairs_work(graph: RawGraph) -> int:
    """Return the edges that a whole search from every vertex scans. A bound above it is vacuous."""
    return graph.n * graph.m


def judge_work(verdict: Verdict, answer: Answer, bounds: Bounds, graph: RawGraph) -> None:
    """Add the check of one run's work. A bound in expectation is judged over seeds, not here."""
    work, bound = answer.stats.get(WORK), bounds.work
    if bound is None:
        return
    if work is None or work < 0:
        verdict.fail("work", f"A work bound needs the answer's stats to count its {WORK}.")
    elif bounds.work_in_expectation:
        return
    elif work > bound:
        message = f"It scanned {work:,} edges, and its bound is {bound:,.10g}."
        verdict.fail("work", message, Witness(found=work, bound=bound))
    else:
        verdict.hold("work", could_fail=bound < all_pairs_work(graph))

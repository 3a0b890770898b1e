"""Check the work that one run reports against the bound that its algorithm claims.

Work is the counter ``edges_scanned`` in the answer's stats. Unlike time, it does not depend on the
machine or its load, so a single run can prove that an algorithm is slower than it claims.
"""

from __future__ import annotations

from harness.checks.answers import WORK, Answer
from harness.checks.base import Bounds, Verdict
from harness.graphs.raw import RawGraph
from harness.records import Witness


def all_pairs_work(graph: RawGraph) -> int:
    """Return the work of a full search from every vertex.

    A work bound that is at least this large is vacuous, since brute force would meet it.
    """
    return graph.n * graph.m


def judge_work(verdict: Verdict, answer: Answer, bounds: Bounds, graph: RawGraph) -> None:
    """Record in ``verdict`` whether the run's work is within its bound.

    The runner judges a bound on the mean over many seeds, so one run need only have a valid count.
    """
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

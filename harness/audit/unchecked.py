"""Explain the checks that an audit could not make, although all its tasks have ended.

An audit's plan lists its obligations, the things that it has undertaken to check, and the verdict
treats one without evidence as unfinished. But some evidence cannot exist: a compiled program has no
Python lines to trace, and a new algorithm has no older code to be timed against. When the results
are complete, this module marks such obligations as "not checked", and gives the reason that the
user will read.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from harness.audit.plan import Plan
from harness.gate import obligations
from harness.records import Obligation, Results

_NOT_TIMED = "Time and memory were not compared"


def unchecked_obligations(
    owed: Mapping[str, Obligation], plan: Plan, results: Results
) -> Iterator[Obligation]:
    """Yield the obligations that complete ``results`` may lack evidence for, with the reasons."""
    change = results.change
    lines = owed.get(obligations.lines().id)
    if lines and not results.coverage:
        reason = "No line was traced, since none of the code is Python of your own."
        yield lines.ended("not checked", reason if lines.required else "")

    if change and not change.statements:
        if changed_lines := owed.get(obligations.changed_lines().id):
            yield changed_lines.ended("not checked")
        if change.coverage_required and change.files:
            reason = "no changed line is Python that runs"
            yield obligations.unused_option("--require-coverage", reason)

    # If a comparison is made after all, its outcome replaces the one that is given here.
    if comparison := owed.get(obligations.comparison().id):
        if change and len(change.new) == len(plan.algorithms):
            # Every algorithm is new, so there is nothing to compare with, and that is no gap.
            yield replace(comparison, required=False).ended("not checked")
        else:
            reason = "Nothing was compared: no case ran on both sides."
            yield comparison.ended("not checked", reason)

    # Any run that was made on both sides replaces this outcome too.
    if answers := owed.get(obligations.answers().id):
        yield answers.ended("not checked")

    if change:
        timed = {timing.algorithm for timing in change.timings}
        for algorithm in plan.algorithms:
            if algorithm.name not in timed:
                yield _untimed(owed[obligations.timing(algorithm.name).id], plan, results)


def _untimed(timing: Obligation, plan: Plan, results: Results) -> Obligation:
    """End the obligation to time an algorithm against its older code, with the reason."""
    assert results.change is not None
    has_failed = any(
        record.status == "failed" and record.algorithm == timing.algorithm
        for record in results.records
    )
    if has_failed or results.change.uncompared or timing.algorithm in results.change.new:
        return replace(timing, required=False).ended("not checked")  # The verdict says why already.
    if not plan.timing.threshold:
        reason = f"{_NOT_TIMED}, since --time-threshold is off."
    elif not plan.timing.has_graphs:
        reason = f"{_NOT_TIMED}, since the options leave no large graph."
    else:
        reason = f"{_NOT_TIMED} for {timing.algorithm}, since no graph ran on both sides."
    return timing.ended("not checked", reason)

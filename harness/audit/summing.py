"""Sum an audit's history up into its results. Nothing else adds to them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from harness.audit.follow_ups.repeating import repeat_id
from harness.audit.follow_ups.shrinking import Replay
from harness.audit.history import History
from harness.audit.lines import line_coverage
from harness.audit.older_side import OlderSide
from harness.audit.phases import Phase
from harness.audit.plan import Plan
from harness.checks.claims import Algorithm
from harness.gate import obligations
from harness.gate.comparison import Comparison, compare
from harness.gate.ledger import of_a_comparison
from harness.records import AlgorithmInfo, Failure, Obligation, Results
from harness.storage.events import Measured, Repeated, Replayed, Shrunk, Side, Timed

#: The name of the phase after which the lines that never ran are known.
TRACING = "tracing"
_NOT_TIMED = "Time and memory were not compared"


def varying_candidates(plan: Plan, history: History, side: Side) -> list[str]:
    """Name the candidates that have given different answers to one graph."""
    repeats = {
        a.name: history.result_of(repeat_id(a.name, side), Repeated) for a in plan.algorithms
    }
    return [name for name, repeated in repeats.items() if repeated and repeated.varies]


def bare_results(
    plan: Plan, history: History, side: Side = "new", before_round: float = math.inf
) -> Results:
    """Return one side's records in the order of the plan, which is all that a comparison needs."""
    records, names = history.records(side, before_round), plan.case_names
    varying = varying_candidates(plan, history, side)

    def info(algorithm: Algorithm) -> AlgorithmInfo:
        return replace(
            algorithm.info(), randomized=algorithm.randomized or algorithm.name in varying
        )

    return Results(
        plan.suite,
        plan.seed,
        plan.setup.oracle,
        complete=False,
        planned=len(names),
        algorithms={algorithm.name: info(algorithm) for algorithm in plan.algorithms},
        records=[records[name] for name in names if name in records],
        source_digest=plan.setup.source,
        scope=plan.scope,
    )


def older_results(
    plan: Plan, older: OlderSide, history: History, before_round: float = math.inf
) -> Results | None:
    """Return the results of the older code, or None if it has run no case that can be compared."""
    results, shared = bare_results(plan, history, "old", before_round), older.algorithms
    if not shared or all(record.stage == "search" for record in results.records):
        return None
    algorithms = {one.name: results.algorithms[one.name] for one in shared}
    return replace(results, complete=True, planned=len(results.records), algorithms=algorithms)


def results_of(plan: Plan, history: History, phases: Sequence[Phase], is_over: bool) -> Results:
    """Return the results after the ``phases`` so far, which are all if the audit ``is_over``."""
    unfinished = [phase for phase in phases if not phase.has_ended(history)]
    was_traced = is_over and any(p.name == TRACING and p.has_ended(history) for p in phases)
    results = replace(
        bare_results(plan, history),
        complete=is_over and not unfinished,
        failures=list(_failures(history, phases)),
        growth=tuple(g for p in phases for m in p.found(history, Measured) for g in m.growth),
        change=plan.against.change if plan.against else None,
    )
    # The planned cases are obligations themselves.
    settled = [obligations.phase(phase.name) for phase in unfinished if not phase.is_planned]
    settled += _fallbacks(plan, history)
    if was_traced and (coverage := line_coverage(plan, history)).statements:
        results = replace(results, coverage=coverage)
    if plan.against and is_over:
        change = OlderSide(plan, plan.against, history).described(was_traced)
        timings = (t for p in phases for timed in p.found(history, Timed) for t in timed.timings)
        change = replace(change, timings=tuple(timings), time_threshold=plan.timing.threshold)
        results = replace(results, change=change)
    owed = plan.owed() | {obligation.id: obligation for obligation in settled}
    if results.complete:
        owed |= {excused.id: excused for excused in _excused(owed, plan, results)}
    return replace(results, owed=tuple(owed.values()))


def comparison_of(plan: Plan, history: History, results: Results) -> Comparison | None:
    """Compare with the baseline or the older code. Raises ``UsageError`` if they share no case."""
    old = plan.baseline
    if plan.against:
        old = older_results(plan, OlderSide(plan, plan.against, history), history)
    if old is None:
        return None
    comparison, change = compare(old, results), results.change
    if change and change.timings:
        return replace(comparison, timings=change.timings, paired_threshold=change.time_threshold)
    return comparison


def with_comparison(results: Results, comparison: Comparison) -> Results:
    """Store a comparison's outcome, so that the saved results give the same verdict without it."""
    settled = of_a_comparison(comparison, results)
    owed = (settled if one.id == settled.id else one for one in results.owed)
    return replace(results, owed=tuple(owed))


def _failures(history: History, phases: Sequence[Phase]) -> Iterator[Failure]:
    for shrunk in (one for phase in phases for one in phase.found(history, Shrunk)):
        for failure in shrunk.failures:
            replayed = history.result_of(Replay.of(failure).id, Replayed)
            yield replace(failure, also_at_ref=replayed.fails_too) if replayed else failure


def _fallbacks(plan: Plan, history: History) -> Iterator[Obligation]:
    yield from map(obligations.fallback, sorted(history.fallbacks))
    subjects: dict[Side, str] = {"new": "", "old": "The older code of "}
    for side, whose in subjects.items():
        for name in varying_candidates(plan, history, side):
            varies = f"{whose}{name} gave different answers to the same graph"
            yield obligations.fallback(f"{varies}, so it is treated as randomized.")


def _excused(owed: dict[str, Obligation], plan: Plan, results: Results) -> Iterator[Obligation]:
    """Say why no evidence could come for some obligations, though every task has ended."""
    change = results.change
    if (lines := owed.get(obligations.lines().id)) and not results.coverage:
        unknown = "No line was traced, since none of the code is Python of your own."
        yield lines.ended("not checked", unknown if lines.required else "")
    if (lines := owed.get(obligations.changed_lines().id)) and change and not change.statements:
        yield lines.ended("not checked")
    if change and change.coverage_required and change.files and not change.statements:
        yield obligations.unused_option("--require-coverage", "no changed line is Python that runs")
    if compared := owed.get(obligations.comparison().id):
        # Code that the older side lacks is no gap: there is nothing to compare it with.
        if change and len(change.new) == len(plan.algorithms):
            yield replace(compared, required=False).ended("not checked")
        else:
            yield compared.ended("not checked", "Nothing was compared: no case ran on both sides.")
    for algorithm in plan.algorithms if change else ():
        timing = owed[obligations.timing(algorithm.name).id]
        if change and all(one.algorithm != algorithm.name for one in change.timings):
            yield _untimed(timing, plan, results)


def _untimed(timing: Obligation, plan: Plan, results: Results) -> Obligation:
    assert results.change is not None
    has_failed = any(
        r.status == "failed" and r.algorithm == timing.algorithm for r in results.records
    )
    if has_failed or results.change.uncompared or timing.algorithm in results.change.new:
        return replace(timing, required=False).ended("not checked")  # The verdict says why already.
    if not plan.timing.threshold:
        return timing.ended("not checked", f"{_NOT_TIMED}, since --time-threshold is off.")
    if not plan.timing.has_graphs:
        return timing.ended("not checked", f"{_NOT_TIMED}, since the options leave no large graph.")
    why = f"{_NOT_TIMED} for {timing.algorithm}, since no graph ran on both sides."
    return timing.ended("not checked", why)

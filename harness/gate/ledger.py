"""The ledger: everything that an audit owed, each with exactly one outcome.

The plan lists the obligations, and the evidence settles them by id. One for which no evidence came
stays unfinished, so a lost task cannot turn into a pass. Evidence that nothing asked for still
counts, which is also how results from before version 6 are read: they list no obligations.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from harness.gate import obligations
from harness.gate.comparison import Comparison
from harness.gate.comparison_sentences import regressions, timing_sentences, what_compared
from harness.gate.outcomes import (
    by_algorithm,
    faults_of,
    grouped,
    is_tested,
    is_whole,
    outcome_of,
    ran,
    skip_kind_of,
    summed_differences,
)
from harness.records import (
    UNDECIDED_SIZE,
    UNDECIDED_WORK,
    Growth,
    Obligation,
    Record,
    Results,
    Standing,
    Timing,
)
from harness.wording import counted, listing

# Of two pieces of evidence on one obligation, that with the earlier of these outcomes decides.
_WORST_FIRST = ("broken", "not checked", "undecided", "held")
_UNDECIDED_MEANS = {"size": UNDECIDED_SIZE, "work": UNDECIDED_WORK}
_UNTESTED = {
    "not run": "no case was planned",
    "skipped": "every case was skipped",
    "vacuous": "no answer could have been wrong, as in a graph without cycles",
}


def ledger(results: Results, comparison: Comparison | None = None) -> list[Obligation]:
    """Return every obligation with its outcome. A ``comparison`` replaces any stored one."""
    evidence = list(_evidence(results, comparison))
    if results.owed:
        shown = grouped(evidence, lambda entry: entry.id)
        entries = [_settled(owed, shown.pop(owed.id, [])) for owed in results.owed]
        entries += [_settled(unasked[0], unasked) for unasked in shown.values()]
    else:
        entries = evidence
    if not is_whole(results) and not any(entry.gap == "unfinished" for entry in entries):
        entries.append(obligations.phase("the rest of the audit"))
    return entries


def _settled(owed: Obligation, evidence: list[Obligation]) -> Obligation:
    if not evidence:
        return owed
    worst = min(evidence, key=lambda entry: _WORST_FIRST.index(entry.outcome))
    return replace(worst, required=True) if owed.required else worst


def _evidence(results: Results, comparison: Comparison | None) -> Iterator[Obligation]:
    yield from map(_of_a_case, results.records)
    if len(results.records) >= results.planned:
        yield from _of_claims(results)
    is_unchanged = results.change and not results.change.files
    if is_whole(results) and not ran(results.records) and not is_unchanged:
        yield obligations.phase("the cases").ended("broken", "No case ran.")
    if results.failures and not any(record.status == "failed" for record in results.records):
        saved = f"The run saved {counted(len(results.failures), 'failure')}."
        yield obligations.phase("shrinking").ended("broken", saved)
    yield from _of_growth(results.growth)
    yield from _of_lines(results)
    change = results.change
    timings = (comparison.timings if comparison else ()) or (change.timings if change else ())
    for name, own in grouped(timings, lambda timing: timing.algorithm).items():
        yield _of_timings(name, own)
    yield from _of_answers(results)
    if change and change.uncompared:
        yield obligations.comparison().ended("not checked", change.uncompared)
    elif comparison:
        yield of_a_comparison(comparison, results)


def _of_a_case(record: Record) -> Obligation:
    case = obligations.case(record.case, record.stage, record.algorithm)
    if record.status == "failed":
        return case.ended("broken", ", ".join(dict.fromkeys(f.kind for f in faults_of(record))))
    if record.status == "skipped":
        return case.ended("not checked", record.skip_reason, skip_kind_of(record))
    if record.skip_kind:  # A search was cut short.
        return case.ended("undecided", record.skip_reason, record.skip_kind)
    if not is_tested(record):
        return case.ended("undecided", "vacuous: no answer could have been wrong")
    return case.ended("held")


def _of_claims(results: Results) -> Iterator[Obligation]:
    """Say of each algorithm's claims whether its cases, taken together, really tested them."""
    named = results.scope.algorithms if results.scope else []
    stated = {owed.id for owed in results.owed if owed.kind == "claim"}
    states = {name: outcome_of(records) for name, records in by_algorithm(results).items()}
    for name, records in by_algorithm(results).items():
        state = states[name]
        # An algorithm that was not asked for by name may have all its cases skipped.
        main = obligations.claim(obligations.MAIN_CLAIM, name, state != "skipped" or name in named)
        if state in _UNTESTED:
            alike = listing([other for other in states if states[other] == state], 4)
            yield main.ended("not checked", f"Nothing was shown of {alike}: {_UNTESTED[state]}.")
        else:
            yield main.ended(_standing_of(records, "stretch", "coverage"))
        for claim, undecided in _UNDECIDED_MEANS.items():
            bound = obligations.claim(claim, name)
            if any(f.kind == undecided for record in records for f in record.findings):
                yield bound.ended("undecided", f"Undecided: the expected {claim} of {name}.")
            elif bound.id in stated:
                yield _of_a_stated_bound(bound, claim, records)


def _standing_of(records: list[Record], *claims: str) -> Standing:
    seen = {record.checks.get(claim) for record in ran(records) for claim in claims}
    if "failed" in seen:
        return "broken"
    if "passed" in seen:
        return "held"
    return "undecided" if seen & {"vacuous"} else "not checked"


def _of_a_stated_bound(bound: Obligation, claim: str, records: list[Record]) -> Obligation:
    subject, standing = f"The {claim} bound of {bound.algorithm}", _standing_of(records, claim)
    if standing == "undecided":
        return bound.ended(standing, f"{subject} could not have failed on these graphs.")
    if standing == "not checked" and not any(record.status == "failed" for record in records):
        return bound.ended(standing, f"{subject} was not checked in any case.")
    return bound.ended(standing)


def _of_growth(growth: tuple[Growth, ...]) -> Iterator[Obligation]:
    for (name, resource), shapes in grouped(growth, lambda g: (g.algorithm, g.resource)).items():
        owed, bound = obligations.growth(resource, name), shapes[0].bound
        subject, tally = f"{resource} of {name}", Counter(shape.outcome for shape in shapes)
        if not bound:
            yield owed.ended("undecided", f"The {subject} runs away on {shapes[0].graph}.")
        elif tally["failed"]:
            where = next(shape.graph for shape in shapes if shape.outcome == "failed")
            yield owed.ended("broken", f"The {subject} grows faster than {bound}, on {where}.")
        elif tally["passed"]:
            others = len(shapes) - tally["passed"]
            rest = f", and is undecided on {others}" if others else ""
            held = f"The {subject} grows within {bound} on {counted(tally['passed'], 'shape')}"
            yield owed.ended("held", f"{held}{rest}.")
        elif tally["unmeasured"] == len(shapes):
            unchecked = f"The {subject} was not held to {bound}."
            yield owed.ended("not checked", f"{unchecked} {shapes[0].remark}")
        else:
            doubt = f"Undecided at these sizes: whether the {subject} is within {bound}."
            yield owed.ended("undecided", doubt)


def _of_lines(results: Results) -> Iterator[Obligation]:
    if (change := results.change) and change.statements:
        told = _lines_sentence(change.statements, len(change.unexecuted), "changed line")
        standing = _lines_standing(bool(change.unexecuted), change.coverage_required)
        yield obligations.changed_lines().ended(standing, f"{told}.")
    if lines := results.coverage:
        told = _lines_sentence(lines.statements, len(lines.unexecuted), "line")
        told += " in the cases that could be traced" if lines.partial else ""
        standing = _lines_standing(bool(lines.unexecuted), lines.required)
        yield obligations.lines().ended(standing, f"{told}.")


def _lines_sentence(count: int, unexecuted: int, noun: str) -> str:
    if unexecuted:
        return f"{unexecuted:,} of {counted(count, noun)} never ran"
    return f"Every {noun} ran ({count:,})"


def _lines_standing(some_never_ran: bool, all_must_run: bool) -> Standing:
    if not some_never_ran:
        return "held"
    return "broken" if all_must_run else "undecided"


def _of_answers(results: Results) -> Iterator[Obligation]:
    summed = {name: summed_differences(own) for name, own in by_algorithm(results).items()}
    compared = {name: one for name, one in summed.items() if one and one.compared}
    changed = [
        f"{one.differing:,} of {counted(one.compared, 'run')} of {name}"
        for name, one in compared.items()
        if one.differing
    ]
    if changed:
        yield obligations.answers().ended("held", f"The answer changed in {listing(changed, 4)}.")
    elif compared:
        runs = counted(sum(one.compared for one in compared.values()), "run")
        yield obligations.answers().ended("held", f"No answer changed in {runs}.")


def _of_timings(algorithm: str, timings: list[Timing]) -> Obligation:
    outcomes = {timing.outcome for timing in timings}
    standing: Standing = "undecided" if "undecided" in outcomes else "held"
    standing = "broken" if "regressed" in outcomes else standing
    return obligations.timing(algorithm).ended(standing, " ".join(timing_sentences(timings)))


def of_a_comparison(comparison: Comparison, results: Results) -> Obligation:
    """Settle the comparison of the cases. Its paired timings are obligations of their own."""
    owed, cases = obligations.comparison(), replace(comparison, timings=())
    if cases.worse:
        return owed.ended("broken", " ".join(regressions(cases)))
    if not cases.new_complete:
        return owed
    sentences = what_compared(cases)
    unmatched = [name for name in results.algorithms if name not in cases.shared]
    lacking = results.change.new if results.change else cases.new_algorithms
    if passed_over := [name for name in unmatched if name not in lacking]:
        sentences.append(f"No case of {listing(passed_over, 4)} ran on both sides.")
        return owed.ended("not checked", " ".join(sentences))
    if lacking and not results.change:
        sentences.append(f"Not compared, since the baseline lacks it: {listing(lacking, 4)}.")
    is_decided = cases.compared and not cases.undecided
    return owed.ended("held" if is_decided else "undecided", " ".join(sentences))


def algorithm_outcomes(results: Results) -> dict[str, str]:
    """Sum up each algorithm in a word or two, by its cases and its other claims."""
    own = grouped(ledger(results), lambda entry: entry.algorithm)
    outcomes = {}
    for name, records in by_algorithm(results).items():
        outcome = outcome_of(records)
        claims = [entry for entry in own.get(name, []) if entry.kind in ("claim", "growth")]
        if not outcome.startswith("FAIL") and any(e.outcome == "broken" for e in claims):
            outcome = "FAIL"
        elif outcome == "pass" and any(e.required and e.outcome == "not checked" for e in claims):
            outcome = "inconclusive"
        outcomes[name] = outcome
    return outcomes

"""Write the sentences that qualify a PASS: what was checked, up to which size, and what was not.

A slow algorithm passes an audit even if the larger graphs had to be skipped, and a check may be
*vacuous*, which means that no answer could have failed it. A bare PASS would overstate such a
result. So the verdict adds these sentences, which it takes from the audit's records and from its
ledger, the list of all that it set out to check.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from harness.gate.obligations import CASE_KINDS
from harness.gate.outcomes import by_algorithm, family_sizes, grouped, outcomes, ran
from harness.records import Gap, Obligation, Results
from harness.wording import counted, listing

# These are the causes for leaving out a case, in the order in which they are listed.
_LEFT_OUT: dict[Gap, str] = {
    "time": "for time",
    "memory": "for memory",
    "assumptions": "by the assumptions",
    "size": "by an algorithm's limit on size",
}
_SMOKE_TEST = (
    "This is only a smoke test: --suite quick adds large graphs, more families, a longer search, "
    "and timing against older code."
)


def extent(entries: Sequence[Obligation], results: Results) -> Iterator[str]:
    """Yield the sentences that say what a pass shows, and what it does not."""
    cases = [entry for entry in entries if entry.kind in CASE_KINDS.values()]
    checks = outcomes(ran(results.records))
    checked = counted(sum(case.outcome != "not checked" for case in cases), "case")
    passed = counted(checks["passed"], "check")
    yield f"{checked}, no violation: {passed} passed, {checks['vacuous']:,} vacuous."
    yield _sizes_sentence(results)
    yield _left_out_sentence(cases)
    if results.suite == "smoke":
        yield _SMOKE_TEST
    cut_searches = [case for case in cases if case.kind == "search" and case.gap]
    for name, cut in grouped(cut_searches, lambda case: case.algorithm).items():
        yield _cut_search_sentence(name, cut, results)


def _sizes_sentence(results: Results) -> str:
    """State the size that every family of large graphs reached, and only then the largest size."""
    reached = [
        (algorithm, family, n)
        for algorithm, records in by_algorithm(results).items()
        for family, n in family_sizes(records).items()
    ]
    if not reached:
        largest = max((record.n for record in ran(results.records)), default=0)
        return f"The largest graph had {counted(largest, 'vertex', 'vertices')}."
    least = min(n for _, _, n in reached)
    most = max(n for _, _, n in reached)

    algorithms = {algorithm for algorithm, _, _ in reached}
    lowest = list(dict.fromkeys(algorithm for algorithm, _, n in reached if n == least))
    whose = ""
    if len(lowest) < len(algorithms):
        whose = f" (for {listing(lowest, 2)}; more for the others)"
    if least:
        lead = f"Every family of large graphs ran on up to {least:,} vertices{whose}"
    else:
        never_ran = sorted({family for _, family, n in reached if n == 0})
        lead = f"No large graph of {listing(never_ran, 2)} ran{whose}"
    if most == least:
        return f"{lead}."

    families = {family for _, family, _ in reached}
    tallest = {family for _, family, n in reached if n == most}
    return f"{lead}, and {len(tallest)} of the {len(families)} families reached {most:,}."


def _left_out_sentence(cases: Sequence[Obligation]) -> str:
    gaps = Counter(case.gap for case in cases if case.outcome == "not checked")
    if not gaps:
        return "No case was left out."
    counts = {cause: gaps[gap] for gap, cause in _LEFT_OUT.items()}
    counts["for other reasons"] = gaps.total() - sum(counts.values())
    causes = ", ".join(f"{count:,} {cause}" for cause, count in counts.items() if count)
    return f"Left out {gaps.total():,} of {counted(len(cases), 'case')}: {causes}."


def _cut_search_sentence(name: str, cut: Sequence[Obligation], results: Results) -> str:
    """Say how far an algorithm's random search got, given its batches that were ``cut`` short."""
    runs = sum(r.runs for r in results.records if r.algorithm == name and r.stage == "search")
    if not runs:
        return f"No search of {name} ran: {cut[0].reason}."
    return f"The search of {name} was cut short after {counted(runs, 'run')}, as it is slow."

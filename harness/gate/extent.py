"""How far a passing audit went: what held, up to which size, and what was left out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from harness.gate.obligations import CASE_KINDS
from harness.gate.outcomes import by_algorithm, family_sizes, grouped, outcomes, ran
from harness.records import Gap, Obligation, Results
from harness.wording import counted, listing

_LEFT_OUT: dict[Gap, str] = {
    "time": "for time",
    "memory": "for memory",
    "assumptions": "by the assumptions",
    "size": "by an algorithm's limit on size",
}


def extent(entries: Sequence[Obligation], results: Results) -> Iterator[str]:
    """Yield the sentences that say what a pass shows, and what it does not."""
    cases = [entry for entry in entries if entry.kind in CASE_KINDS.values()]
    checks = outcomes(ran(results.records))
    made = counted(sum(case.outcome != "not checked" for case in cases), "case")
    passed = counted(checks["passed"], "check")
    yield f"{made}, no violation: {passed} passed, {checks['vacuous']:,} vacuous."
    yield _sizes(results)
    yield _left_out(cases)
    searches = [case for case in cases if case.kind == "search" and case.gap]
    for name, cut in grouped(searches, lambda case: case.algorithm).items():
        yield _short_search(name, cut, results)


def _sizes(results: Results) -> str:
    """Give the size that every family of the ladders reached, and only then the largest."""
    sizes = {name: family_sizes(records) for name, records in by_algorithm(results).items()}
    least = {name: min(own.values()) for name, own in sizes.items() if own}
    if not least:
        largest = max((record.n for record in ran(results.records)), default=0)
        return f"The largest graph had {counted(largest, 'vertex', 'vertices')}."
    everywhere = min(least.values())
    lowest = [name for name in least if least[name] == everywhere]
    whose = f" (for {listing(lowest, 2)}; more for the others)" if len(lowest) < len(least) else ""
    top = max(max(own.values()) for own in sizes.values() if own)
    families = {family for own in sizes.values() for family in own}
    tallest = {family for own in sizes.values() for family in own if own[family] == top}
    if everywhere:
        lead = f"Every family of large graphs ran on up to {everywhere:,} vertices{whose}"
    else:
        idle = sorted({family for own in sizes.values() for family in own if not own[family]})
        lead = f"No large graph of {listing(idle, 2)} ran{whose}"
    if top == everywhere:
        return f"{lead}."
    return f"{lead}, and {len(tallest)} of the {len(families)} families reached {top:,}."


def _left_out(cases: Sequence[Obligation]) -> str:
    gaps = Counter(case.gap for case in cases if case.outcome == "not checked")
    if not gaps:
        return "No case was left out."
    counts = Counter[str]()
    for gap in sorted(gaps, key=lambda gap: [*_LEFT_OUT, gap].index(gap)):
        counts[_LEFT_OUT.get(gap, "for other reasons")] += gaps[gap]
    causes = ", ".join(f"{count:,} {cause}" for cause, count in counts.items())
    return f"Left out {gaps.total():,} of {counted(len(cases), 'case')}: {causes}."


def _short_search(name: str, cut: Sequence[Obligation], results: Results) -> str:
    runs = sum(r.runs for r in results.records if r.algorithm == name and r.stage == "search")
    if not runs:
        return f"No search of {name} ran: {cut[0].reason}."
    return f"The search of {name} was cut short after {counted(runs, 'run')}, as it is slow."

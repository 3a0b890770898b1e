"""Remarks on an audit's change and assumptions, and on how far it searched and climbed."""

from __future__ import annotations

import itertools
import shlex
from collections.abc import Iterator

from harness.gate.outcomes import by_algorithm, faults_of, grouped
from harness.gate.reach import largest_passed, shortfalls
from harness.plan.traits import LARGE, REMEDIES
from harness.records import Results, SourceLine
from harness.wording import counted, listing


def change_lines(results: Results) -> Iterator[tuple[str, str]]:
    if (change := results.change) and change.files:
        yield "against", f"{change.ref}, from its merge base {change.base[:10]}"
        yield "changed", listing(change.files)
        yield "audited", ", ".join(results.algorithms)
        if change.new:
            yield "new, so not compared", ", ".join(change.new)
        if change.borrowed:
            yield "ignored by git, so the same on both sides", listing(change.borrowed)
        if change.old_code and change.old_code == change.new_code:
            yield (
                "code",
                f"both sides ran the same code ({change.new_code}): none used the change",
            )
        elif change.old_code:
            yield (
                "code",
                f"the two sides ran different code: {change.old_code} and {change.new_code}",
            )


def unexecuted_lines(results: Results) -> Iterator[tuple[str, str]]:
    """Yield the changed lines that never ran, as ranges that each quote their first line."""
    return _runs_of(results.change.unexecuted if results.change else [])


def uncovered_lines(results: Results) -> Iterator[tuple[str, str]]:
    return _runs_of(results.coverage.unexecuted if results.coverage else [])


def _runs_of(lines: list[SourceLine]) -> Iterator[tuple[str, str]]:
    for _, run in itertools.groupby(enumerate(lines), lambda p: (p[1].file, p[1].number - p[0])):
        first, *rest = (line for _, line in run)
        yield f"{first.file}:{first.number}" + (f"-{rest[-1].number}" if rest else ""), first.text


def assumed(results: Results) -> Iterator[tuple[str, str]]:
    assuming = [name for name, info in results.algorithms.items() if info.assumptions]
    for words, names in grouped(
        assuming, lambda name: results.algorithms[name].assumptions
    ).items():
        yield listing(names, 3), ", ".join(words)


def suggested(results: Results) -> Iterator[tuple[str, str]]:
    """Suggest ``--assume`` flags for a candidate that fails only on graphs with certain traits."""
    for name, failures in grouped(results.failures, lambda failure: failure.algorithm).items():
        needs = [set(failure.finding.traits) for failure in failures]
        shared = [t for t in REMEDIES if all(t in need for need in needs)][:1]
        traits = shared or [t for t in REMEDIES if any(t in need for need in needs)]
        seen = (f for r in results.records if r.algorithm == name for f in faults_of(r))
        if failures[0].candidate and all(needs) and all(set(f.traits) & set(traits) for f in seen):
            smallest = (
                min(
                    failure.host.n - 1 if failure.host else failure.passes_at or failure.graph.n - 1
                    for failure in failures
                    if LARGE in failure.finding.traits
                )
                if LARGE in traits
                else 0
            )
            words = (f"n<={smallest}" if t == LARGE else REMEDIES[t] for t in traits)
            flags = " ".join(f"--assume {shlex.quote(word)}" for word in dict.fromkeys(words))
            yield (
                name,
                f"every failure is on a graph with {' or '.join(traits)}; if so, say {flags}",
            )


def reached(results: Results) -> Iterator[tuple[str, str]]:
    """Say how much was searched, and how large a graph each passing algorithm was right on."""
    remarks = {}
    for name, records in by_algorithm(results).items():
        parts = []
        if runs := sum(record.runs for record in records if record.stage == "search"):
            parts.append(f"searched in {counted(runs, 'run')}")
        if any(r.stage == "ladder" for r in records) and (largest := largest_passed(records)):
            parts.append(f"right on up to {largest:,} vertices")
            parts += [
                f"{s.family} only to {s.passed:,} (then {s.reason})" for s in shortfalls(records)
            ]
        if parts:
            remarks[name] = "; ".join(parts)
    for remark, names in grouped(remarks, remarks.__getitem__).items():
        yield ", ".join(names), remark

"""The remarks under the table of algorithms: how an audit ran, and what a pass does not show."""

from __future__ import annotations

import itertools
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from harness.checks.traits import LARGE, REMEDIES
from harness.forms.choosing import FOR_COMMANDS, FOR_FUNCTIONS
from harness.gate.outcomes import (
    by_algorithm,
    by_variant,
    family_sizes,
    faults_of,
    grouped,
    info_of,
    largest_passed,
    ran,
    shortfalls,
    summed_differences,
)
from harness.records import (
    WARNING_KINDS,
    AlgorithmInfo,
    Failure,
    Results,
    SourceLine,
    describe_params,
)
from harness.report.content.tables import IN_EXPECTATION, branch_totals
from harness.report.content.timing import growth_lines, profile_commands
from harness.wording import counted, duration, exact, listing, shorten

MOST_LINES = 20
_MOST_DIFFERENCES = 4
_STUMBLES = ("compile-error", "crash", "exception", "malformed")


@dataclass(frozen=True)
class Note:
    """A heading over (subject, remark) lines, and the commands that profile what they tell."""

    title: str
    lines: list[tuple[str, str]]
    commands: Sequence[str] = ()


def notes(results: Results, *, brief: bool = False) -> list[Note]:
    """Return the non-empty notes, each of bounded length. The ``brief`` ones are those that weaken
    the verdict or help with a failure, and that the verdict does not say itself."""
    vacuous = _vacuous(results, only_everywhere=brief)
    sections = {
        "The change": change_lines(results),
        "Changed lines that no case executed": unexecuted_lines(results),
        "Lines that no case executed": uncovered_lines(results),
        "Assumed of every graph": assumed(results),
        "Perhaps it takes another form": _form_hints(results),
        "Perhaps not meant to take such graphs": suggested(results),
        "Claims that could not have failed (vacuous, not counted as passed)": vacuous,
        "Branches that never ran": _idle_branches(results),
        "Skipped cases": _skips(results),
        "Warnings": _warnings(results),
    }
    if not brief:
        sections["Beyond the fixed cases"] = reached(results)
        excesses = _sensitivities(results)
        sections["The least excess over a size bound that would have failed"] = excesses
    found = [Note(title, abridged(list(lines))) for title, lines in sections.items()]
    growth = list(growth_lines(results.growth))
    found.insert(0, Note("Grows too fast", abridged(growth), profile_commands(results.growth)))
    found += list(_differences(results))[:_MOST_DIFFERENCES]
    return [note for note in found if note.lines]


def abridged(lines: list[tuple[str, str]]) -> list[tuple[str, str]]:
    shown = [(shorten(subject, 160), shorten(text, 400)) for subject, text in lines[:MOST_LINES]]
    if len(lines) > MOST_LINES:
        shown.append(("others", f"{len(lines) - MOST_LINES:,} more"))
    return shown


def legend(results: Results) -> str:
    """Explain how to read the table of algorithms, and how exact its checks were."""
    sentences = ["Stretch and size are each from the case nearest its bound."]
    if any(r.size and info_of(results, r.algorithm).size_in_expectation for r in results.records):
        sentences.append(f"{IN_EXPECTATION}: a bound in expectation, beside the mean over seeds.")
    if inexact := [record.tolerance for record in results.records if record.tolerance]:
        sentences.append(
            f"Tolerance: relative, at most {max(inexact):.2g}, in {counted(len(inexact), 'case')}; "
            "0 (exact) in any other."
        )
    else:
        sentences.append("Tolerance: 0 (every check was exact).")
    return " ".join(sentences)


def provenance(results: Results) -> list[tuple[str, str]]:
    """Return what a reader needs in order to run the same audit again."""
    facts = [
        ("suite", results.suite),
        ("seed", str(results.seed)),
        ("oracle", results.oracle),
        ("time", duration(results.seconds)),
        ("commit", results.commit or ""),
        ("source digest", results.source_digest),
        *results.versions.items(),
    ]
    return [(name, value) for name, value in facts if value]


def change_lines(results: Results) -> Iterator[tuple[str, str]]:
    if (change := results.change) and change.files:
        yield "against", f"{change.ref}, from its merge base {change.base[:10]}"
        yield "changed", listing(change.files)
        yield "audited", ", ".join(results.algorithms)
        if change.new:
            yield "new, so not compared", ", ".join(change.new)
        if change.borrowed:
            yield "ignored by git, so the same on both sides", listing(change.borrowed)
        old, new = change.old_code, change.new_code
        if old and old == new:
            yield "code", f"both sides ran the same code ({new}): none used the change"
        elif old:
            yield "code", f"the two sides ran different code: {old} and {new}"


def unexecuted_lines(results: Results) -> Iterator[tuple[str, str]]:
    """Yield the changed lines that never ran, as ranges that each quote their first line."""
    return _runs_of(results.change.unexecuted if results.change else [])


def uncovered_lines(results: Results) -> Iterator[tuple[str, str]]:
    return _runs_of(results.coverage.unexecuted if results.coverage else [])


def _runs_of(lines: list[SourceLine]) -> Iterator[tuple[str, str]]:
    """Yield one entry for each run of adjacent lines, and for each function that no run entered."""

    def entry_of(numbered: tuple[int, SourceLine]) -> tuple[str, str | int]:
        place, line = numbered
        return line.file, line.function or line.number - place

    for _, run in itertools.groupby(enumerate(lines), entry_of):
        first, *rest = (line for _, line in run)
        where = f"{first.file}:{first.number}" + (f"-{rest[-1].number}" if rest else "")
        yield where, f"{first.function} was never entered" if first.function else first.text


def _differences(results: Results) -> Iterator[Note]:
    """Yield a note on the smallest graph on which each algorithm's answer has changed."""
    for name, records in by_algorithm(results).items():
        if (differences := summed_differences(records)) and (run := differences.smallest):
            size = counted(run.graph.n, "vertex", "vertices")
            edges = (f"{u} -> {v} ({exact(weight)})" for u, v, weight in run.graph.edges)
            lines = [
                ("algorithm", name),
                ("graph", f"{size}; edges, from edge 0: {listing(list(edges), 24) or 'none'}"),
                ("run", f"{describe_params(run.params)} seed={run.seed}".strip()),
                ("before", run.old),
                ("now", run.new),
            ]
            yield Note("The smallest graph on which an answer changed", abridged(lines))


def assumed(results: Results) -> Iterator[tuple[str, str]]:
    assuming = {n: _assumed_by(one) for n, one in results.algorithms.items() if one.assumptions}
    for words, names in grouped(assuming, assuming.__getitem__).items():
        yield listing(names, 3), words


def _assumed_by(info: AlgorithmInfo) -> str:
    implied = info.form.implied if info.form else ()
    parts = [", ".join(word for word in info.assumptions if word not in implied)]
    if info.form and implied:
        parts.append(f"{', '.join(implied)}, which its form ({info.form.takes}) implies")
    return "; ".join(filter(None, parts))


def _form_hints(results: Results) -> Iterator[tuple[str, str]]:
    """Say of a candidate that fails on the plainest graph how else it could be given one."""
    plain = (failure for failure in results.failures if failure.fails_on_plainest)
    for name, failures in grouped(plain, lambda failure: failure.algorithm).items():
        candidate = failures[0].candidate
        is_command, form = candidate and candidate.command, candidate and candidate.form
        usual, *others = FOR_COMMANDS if is_command else FOR_FUNCTIONS
        takes = form.takes if form else usual
        stumbled = any(f.finding.kind in _STUMBLES for f in failures)
        if not is_command and takes == usual and not stumbled:
            continue  # A Digraph passes for no other form, so code that read one wanted one.
        choices = ", ".join(choice for choice in (usual, *others) if choice != takes)
        yield (
            name,
            f"it fails on a plain triangle, given as {takes}, so that form may be wrong. "
            f"--takes has {choices}; see also --count-from 1 and --assume undirected",
        )


def suggested(results: Results) -> Iterator[tuple[str, str]]:
    """Suggest ``--assume`` flags for a candidate that fails only on graphs with certain traits."""
    for name, failures in grouped(results.failures, lambda failure: failure.algorithm).items():
        needs = [set(failure.finding.traits) for failure in failures]
        shared = [t for t in REMEDIES if all(t in need for need in needs)][:1]
        traits = shared or [t for t in REMEDIES if any(t in need for need in needs)]
        seen = (f for r in results.records if r.algorithm == name for f in faults_of(r))
        if failures[0].candidate and all(needs) and all(set(f.traits) & set(traits) for f in seen):
            passing = (_largest_passing(f) for f in failures if LARGE in f.finding.traits)
            words = (f"n<={min(passing)}" if t == LARGE else REMEDIES[t] for t in traits)
            flags = " ".join(f"--assume {shlex.quote(word)}" for word in dict.fromkeys(words))
            which = " or ".join(traits)
            yield name, f"every failure is on a graph with {which}; if so, say {flags}"


def _largest_passing(failure: Failure) -> int:
    return failure.host.n - 1 if failure.host else failure.passes_at or failure.graph.n - 1


def reached(results: Results) -> Iterator[tuple[str, str]]:
    """Say how much was searched, and how large a graph each passing algorithm was right on."""
    remarks = {}
    for name, records in by_algorithm(results).items():
        parts = []
        if runs := sum(record.runs for record in records if record.stage == "search"):
            parts.append(f"searched in {counted(runs, 'run')}")
        if any(r.stage == "ladder" for r in records) and (largest := largest_passed(records)):
            everywhere = min(family_sizes(records).values(), default=0)
            parts.append(f"right on up to {largest:,} vertices, and {everywhere:,} in every family")
            for family, passed, _, reason in shortfalls(records):
                parts.append(f"{family} only to {passed:,} (then {reason})")
        if parts:
            remarks[name] = "; ".join(parts)
    for remark, names in grouped(remarks, remarks.__getitem__).items():
        yield ", ".join(names), remark


def _vacuous(results: Results, only_everywhere: bool) -> Iterator[tuple[str, str]]:
    for name, records in by_algorithm(results).items():
        remarks = []
        for claim in dict.fromkeys(claim for record in records for claim in record.checks):
            variants = by_variant(r for r in records if claim in r.checks and r.stage != "search")
            idle = [
                variant or "the default parameters"
                for variant, members in variants.items()
                if all(record.checks[claim] == "vacuous" for record in members)
            ]
            everywhere = len(idle) == len(variants)
            if idle and (everywhere or not only_everywhere):
                remarks.append(claim if everywhere else f"{claim} for {listing(idle)}")
        if remarks:
            yield name, "; ".join(remarks)


def _sensitivities(results: Results) -> Iterator[tuple[str, str]]:
    for name, records in by_algorithm(results).items():
        fixed = (r for r in records if "size" in r.checks and r.stage == "fixed")
        expected, excesses = info_of(results, name).size_in_expectation, {}
        for variant, members in by_variant(fixed).items():
            shares = [r.least_excess for r in members if r.least_excess is not None]
            if shares:
                how = "in every run" if expected else "one too many"
                excesses[variant] = f"+{100 * min(shares):.2g}% ({how})"
            elif all(record.checks["size"] == "vacuous" for record in members):
                excesses[variant] = "none"
        if groups := grouped(excesses, excesses.__getitem__).items():
            remarks = (f"{share} at {listing(at)}" if any(at) else share for share, at in groups)
            yield name, "; ".join(remarks)


def _idle_branches(results: Results) -> Iterator[tuple[str, str]]:
    for name, records in by_algorithm(results).items():
        if idle := [branch for branch, total in branch_totals(ran(records)).items() if not total]:
            yield name, listing(idle, 12)


def _skips(results: Results) -> Iterator[tuple[str, str]]:
    skipped = (r for r in results.records if r.status == "skipped" and r.stage != "ladder")
    for (name, reason), records in grouped(skipped, lambda r: (r.algorithm, r.skip_reason)).items():
        graphs = listing(list(dict.fromkeys(record.graph for record in records)), 2)
        yield name, f"{counted(len(records), 'case')} ({graphs}): {reason or 'no reason given'}"


def _warnings(results: Results) -> Iterator[tuple[str, str]]:
    for name, records in by_algorithm(results).items():
        for kind in sorted(WARNING_KINDS):
            warned = [[f for f in record.findings if f.kind == kind] for record in records]
            if cases := [findings for findings in warned if findings]:
                yield name, f"{kind} in {counted(len(cases), 'case')}: {cases[0][0].message}"

"""A comparison as tables and notes, free of any output format."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from harness.gate.changes import MEASURES, Z_THRESHOLD, Change
from harness.gate.comparison import Comparison
from harness.gate.outcomes import faults_of, grouped
from harness.records import ORACLE_FAULT, Record
from harness.report.content.notes import MOST_LINES, Note, abridged
from harness.report.content.tables import Cell, NumberCell, Table, number
from harness.report.content.timing import by_change, profile_commands, timing_line
from harness.wording import ABSENT, counted, duration, figure, listing, percent

BRIEF_ROWS = 60
_FEWEST_ROWS_A_MEASURE = 6
_COLUMNS = (*(measure.name for measure in MEASURES), "time")
_TIMING_TITLES = {
    "regressed": "Slower or larger",
    "undecided": "Perhaps slower or larger",
    "improved": "Faster or smaller",
}
_RANK = {"regressed": 0, "moved": 0, "unproven": 1, "improved": 2}


def overview_table(comparison: Comparison) -> Table:
    """Tabulate each algorithm's change over all its shared cases."""
    overall = {(c.algorithm, c.measure): c.relative for c in comparison.changes if _is_overall(c)}
    worse = {record.algorithm for record in comparison.new_violations + comparison.newly_skipped}
    worse |= {loss.record.algorithm for loss in comparison.absences.lost}
    undecided = {change.algorithm for change in comparison.undecided}
    worse |= {change.algorithm for change in comparison.regressions}
    worse |= {timing.algorithm for timing in comparison.costlier}
    rows: list[tuple[Cell, ...]] = []
    for name, cases in comparison.shared.items():
        changes = [overall.get((name, measure)) for measure in _COLUMNS]
        cells = [NumberCell(change, percent(change)) for change in changes]
        word = "REGRESSED" if name in worse else "undecided" if name in undecided else "ok"
        rows.append((name, number(cases), *cells, word))
    return Table(("algorithm", "shared", *_COLUMNS, "verdict"), rows)


def change_table(comparison: Comparison, *, brief: bool = False) -> Table:
    """Tabulate the groups that moved past a threshold, regressions first.

    If ``brief``, the rows are shared out so that one algorithm cannot crowd out another.
    """
    notable = [change for change in comparison.changes if change.judgement != "steady"]
    notable.sort(key=lambda c: (_RANK[c.judgement], c.family is not None, -abs(c.relative)))
    groups = grouped(notable, lambda c: (c.algorithm, c.measure, _RANK[c.judgement]))
    room = max(_FEWEST_ROWS_A_MEASURE, BRIEF_ROWS // max(len(groups), 1))
    rows = []
    for (algorithm, measure, _), changes in groups.items():
        pooled = sorted((c for c in changes if c.family is None), key=lambda c: c.setting or "")
        families = [change for change in changes if change.family is not None]
        if brief:
            pooled = pooled[: room // 2] if families else pooled[:room]
            families = families[: room - len(pooled)]
        rows += [_change_row(change) for change in pooled + families]
        if hidden := len(changes) - len(pooled) - len(families):
            blanks = [NumberCell(None, "")] * 4
            rows.append((algorithm, f"and {hidden:,} more", measure, *blanks, ""))
    return Table(("algorithm", "family", "measure", "old", "new", "change", "z", "verdict"), rows)


def comparison_notes(comparison: Comparison) -> list[Note]:
    absences = comparison.absences
    sections: list[tuple[str, list[Record], Callable[[Record], str]]] = [
        ("New violations", comparison.new_violations, _violation),
        ("Ran in the baseline, skipped now", comparison.newly_skipped, lambda r: r.skip_reason),
        ("Fixed violations", comparison.fixed_violations, lambda _: ""),
        ("Violations already in the baseline", comparison.old_violations, _violation),
        ("Dropped or changed by a newer suite (not gated)", absences.retired, lambda _: ""),
    ]
    notes = [Note(title, _tally((r, why(r)) for r in records)) for title, records, why in sections]
    unmatched = [
        ("algorithms not asked for", absences.not_asked, "algorithm"),
        ("graphs left out on purpose", absences.left_out, "family"),
        ("new since the baseline", comparison.added, "family"),
    ]
    lines = [(what, _in_short(cases, field)) for what, cases, field in unmatched if cases]
    notes.insert(0, Note("Lost evidence", _tally(absences.lost)))
    notes.append(Note("Not compared", abridged(lines)))
    return [note for note in (*timing_notes(comparison), *notes) if note.lines]


def timing_notes(comparison: Comparison) -> list[Note]:
    notes = []
    for outcome, title in _TIMING_TITLES.items():
        chosen = by_change(one for one in comparison.timings if one.outcome == outcome)
        lines = abridged(list(map(timing_line, chosen)))
        notes += [Note(title, lines, profile_commands(chosen[:MOST_LINES]))] if chosen else []
    return notes


def comparison_legend(comparison: Comparison) -> str:
    gates = [f"{measure.name} +{measure.threshold:.0%}" for measure in MEASURES]
    if comparison.time_threshold is not None:
        gates.append(f"time {percent(comparison.time_threshold)}")
    sentences = [
        f"Thresholds: {', '.join(gates)};",
        f"if randomized, also z > {Z_THRESHOLD}, or every run far worse.",
    ]
    if ratio := comparison.paired_threshold:
        graphs = counted(len({timing.graph for timing in comparison.timings}), "graph")
        sentences.append(f"Time and memory are gated apart, at {ratio:g} times, on {graphs}.")
    elif comparison.time_threshold is None:
        sentences.append("Time is not gated.")
    judgements = {change.judgement for change in comparison.changes}
    if "moved" in judgements:
        sentences.append("Moved: past the threshold, within a larger group that regressed.")
    if "unproven" in judgements:
        sentences.append("Unproven: past the threshold, but other seeds could explain it.")
    if not comparison.old_complete:
        sentences.append("The baseline is incomplete.")
    return " ".join(sentences)


def comparison_blocks(
    comparison: Comparison,
    table: Callable[[Table], str],
    text: Callable[[str], str],
    note: Callable[[Note], str],
) -> list[str]:
    """Render a comparison's tables, legend and notes, by one format's function for each."""
    tables = [overview_table(comparison), change_table(comparison, brief=True)]
    blocks = [table(one) for one in tables if one.rows]
    return [*blocks, text(comparison_legend(comparison)), *map(note, comparison_notes(comparison))]


def _in_short(cases: list[Record], field: str) -> str:
    names = list(dict.fromkeys(getattr(record, field) for record in cases))
    return f"{counted(len(cases), 'case')} in {listing(names, 3)}"


def _is_overall(change: Change) -> bool:
    return change.family is None and change.setting is None


def _change_row(change: Change) -> tuple[Cell, ...]:
    where = "all" if change.family is None else change.family
    show = duration if change.measure == "time" else figure
    means = (NumberCell(mean, show(mean)) for mean in (change.old, change.new))
    relative = NumberCell(change.relative, percent(change.relative))
    z = NumberCell(change.z, ABSENT if change.z is None else f"{change.z:.1f}")
    where += f", {change.setting}" if change.setting else ""
    word = "REGRESSED" if change.judgement == "regressed" else change.judgement
    return change.algorithm, where, change.measure, *means, relative, z, word


def _violation(record: Record) -> str:
    kinds = {finding.kind for finding in faults_of(record)}
    return ", ".join(sorted("fault of the oracles" if k == ORACLE_FAULT else k for k in kinds))


def _tally(reasons: Iterable[tuple[Record, str]]) -> list[tuple[str, str]]:
    lines = []
    for (name, reason), members in grouped(reasons, lambda r: (r[0].algorithm, r[1])).items():
        families = listing(list(dict.fromkeys(record.family for record, _ in members)), 4)
        cases = f"{counted(len(members), 'case')} in {families}"
        lines.append((name, f"{cases}: {reason}" if reason else cases))
    return abridged(lines)

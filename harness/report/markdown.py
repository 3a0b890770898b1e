"""report.md, which always fits a pull-request comment."""

from __future__ import annotations

from html import escape

from harness.gate.comparison import Comparison
from harness.gate.outcomes import grouped
from harness.gate.verdict import AuditVerdict, comparison_verdict, verdict
from harness.records import Results
from harness.report.content.comparison_tables import comparison_blocks
from harness.report.content.faults import Fault, distinct_faults
from harness.report.content.notes import Note, legend, notes, provenance
from harness.report.content.tables import Table, algorithm_table, family_table
from harness.report.content.timing import order_table
from harness.report.escaping import markdown_block, markdown_text, plain
from harness.wording import shorten

MOST_CHARACTERS = 59_000
MOST_FAULTS = 10
_LONGEST_TABLE = 12_000
_LONGEST_CELL = 80
_LEFT_OUT = "Some parts are left out to keep this short: see report.html."


def markdown_report(results: Results, comparison: Comparison | None = None) -> str:
    faults = distinct_faults(results)
    run = "; ".join(f"{name} {value}" for name, value in provenance(results))
    blocks = [
        _heading("Roundtrip audit", verdict(results, comparison)),
        _table(algorithm_table(results)),
        markdown_text(legend(results)),
        *([_table(order_table(results.growth))] if results.growth else []),
        *(["### Against the baseline", *_comparison_blocks(comparison)] if comparison else []),
        *map(_fault, faults[:MOST_FAULTS]),
    ]
    if len(faults) > MOST_FAULTS:
        blocks.append(f"{len(faults) - MOST_FAULTS:,} more failures are in report.html.")
    blocks += [*map(_note, notes(results)), f"Run: {markdown_text(shorten(run, 1000))}."]
    return _within_limit(blocks + _breakdown(results))


def markdown_comparison(comparison: Comparison) -> str:
    """Render a comparison as Markdown, with the verdict first."""
    heading = _heading("Roundtrip comparison", comparison_verdict(comparison))
    return _within_limit([heading, *_comparison_blocks(comparison)])


def _within_limit(blocks: list[str]) -> str:
    """Join the blocks that fit, earlier first, and whole so that no fence or fold stays open."""
    kept, room = [], MOST_CHARACTERS - len(_LEFT_OUT)
    for block in blocks:
        if len(block) + 2 <= room:
            kept.append(block)
            room -= len(block) + 2
    return "\n\n".join(kept if len(kept) == len(blocks) else [*kept, _LEFT_OUT]) + "\n"


def _heading(title: str, conclusion: AuditVerdict) -> str:
    return f"## {title}: {conclusion.word}\n\n{markdown_text(shorten(conclusion.reason, 2000))}"


def _comparison_blocks(comparison: Comparison) -> list[str]:
    return comparison_blocks(comparison, _table, markdown_text, _note)


def _breakdown(results: Results) -> list[str]:
    table = family_table(results)
    folds = []
    for name, rows in grouped(table.rows, lambda row: str(row[0])).items():
        summary = escape(shorten(plain(name), _LONGEST_CELL))
        body = _table(Table(table.headers[1:], [row[1:] for row in rows]))
        title = f"<summary><code>{summary}</code> by family</summary>"
        folds.append(f"<details>{title}\n\n{body}\n\n</details>")
    return folds


def _table(table: Table) -> str:
    lines = [
        "| " + " | ".join(table.headers) + " |",
        "|" + "|".join("--:" if is_number else ":--" for is_number in table.numeric) + "|",
    ]
    room = _LONGEST_TABLE
    for shown, row in enumerate(table.rows):
        cells = (markdown_text(shorten(str(cell), _LONGEST_CELL)) for cell in row)
        line = "| " + " | ".join(cells) + " |"
        room -= len(line) + 1
        if room < 0:
            lines.append(f"\nAnd {len(table.rows) - shown:,} more rows.")
            break
        lines.append(line)
    return "\n".join(lines)


def _items(lines: list[tuple[str, str]]) -> str:
    escaped = ((markdown_text(subject.strip()), markdown_text(remark)) for subject, remark in lines)
    return "\n".join(f"- **{subject}**: {remark}" for subject, remark in escaped)


def _note(note: Note) -> str:
    commands = [markdown_block("\n".join(map(plain, note.commands)))] if note.commands else []
    return "\n\n".join([f"#### {note.title}", _items(note.lines), *commands])


def _fault(fault: Fault) -> str:
    parts = [f"### Failed: {markdown_text(fault.title)}", markdown_block(fault.message)]
    parts.append(_items(fault.facts()))
    if edges := fault.edges():
        parts.append(markdown_block("\n".join(map(plain, edges))))
    for heading, lines in fault.blocks():
        parts += [f"{heading.capitalize()}:", markdown_block("\n".join(map(plain, lines)))]
    parts += [markdown_block(plain(command)) for _, command in fault.commands()]
    return "\n\n".join(parts)

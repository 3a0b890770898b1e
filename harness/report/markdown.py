"""Render an audit, or its comparison with a baseline, as Markdown for a pull-request comment.

Code hosts refuse a comment that is too long, and an audit can have any number of cases and
failures. So a report is built as a list of blocks, with the verdict first and the details last, and
the blocks that do not fit in ``MOST_CHARACTERS`` are left out. report.html has everything.
"""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from harness.gate.comparison import Comparison
from harness.gate.outcomes import grouped
from harness.gate.verdict import AuditVerdict, comparison_verdict, verdict
from harness.records import Results
from harness.report.content.comparison_tables import comparison_blocks
from harness.report.content.faults import Fault, distinct_faults
from harness.report.content.notes import Note, legend, notes, provenance
from harness.report.content.tables import Table, algorithm_table, family_table
from harness.report.content.timing import measured_growth_table
from harness.report.escaping import markdown_block, markdown_text, plain
from harness.wording import shorten

MOST_CHARACTERS = 59_000
MOST_FAULTS = 10
_LONGEST_TABLE = 12_000
_LONGEST_CELL = 80
_LONGEST_REASON = 2000
_LONGEST_PROVENANCE = 1000
_LEFT_OUT = "Some parts are left out to keep this short: see report.html."


def markdown_report(results: Results, comparison: Comparison | None = None) -> str:
    """Render report.md."""
    blocks = [
        _heading("Roundtrip audit", verdict(results, comparison)),
        _table(algorithm_table(results)),
        markdown_text(legend(results)),
    ]
    if results.growth:
        blocks.append(_table(measured_growth_table(results.growth)))
    if comparison:
        blocks += ["### Against the baseline", *_comparison_blocks(comparison)]
    faults = distinct_faults(results)
    blocks += [_fault(fault) for fault in faults[:MOST_FAULTS]]
    if len(faults) > MOST_FAULTS:
        blocks.append(f"{len(faults) - MOST_FAULTS:,} more failures are in report.html.")
    blocks += [_note(note) for note in notes(results)]
    facts = "; ".join(f"{name} {value}" for name, value in provenance(results))
    blocks.append(f"Run: {markdown_text(shorten(facts, _LONGEST_PROVENANCE))}.")
    blocks += _collapsed_family_tables(results)
    return _join_within_limit(blocks)


def markdown_comparison(comparison: Comparison) -> str:
    """Render a comparison as Markdown, with the verdict first."""
    heading = _heading("Roundtrip comparison", comparison_verdict(comparison))
    return _join_within_limit([heading, *_comparison_blocks(comparison)])


def _join_within_limit(blocks: list[str]) -> str:
    """Join the blocks that fit, preferring the earlier ones.

    A block is kept or dropped whole, since a cut could leave a code fence or a <details> open.
    """
    separator = "\n\n"
    kept = []
    room = MOST_CHARACTERS - len(_LEFT_OUT)
    for block in blocks:
        needed = len(block) + len(separator)
        if needed <= room:
            kept.append(block)
            room -= needed
    if len(kept) < len(blocks):
        kept.append(_LEFT_OUT)
    return separator.join(kept) + "\n"


def _heading(title: str, conclusion: AuditVerdict) -> str:
    reason = markdown_text(shorten(conclusion.reason, _LONGEST_REASON))
    return f"## {title}: {conclusion.word}\n\n{reason}"


def _comparison_blocks(comparison: Comparison) -> list[str]:
    return comparison_blocks(comparison, _table, markdown_text, _note)


def _collapsed_family_tables(results: Results) -> list[str]:
    """Return a <details> element for each algorithm, with its results by family of graphs."""
    table = family_table(results)
    blocks = []
    # The first column names the algorithm, which moves into the element's summary.
    for name, rows in grouped(table.rows, lambda row: str(row[0])).items():
        shown_name = escape(shorten(plain(name), _LONGEST_CELL))
        summary = f"<summary><code>{shown_name}</code> by family</summary>"
        body = _table(Table(table.headers[1:], [row[1:] for row in rows]))
        blocks.append(f"<details>{summary}\n\n{body}\n\n</details>")
    return blocks


def _table(table: Table) -> str:
    """Format a table, with only as many rows as fit in ``_LONGEST_TABLE`` characters."""
    lines = [
        "| " + " | ".join(table.headers) + " |",
        "|" + "|".join("--:" if is_number else ":--" for is_number in table.numeric) + "|",
    ]
    room = _LONGEST_TABLE
    for rows_shown, row in enumerate(table.rows):
        cells = (markdown_text(shorten(str(cell), _LONGEST_CELL)) for cell in row)
        line = "| " + " | ".join(cells) + " |"
        room -= len(line) + 1
        if room < 0:
            lines.append(f"\nAnd {len(table.rows) - rows_shown:,} more rows.")
            break
        lines.append(line)
    return "\n".join(lines)


def _bullet_list(lines: list[tuple[str, str]]) -> str:
    return "\n".join(
        f"- **{markdown_text(subject.strip())}**: {markdown_text(remark)}"
        for subject, remark in lines
    )


def _code_block(lines: Iterable[str]) -> str:
    return markdown_block("\n".join(map(plain, lines)))


def _note(note: Note) -> str:
    parts = [f"#### {note.title}", _bullet_list(note.lines)]
    if note.commands:
        parts.append(_code_block(note.commands))
    return "\n\n".join(parts)


def _fault(fault: Fault) -> str:
    parts = [
        f"### Failed: {markdown_text(fault.title)}",
        markdown_block(fault.message),
        _bullet_list(fault.facts()),
    ]
    if edges := fault.edges():
        parts.append(_code_block(edges))
    for heading, lines in fault.blocks():
        parts += [f"{heading.capitalize()}:", _code_block(lines)]
    parts += [_code_block([command]) for _, command in fault.commands()]
    return "\n\n".join(parts)

"""Reports for a terminal of 100 columns."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Sequence
from functools import partial

from tabulate import tabulate

from harness.gate.comparison import Comparison
from harness.gate.outcomes import grouped
from harness.gate.verdict import comparison_verdict, verdict
from harness.records import Growth, Results
from harness.report.content.comparison_tables import comparison_blocks, timing_notes
from harness.report.content.faults import Fault, distinct_faults
from harness.report.content.notes import Note, legend, notes
from harness.report.content.tables import Table, algorithm_table
from harness.report.content.timing import order_table
from harness.report.escaping import display_width, plain
from harness.wording import shorten

WIDTH = 100
MOST_FAULTS = 20
_LONGEST_CELL, _LONGEST_GRAPH = 120, 30
_FLAG_AND_VALUE = re.compile(r"--assume \S+")
_GLUE = "\x01"  # plain text holds no control character


def terminal_report(
    results: Results, comparison: Comparison | None = None, *, verbose: bool = True
) -> str:
    """Render the table of algorithms, the notes, the failures, any comparison and the verdict.

    Unless it is ``verbose``, it has only what weakens or explains the verdict.
    """
    wrap = partial(_wrap, whole=list(results.algorithms))
    if results.change and not results.algorithms:
        return wrap(str(verdict(results)))
    faults, remarks = distinct_faults(results), notes(results, brief=not verbose)
    blocks = [_table(algorithm_table(results)), *([wrap(legend(results))] if verbose else [])]
    claims = grouped((g for g in results.growth if g.bound), lambda g: (g.algorithm, g.resource))
    blocks += map(_orders, claims.values())
    blocks += [_fault(fault, wrap) for fault in faults[:MOST_FAULTS]]
    if len(faults) > MOST_FAULTS:
        blocks.append(f"{len(faults) - MOST_FAULTS:,} more failures are in report.html.")
    if comparison and (verbose or comparison.regressed or comparison.undecided):
        blocks += ["Against the baseline:", *comparison_blocks(comparison, _table, _wrap, _note)]
    elif comparison:
        remarks += timing_notes(comparison)
    ending = [*(_note(note, wrap) for note in remarks), wrap(str(verdict(results, comparison)))]
    return "\n\n".join([*blocks, ("\n\n" if verbose else "\n").join(ending)])


def terminal_comparison(comparison: Comparison) -> str:
    """Render a comparison for a terminal, with the verdict last."""
    conclusion = _wrap(str(comparison_verdict(comparison)))
    return "\n\n".join([*comparison_blocks(comparison, _table, _wrap, _note), conclusion])


def _note(note: Note, wrap: Callable[..., str] | None = None) -> str:
    wrap, lines = wrap or _wrap, [f"{subject}: {remark}" for subject, remark in note.lines]
    commands = [f"  profile: {plain(command)}" for command in note.commands]
    if len(lines) == 1:
        return "\n".join([wrap(f"{note.title}: {lines[0]}", "", "    "), *commands])
    return "\n".join([f"{note.title}:", *(wrap(line, "  ", "    ") for line in lines), *commands])


def _orders(measured: list[Growth]) -> str:
    """Tabulate the exponents of one claim, narrowly."""
    first, table = measured[0], order_table(measured)
    rows = [
        (shorten(str(row[2]).partition(",")[0], _LONGEST_GRAPH), *row[3:]) for row in table.rows
    ]
    heading = _wrap(f"The {first.resource} of {first.algorithm}, against {first.bound}:")
    return f"{heading}\n\n{_table(Table(table.headers[2:], rows))}"


def _fault(fault: Fault, wrap: Callable[..., str]) -> str:
    lines = [wrap(f"FAILED {fault.title}")]
    lines += [wrap(line, "  ", "  ") for line in fault.message.split("\n")]
    lines += [wrap(f"{subject}: {remark}", "  ", "    ") for subject, remark in fault.facts()]
    lines += [wrap(edge, "    ", "      ") for edge in fault.edges()]
    # Never wrapped, so that they can be pasted.
    for heading, block in fault.blocks():
        lines += [f"  {heading}:", *(f"    {plain(line)}".rstrip() for line in block)]
    lines += [f"  {purpose}: {plain(command)}" for purpose, command in fault.commands()]
    return "\n".join(lines)


def _wrap(text: str, first: str = "", rest: str = "", whole: Sequence[str] = ()) -> str:
    """Wrap text without breaking a word, a flag from its value, or a name in ``whole``."""
    text = plain(text)
    for phrase in (*map(plain, whole), *_FLAG_AND_VALUE.findall(text)):
        text = text.replace(phrase, phrase.replace(" ", _GLUE))
    fold = partial(textwrap.wrap, break_on_hyphens=False, break_long_words=False)
    for characters in range(WIDTH, WIDTH // 2 - 1, -1):
        lines = fold(text, characters, initial_indent=first, subsequent_indent=rest)
        # textwrap counts characters, and some take two columns.
        if all(display_width(line) <= WIDTH or " " not in line.strip() for line in lines):
            break
    return "\n".join(lines).replace(_GLUE, " ")


def _table(table: Table) -> str:
    """Format a table. A long name widens it, since a folded one could not be found or pasted."""
    rows = [[shorten(plain(str(cell)), _LONGEST_CELL) for cell in row] for row in table.rows]
    if not rows:
        return tabulate([], table.headers)
    sides = ["right" if is_number else "left" for is_number in table.numeric]
    return tabulate(rows, table.headers, colalign=sides, disable_numparse=True)

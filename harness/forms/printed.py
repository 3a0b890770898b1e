"""Extract the answer from what a user's command printed on its standard output.

A command may print JSON, or plain lines of numbers in the layouts that programming contests use. It
may also print other lines, such as debugging messages. Those are returned separately as *stray
output*, so that the user need not remove them to be audited.
"""

from __future__ import annotations

import json
import reprlib
from contextlib import suppress
from typing import Any

from harness.checks.answers import Malformed
from harness.graphs.raw import RawGraph
from harness.records import Form, Kind

Row = list[int | float]


def read_printed(text: str, kind: Kind, form: Form | None, graph: RawGraph) -> tuple[Any, str]:
    """Return the answer as plain data, and the stray output.

    The answer is the whole text if that is JSON, or else the last line that is JSON, or else the
    lines of numbers. A line with a single number is valid JSON too. It is read as JSON only from a
    command that takes DIMACS, and only if the output does not end in a line of several numbers.
    """
    if text.startswith(("[", "{")):
        with suppress(ValueError, RecursionError):
            return json.loads(text), ""
    form = form or Form("dimacs")
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if kind == "girth" and lines and lines[-1] == form.no_cycle:
        return None, "\n".join(lines[:-1])

    rows = [_parse_numbers(line) for line in lines]
    ends_in_several_numbers = bool(rows) and len(rows[-1]) > 1
    expects_json = form.takes == "dimacs" and not ends_in_several_numbers
    for i in reversed(range(len(lines))):
        if expects_json or not rows[i]:
            with suppress(ValueError, RecursionError):
                return json.loads(lines[i]), "\n".join(lines[:i] + lines[i + 1 :])

    numeric_rows = [row for row in rows if row]
    # Where plain numbers are expected, printing nothing gives an empty spanner or cover.
    is_empty_answer = not lines and not expects_json and kind != "girth"
    if not numeric_rows and not is_empty_answer:
        message = f"The command printed {reprlib.repr(text)}, which is not JSON or plain numbers."
        if lines and kind == "girth":
            message += " If that means no cycle, say so with --no-cycle."
        raise Malformed(message)

    stray = "\n".join(line for line, row in zip(lines, rows, strict=True) if not row)
    if kind == "cover":
        return _read_cover(numeric_rows), stray
    if kind == "girth":
        return _read_cycle(numeric_rows), stray
    return _read_spanner(numeric_rows, graph, form.count_from), stray


def _read_cover(rows: list[Row]) -> list[Any]:
    """Read a ball from each line: its centre, and then its members, which may repeat the centre."""
    return [[row[0], list(dict.fromkeys(row))] for row in rows]


def _read_cycle(rows: list[Row]) -> dict[str, Any]:
    """Read an optional line with the length, and then the vertices or a line for each edge."""
    cycle: dict[str, Any] = {}
    if len(rows[0]) == 1:
        cycle["length"] = rows[0][0]
        rows = rows[1:]
    if len(rows) > 1 and len(rows[0]) > 1:
        cycle["edges"] = rows
    elif rows:
        cycle["vertices"] = [vertex for row in rows for vertex in row]
    return cycle


def _read_spanner(rows: list[Row], graph: RawGraph, count_from: int) -> list[Any]:
    """Read an edge from each line, below an optional header with their count, or with ``n m``.

    Below a count, the edges may also be given as ids, in any layout.
    """
    if not rows:
        return rows
    first_line, *rest = rows
    if len(first_line) == 1:
        (count,) = first_line
        ids = [number for row in rest for number in row]
        if len(ids) == count:
            return ids
        if len(rest) != count:
            raise Malformed(f"The first line promises {count} edges, and {len(rest)} follow.")
        return rest
    return rest if _is_size_header(first_line, rest, graph, count_from) else rows


def _is_size_header(line: Row, rest: list[Row], graph: RawGraph, count_from: int) -> bool:
    """Tell whether the first line is the header ``n m``, and not an edge that looks like it."""
    if line != [graph.n, len(rest)]:
        return False
    u, v = line
    could_be_an_edge = ((graph.sources + count_from == u) & (graph.targets + count_from == v)).any()
    edges_have_weights = any(len(row) > 2 for row in rest)
    is_listed_again = [u, v] in rest or [v, u] in rest
    return not could_be_an_edge or edges_have_weights or is_listed_again


def _parse_numbers(line: str) -> Row:
    """Return the numbers on a line, or an empty list if the line holds anything else."""
    try:
        return [int(word) if word.lstrip("-").isdigit() else float(word) for word in line.split()]
    except ValueError:
        return []

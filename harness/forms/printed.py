"""Read what a command printed: JSON, or plain numbers on lines. Other lines are stray output."""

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

    A command that reads DIMACS is expected to print JSON, so there a line with one number is that.
    """
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if form and kind == "girth" and lines and lines[-1] == form.no_cycle:
        return None, "\n".join(lines[:-1])
    rows = [_numbers(line) for line in lines]
    is_dimacs = form is None or form.takes == "dimacs"
    is_plain = any(rows) and (not is_dimacs or len(rows[-1] or ()) > 1)
    if not is_plain or any(line[0] in "[{" and _is_json(line) for line in lines):
        if _is_json(text):
            return json.loads(text), ""
        for i in reversed(range(len(lines))):
            if _is_json(lines[i]):
                return json.loads(lines[i]), "\n".join(lines[:i] + lines[i + 1 :])
    elif text[0] in "[{" and _is_json(text):
        return json.loads(text), ""
    if not any(rows) and (lines or is_dimacs or kind == "girth"):
        hint = (
            " If that means no cycle, say so with --no-cycle." if lines and kind == "girth" else ""
        )
        raise Malformed(
            f"The command printed {reprlib.repr(text)}, which is not JSON or plain numbers.{hint}"
        )
    stray = "\n".join(line for line, row in zip(lines, rows, strict=True) if not row)
    numbers = [row for row in rows if row]
    if kind == "cover":
        return [[row[0], list(dict.fromkeys(row))] for row in numbers], stray
    first = form.count_from if form else 0
    return _cycle(numbers) if kind == "girth" else _spanner(numbers, graph, first), stray


def _cycle(rows: list[Row]) -> dict[str, Any]:
    """Read a length on a line of its own, and then a line of vertices or a line for each edge."""
    stated: dict[str, Any] = {"length": rows.pop(0)[0]} if len(rows[0]) == 1 else {}
    if len(rows) > 1 and len(rows[0]) > 1:
        return stated | {"edges": rows}
    return stated | ({"vertices": [v for row in rows for v in row]} if rows else {})


def _spanner(rows: list[Row], graph: RawGraph, first: int) -> list[Any]:
    """Read an edge on each line, perhaps below their count or ``n m``. Ids need their count."""
    head, rest = rows[0] if rows else [], rows[1:]
    if len(head) == 1:
        if len(ids := [number for row in rest for number in row]) == head[0]:
            return ids
        if len(rest) != head[0]:
            raise Malformed(f"The first line promises {head[0]} edges, and {len(rest)} follow.")
        return rest
    if head == [graph.n, len(rest)]:
        is_an_edge = ((graph.sources + first == head[0]) & (graph.targets + first == head[1])).any()
        is_listed = any(len(row) > 2 or row in (head, head[::-1]) for row in rest)
        return rows if is_an_edge and not is_listed else rest
    return rows


def _numbers(line: str) -> Row | None:
    with suppress(ValueError):
        return [int(word) if word.lstrip("-").isdigit() else float(word) for word in line.split()]
    return None


def _is_json(text: str) -> bool:
    with suppress(ValueError, RecursionError):
        json.loads(text)
        return True
    return False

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
    """Return the answer as plain data, and the stray output. The last line of JSON wins.

    A command that reads DIMACS is expected to print JSON, so there a line with one number is that.
    """
    if text.startswith(("[", "{")):
        with suppress(ValueError, RecursionError):
            return json.loads(text), ""
    lines, form = (
        [line.strip() for line in text.splitlines() if line.strip()],
        form or Form("dimacs"),
    )
    if kind == "girth" and lines[-1:] == [form.no_cycle]:
        return None, "\n".join(lines[:-1])
    rows = list(map(_numbers, lines))
    expects_json = form.takes == "dimacs" and not (rows and len(rows[-1] or ()) > 1)
    for i in (i for i in reversed(range(len(lines))) if expects_json or not rows[i]):
        with suppress(ValueError, RecursionError):
            return json.loads(lines[i]), "\n".join(lines[:i] + lines[i + 1 :])
    if not any(rows) and (lines or expects_json or kind == "girth"):
        hint = (
            " If that means no cycle, say so with --no-cycle." if lines and kind == "girth" else ""
        )
        shown = reprlib.repr(text)
        raise Malformed(f"The command printed {shown}, which is not JSON or plain numbers.{hint}")
    stray = "\n".join(line for line, row in zip(lines, rows, strict=True) if not row)
    numbers = [row for row in rows if row]
    if kind == "cover":
        return [[row[0], list(dict.fromkeys(row))] for row in numbers], stray
    return _cycle(numbers) if kind == "girth" else _spanner(numbers, graph, form.count_from), stray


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

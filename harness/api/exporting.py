"""Write examples into a folder as text files, with their exact answers and an index."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from harness.api.examples import Example
from harness.errors import UsageError
from harness.forms.inputs import listed_edges, plain_numbers, text_for
from harness.oracles.igraph_oracle import IgraphOracle
from harness.report.content.tables import Cell, Table, number
from harness.report.folder import csv_table
from roundtrip_algos.io.atomic import write_text

INDEX = "index.csv"
_HEADERS = ("input", "answer", "family", "n", "m", "radius", "purpose")
# A table of roundtrips has as many of its first rows as fit in this many numbers.
_MOST_DISTANCES = 250_000


def export(examples: Iterable[Example], folder: Path) -> int:
    """Write the files, in place of those of an earlier export. Returns the number of graphs."""
    earlier, written, rows = _earlier_files(folder), set[str](), list[tuple[Cell, ...]]()
    for example in examples:
        folder.mkdir(parents=True, exist_ok=True)
        stem = re.sub(r"[^\w-]", "-", example.name)
        given, answer = f"{stem}.in", f"{stem}.ans"
        if given not in written:
            written |= {given, answer}
            write_text(folder / given, text_for(example.form, example.raw))
            write_text(folder / answer, _answer(example))
        sizes = number(example.raw.n), number(len(listed_edges(example.form, example.raw)))
        rows.append(
            (given, answer, example.family, *sizes, number(example.radius), example.purpose)
        )
    write_text(folder / INDEX, csv_table(Table(_HEADERS, rows)))
    for name in earlier - written:
        (folder / name).unlink(missing_ok=True)
    return len(written) // 2


def _earlier_files(folder: Path) -> set[str]:
    if not (folder / INDEX).exists():
        return set()
    with (folder / INDEX).open(newline="", encoding="utf-8", errors="replace") as stream:
        headers, *rows = list(csv.reader(stream)) or [[]]
    if tuple(headers) != _HEADERS:
        raise UsageError(f"{folder / INDEX} is not from an export; choose another folder")
    return {name for row in rows for name in row[:2] if re.fullmatch(r"[\w-]+\.(in|ans)", name)}


def _answer(example: Example) -> str:
    """Return the girth, or the roundtrip distances by which any spanner or cover is judged."""
    if example.kind == "girth":
        rows, none = np.array([[example.girth]]), example.form.no_cycle or "-1"
    else:
        graph, oracle, none = example.raw.select(example.raw.weights < np.inf), IgraphOracle(), "-1"
        first = np.arange(min(graph.n, max(1, _MOST_DISTANCES // max(1, graph.n))))
        sides = (graph, graph.reversed()) if graph.n else ()
        rows = sum(
            (oracle.distances(side, first) for side in sides), np.zeros((len(first), graph.n))
        )
    texts = ((none if x == math.inf else str(x) for x in plain_numbers(row)) for row in rows)
    return "".join(" ".join(row) + "\n" for row in texts)

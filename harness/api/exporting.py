"""Write the audit's test graphs to a folder, for ``roundtrip export``.

The files let code in any language be tested without the harness. Each graph gets a ``.in`` file in
the text format that the code reads, and an ``.ans`` file with its exact girth or its roundtrip
distances. ``index.csv`` lists them all. A later export into the same folder reads that index, so
that it deletes only files that an export wrote.
"""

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
from harness.graphs.raw import Floats, RawGraph
from harness.oracles.igraph_oracle import IgraphOracle
from harness.report.content.tables import Cell, Table, number
from harness.report.folder import csv_table
from roundtrip_algos.io.atomic import write_text

INDEX = "index.csv"
_HEADERS = ("input", "answer", "family", "n", "m", "radius", "purpose")
# A table of distances is cut off after as many rows as fit in this many numbers.
_MOST_DISTANCES = 250_000


def export(examples: Iterable[Example], folder: Path) -> int:
    """Write the files, in place of those of an earlier export, and return the number of graphs."""
    earlier = _earlier_files(folder)
    written: set[str] = set()
    index: list[tuple[Cell, ...]] = []
    for example in examples:
        folder.mkdir(parents=True, exist_ok=True)
        stem = re.sub(r"[^\w-]", "-", example.name)
        input_file, answer_file = f"{stem}.in", f"{stem}.ans"
        # The examples for covers repeat a graph with several radii, and share its files.
        if input_file not in written:
            written |= {input_file, answer_file}
            write_text(folder / input_file, text_for(example.form, example.raw))
            write_text(folder / answer_file, _answer_text(example))
        n = number(example.raw.n)
        m = number(len(listed_edges(example.form, example.raw)))
        radius = number(example.radius)
        index.append((input_file, answer_file, example.family, n, m, radius, example.purpose))
    write_text(folder / INDEX, csv_table(Table(_HEADERS, index)))
    for name in earlier - written:
        (folder / name).unlink(missing_ok=True)
    return len(written) // 2


def _earlier_files(folder: Path) -> set[str]:
    """Return the files that the folder's index lists. An index of another origin is refused."""
    if not (folder / INDEX).exists():
        return set()
    with (folder / INDEX).open(newline="", encoding="utf-8", errors="replace") as stream:
        headers, *rows = list(csv.reader(stream)) or [[]]
    if tuple(headers) != _HEADERS:
        raise UsageError(f"{folder / INDEX} is not from an export; choose another folder")
    return {name for row in rows for name in row[:2] if re.fullmatch(r"[\w-]+\.(in|ans)", name)}


def _answer_text(example: Example) -> str:
    """Return the girth, or the roundtrip distances by which any spanner or cover is judged."""
    if example.kind == "girth":
        table = np.array([[example.girth]])
        infinity = example.form.no_cycle or "-1"
    else:
        table = _first_roundtrip_rows(example.raw)
        infinity = "-1"
    lines = []
    for row in table:
        words = (infinity if value == math.inf else str(value) for value in plain_numbers(row))
        lines.append(" ".join(words) + "\n")
    return "".join(lines)


def _first_roundtrip_rows(graph: RawGraph) -> Floats:
    """Return the first rows of the table of roundtrip distances, or all if the graph is small."""
    if graph.n == 0:
        return np.zeros((0, 0))
    passable = graph.select(graph.weights < np.inf)
    sources = np.arange(min(graph.n, max(1, _MOST_DISTANCES // graph.n)))
    oracle = IgraphOracle()
    return oracle.distances(passable, sources) + oracle.distances(passable.reversed(), sources)

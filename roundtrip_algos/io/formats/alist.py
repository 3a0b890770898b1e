"""Read a parity-check matrix in MacKay's alist format as its Tanner graph.

Low-density parity-check (LDPC) codes are published in this format, and the girth of the Tanner
graph is a standard measure of such a code. That graph is undirected and bipartite. It has a vertex
v1, v2, ... for each column, a vertex c1, c2, ... for each row (check), and an edge for each 1 in
the matrix.

The file has the numbers of columns and rows, the largest degree of each kind, every degree, and
then the entries twice: by column and by row. Zeros may pad each list to the largest degree. The two
listings must agree.
"""

from __future__ import annotations

from itertools import islice

import numpy as np

from roundtrip_algos.graph import Ints
from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import Parsed
from roundtrip_algos.io.table.columns import find_weight
from roundtrip_algos.io.text.lines import numbered_lines
from roundtrip_algos.io.text.quoting import COMMENT_MARKS


def is_alist(text: str) -> bool:
    """Return whether the first four rows are an alist's, and too uneven to be edges."""
    rows = (line.split() for _, line in numbered_lines(text) if _has_content(line))
    top = list(islice(rows, 4))
    if len(top) < 4 or not all(x.isdecimal() and len(x) < 10 for row in top for x in row):
        return False
    sizes, largest, column_degrees, row_degrees = ([int(x) for x in row] for row in top)
    return (
        sizes == [len(column_degrees), len(row_degrees)]
        and largest == [max(column_degrees), max(row_degrees)]
        and sum(column_degrees) == sum(row_degrees)
        and max(sizes) > 2
    )


def read_alist(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("alist")
    if options.weight is not None:
        find_weight(options.weight, ["column", "row"], 2)  # This refuses any choice.
    numbers = _read_numbers(text)
    if len(numbers) < 4 or len(numbers) < 4 + numbers[0] + numbers[1]:
        raise InputError("the alist ends within its sizes and degrees, so it is truncated")
    n, m = numbers[:2].tolist()  # The columns become vertices 0..n-1, and the rows n..n+m-1.
    degrees = numbers[4 : 4 + n + m]
    padded_entries = numbers[4 + n + m :]
    entries = padded_entries[padded_entries > 0] - 1
    if len(entries) != degrees.sum():
        raise InputError(
            f"the alist's degrees promise {degrees.sum():,} entries, but it has {len(entries):,}; "
            "it is truncated, or its matrix is not binary"
        )
    owners = np.repeat(np.arange(n + m), degrees)  # the vertex whose list has each entry
    by_column = np.column_stack([owners, entries + n])[owners < n]
    by_row = np.column_stack([entries, owners])[owners >= n]
    if not np.array_equal(_sorted_pairs(by_column), _sorted_pairs(by_row)):
        raise InputError("the alist's columns and its rows list different entries")
    if len(np.unique(by_column, axis=0)) < len(by_column):
        raise InputError("the alist has an entry twice")
    labels = [f"v{at + 1}" for at in range(n)] + [f"c{at + 1}" for at in range(m)]
    notes = [f"the Tanner graph of the columns v1..v{n} and the rows c1..c{m}"]
    return Parsed(labels, by_column, notes=notes, undirected_by="an alist's Tanner graph")


def _has_content(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith(COMMENT_MARKS)


def _read_numbers(text: str) -> Ints:
    numbers = []
    for line, content in numbered_lines(text):
        if not _has_content(content):
            continue
        for word in content.split():
            if not word.isdecimal() or len(word) > 9:
                raise InputError(f"an alist has only counts and indices, not {shown(word)}", line)
            numbers.append(int(word))
    return np.array(numbers, dtype=np.int64)


def _sorted_pairs(pairs: Ints) -> Ints:
    return pairs[np.lexsort(pairs.T)]

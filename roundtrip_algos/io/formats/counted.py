"""Apply a count line, such as ``n m`` at the top of an edge list, to the edges read below it.

Programming contests and many benchmarks begin a file with its numbers of vertices and edges. Format
detection decides whether a table has such a line. The counts are then useful in two ways: m reveals
a truncated file, and n supplies the isolated vertices that no edge mentions. The vertices are
0..n-1 if 0 occurs, and otherwise 1..n.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.io.errors import InputError, counted
from roundtrip_algos.io.parsed import EdgeCount, Parsed, check_edge_count, declared_size


class Counts(NamedTuple):
    """The numbers of vertices and edges that a table's count line states. One may be None."""

    line: int
    n: int | None
    m: int | None
    others: tuple[int, ...] = ()  # any further numbers: a root, or a source and a sink
    m_at: EdgeCount | None = None  # where m is written, so that ``--keep-data`` can correct it


def apply_counts(parsed: Parsed, counts: Counts) -> None:
    """Check the edges against the counts, and add the vertices that no edge touches."""
    line, n, m, others, m_at = counts
    declared_size(str(n or 0), str(m or 0), line)  # This refuses counts that are too large.
    if m is not None:
        check_edge_count(m, len(parsed.ends), line)
    if m_at and parsed.rows:
        parsed.rows = parsed.rows._replace(counts=(*parsed.rows.counts, m_at))
    what = " and ".join(x for x, count in (("vertices", n), ("edges", m)) if count is not None)
    parsed.notes.append(f"line {line} counts the {what}")
    if n is not None:
        _apply_vertex_count(parsed, n, others, line)


def _apply_vertex_count(parsed: Parsed, n: int, others: tuple[int, ...], line: int) -> None:
    """Make the vertices 0..n-1 or 1..n if the ids allow it, and otherwise check their number."""
    parsed.counted_vertices = n
    ids = parsed.labels
    low, high = (ids[0], ids[-1]) if ids else (1, 0)  # Integer labels are in numeric order.
    if isinstance(low, int) and isinstance(high, int):
        first = 0 if low == 0 or (0 in others and high < n) else 1
        if first <= low and high < first + n:
            if len(ids) < n:
                parsed.ends = (np.asarray(ids, dtype=np.int64) - first)[parsed.ends]
            parsed.labels = range(first, first + n)
            parsed.notes.append(f"vertices are numbered from {first}")
            return
        if len(ids) != n:
            raise InputError(
                f"it counts {counted(n, 'vertex', 'vertices')}, but the ids below run from {low} "
                f"to {high}; correct it, or give --no-header if it is an edge",
                line,
            )
    if len(ids) != n:
        parsed.warnings.append(
            f"line {line} counts {n:,} vertices, but the edges name {len(ids):,}"
        )

"""Extract the sources and targets of an igraph graph's edges as a NumPy array, quickly.

igraph's own ``get_edgelist`` makes a tuple for each edge, which takes longer than finding the girth
of most graphs. So when a large graph is converted, its ends are copied with ctypes straight from
igraph's C structure. That layout is private to igraph, so it is used only for known versions, and
the result is spot-checked against the public interface. On any mismatch, ``get_edgelist`` is used.
"""

from __future__ import annotations

import ctypes
import sys
from itertools import chain
from typing import Any

import numpy as np

from roundtrip_algos.graph import Ints

_KNOWN_VERSIONS = ("0.10.", "1.0.")  # of igraph's C library
_MIN_EDGES_TO_COPY = 1000
_BYTES_PER_ID = 8


class _Vector(ctypes.Structure):
    """An ``igraph_vector_int_t``: the addresses where it begins, its storage ends, and it ends."""

    _fields_ = (
        ("begin", ctypes.c_size_t),
        ("storage_end", ctypes.c_size_t),
        ("end", ctypes.c_size_t),
    )


class _Graph(ctypes.Structure):
    """The first fields of ``igraph_t``."""

    _fields_ = (
        ("n", ctypes.c_int64),
        ("directed", ctypes.c_bool),
        ("tails", _Vector),
        ("heads", _Vector),
    )


def igraph_ends(graph: Any) -> Ints:
    """Return the same pairs as ``graph.get_edgelist()``, as an m × 2 array."""
    m = graph.ecount()
    if m >= _MIN_EDGES_TO_COPY:
        ends = _copied_ends(graph, m)
        if ends is not None:
            return ends
    return np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64, 2 * m).reshape(m, 2)


def _copied_ends(graph: Any, m: int) -> Ints | None:
    """Copy the ends from igraph's memory, or return None if its layout is not as expected."""
    version = getattr(sys.modules["igraph"], "__igraph_version__", "")
    if not version.startswith(_KNOWN_VERSIONS) or not hasattr(graph, "_raw_pointer"):
        return None
    raw = _Graph.from_address(graph._raw_pointer())
    # An undirected edge is stored with its larger end first, and listed with it last.
    vectors = (raw.tails, raw.heads) if graph.is_directed() else (raw.heads, raw.tails)
    has_expected_sizes = raw.n == graph.vcount() and all(
        vector.end - vector.begin == _BYTES_PER_ID * m for vector in vectors
    )
    if not has_expected_sizes:
        return None
    column_type = ctypes.c_int64 * m
    ends = np.stack([np.asarray(column_type.from_address(vector.begin)) for vector in vectors]).T
    do_samples_agree = all(tuple(ends[edge]) == graph.es[edge].tuple for edge in (0, m // 2, m - 1))
    return ends if do_samples_agree else None

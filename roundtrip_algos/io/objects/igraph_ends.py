"""The ends of an igraph graph's edges, as an array.

igraph's own ``get_edgelist`` makes a tuple for each edge, which takes longer than finding the girth
of most graphs. So a large graph's ends are copied from its C structure, if that has a known layout.
"""

from __future__ import annotations

import ctypes
import sys
from itertools import chain
from typing import Any

import numpy as np

from roundtrip_algos.graph import Ints

_KNOWN_VERSIONS = ("0.10.", "1.0.")  # of igraph's C library
_WORTH_COPYING = 1000


class _Vector(ctypes.Structure):
    _fields_ = (("begin", ctypes.c_size_t), ("room", ctypes.c_size_t), ("end", ctypes.c_size_t))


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
    if m >= _WORTH_COPYING and (ends := _copied_ends(graph, m)) is not None:
        return ends
    return np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64, 2 * m).reshape(m, 2)


def _copied_ends(graph: Any, m: int) -> Ints | None:
    """Return the ends, or None unless all that can be checked agrees with igraph's own word."""
    version = getattr(sys.modules["igraph"], "__igraph_version__", "")
    if not version.startswith(_KNOWN_VERSIONS) or not hasattr(graph, "_raw_pointer"):
        return None
    raw = _Graph.from_address(graph._raw_pointer())
    # An undirected edge is stored with its larger end first, and listed with it last.
    vectors = (raw.tails, raw.heads) if graph.is_directed() else (raw.heads, raw.tails)
    if raw.n != graph.vcount() or any(vector.end - vector.begin != 8 * m for vector in vectors):
        return None
    column = ctypes.c_int64 * m
    ends = np.stack([np.asarray(column.from_address(vector.begin)) for vector in vectors]).T
    return ends if all(tuple(ends[e]) == graph.es[e].tuple for e in (0, m // 2, m - 1)) else None

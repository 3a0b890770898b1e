"""Convert a list of tuples or a NumPy array, with one edge a row, into labels, ends and weights.

``adopt`` uses this so that the algorithms accept ``[("a", "b", 2), ...]`` or an m × 3 array
directly. A row is a source, a target and perhaps a weight, or in a list a dict of attributes. The
``*_subgraph`` functions go back, and return the chosen rows.

An adjacency matrix or a transposed array can have the same shape, and would silently give the wrong
graph. So such input is refused or gets a warning, with advice on how to pass it.
"""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import Ints
from roundtrip_algos.io.detection.lookalikes import SURE_MATRIX_SIZE, is_matrix_like
from roundtrip_algos.io.errors import NotAGraph, shown
from roundtrip_algos.io.objects.attributes import (
    Edges,
    as_attributes,
    refuse_attribute,
    warn,
    weights_in,
)
from roundtrip_algos.io.parsed import as_pairs
from roundtrip_algos.io.text.labels import Labels, label_integers

_AS_MATRIX = "if 0 means no edge in it, pass scipy.sparse.coo_array(matrix)"


def listed_edges(edges: Sequence[Any], weight: Hashable) -> Edges:
    """Return the labels, ends and weights of a list of ``(source, target[, weight])``."""
    if not all(isinstance(edge, tuple) for edge in edges):
        refuse_matrix(edges, "list", "pass tuples")
    for at, edge in enumerate(edges):
        is_row = isinstance(edge, tuple | list) and len(edge) in (2, 3)
        if not is_row or edge[0] is None or edge[1] is None:
            raise UsageError(
                f"edge {at} is {shown(edge)}, not (source, target) or (source, target, weight)"
            )
    labels, ends = number_ends([edge[0] for edge in edges], [edge[1] for edge in edges])
    data = [as_attributes(edge[2]) if len(edge) == 3 else {} for edge in edges]
    return labels, ends, weights_in(data, weight, labels, ends)


def listed_subgraph(edges: Sequence[Any], ids: Ints) -> Any:
    return [edges[edge] for edge in np.unique(ids).tolist()]


def array_edges(array: Any, weight: Hashable) -> Edges:
    """Return the labels, ends and weights of an m × 2 array of ends, or m × 3 with weights."""
    refuse_attribute(weight, "an array")
    rows = np.asarray(array)
    _check_rows_are_edges(rows)
    if rows.dtype.kind not in "iuf" or np.ma.is_masked(array):
        return listed_edges(list(map(tuple, array.tolist())), weight)
    ids = rows[:, :2]
    # A float holds every integer only up to the size of its mantissa.
    id_limit = 2.0 ** (np.finfo(ids.dtype).nmant + 1) if ids.dtype.kind == "f" else 2**63
    is_valid_id = (ids == np.round(ids)) & (abs(ids) < id_limit)
    bad_edges = np.flatnonzero(~is_valid_id.all(axis=1))
    if len(bad_edges):
        edge = bad_edges[0]
        raise UsageError(
            f"edge {edge} has the ends {shown(ids[edge].tolist())}; the first two columns must be "
            f"whole numbers below {int(id_limit):,}"
        )
    labels, ends = label_integers(ids.astype(np.int64))
    is_weighted = rows.shape[1] == 3 and weight is not False
    return labels, ends, rows[:, 2] if is_weighted else None


def array_subgraph(array: Any, ids: Ints) -> Any:
    return array[np.unique(ids)]


def _check_rows_are_edges(rows: Any) -> None:
    """Refuse an array that is square or has the wrong shape, and warn if it may be transposed."""
    as_tuples = "pass list(map(tuple, array))"
    is_square = rows.ndim == 2 and rows.shape[0] == rows.shape[1]
    if is_square and (len(rows) not in (2, 3) or not any(isinstance(x, str) for x in rows.flat)):
        as_edges = f", and if its rows are edges, {as_tuples}" if len(rows) in (2, 3) else ""
        raise NotAGraph(f"a square array may be an adjacency matrix; {_AS_MATRIX}{as_edges}")
    if rows.ndim != 2 or rows.shape[1] not in (2, 3):
        is_transposed = rows.shape[:-1] in ((2,), (3,))
        turned = "; if its columns are edges, pass array.T" if is_transposed else ""
        raise NotAGraph(f"an array of edges has 2 or 3 columns, not the shape {rows.shape}{turned}")
    if rows.dtype.kind == "b":
        raise NotAGraph("an array of edges holds vertices, not True and False")
    if rows.shape == (2, 3) and rows.dtype.kind in "iu" and set(rows[0]) == set(rows[1]):
        warn(
            "the array is taken as two weighted edges; if its columns are edges, pass array.T, "
            f"and otherwise {as_tuples}"
        )


def refuse_matrix(rows: Sequence[Any], kind: str, remedy: str, is_labelled: bool = False) -> None:
    """Refuse rows that look like an adjacency matrix.

    ``kind`` names the object in the message, and ``remedy`` says how to pass it if it does list
    edges. ``is_labelled`` says that its rows and columns have the same labels, which settles it.
    """
    size = len(rows)
    is_square = size > 2 and all(isinstance(row, list) and len(row) == size for row in rows)
    is_matrix = is_labelled
    if is_square and not is_matrix:
        is_matrix = size >= SURE_MATRIX_SIZE or is_matrix_like([list(map(str, x)) for x in rows])
    if is_matrix:
        raise UsageError(
            f"the {kind} looks like an adjacency matrix; {_AS_MATRIX}, "
            f"and if its rows are edges, {remedy}"
        )


def number_ends(tails: list[Any], heads: list[Any]) -> tuple[Labels, Ints]:
    """Number the vertices, and return their labels and each edge's ends.

    As in a file, integers are put in numeric order, and other labels in order of appearance.
    """
    flat_ends = [end for edge in zip(tails, heads, strict=True) for end in edge]
    try:
        labels = list(dict.fromkeys(flat_ends))
    except TypeError as error:
        raise NotAGraph(f"a vertex must be a number, a string or a tuple ({error})") from None
    if all(isinstance(label, numbers.Integral) for label in labels):
        labels.sort()
    index = {label: vertex for vertex, label in enumerate(labels)}
    return labels, as_pairs([index[end] for end in flat_ends])

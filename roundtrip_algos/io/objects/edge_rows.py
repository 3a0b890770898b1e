"""Graphs given as one row an edge: a list of tuples, or a pandas DataFrame."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import Ints
from roundtrip_algos.io.detection.lookalikes import is_matrix_like
from roundtrip_algos.io.errors import InputError, listed, shown
from roundtrip_algos.io.objects.attributes import (
    Edges,
    checked_weights,
    is_number,
    weights_in,
)
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import as_pairs
from roundtrip_algos.io.table.columns import (
    choose_columns,
    default_weight,
    possible_weights,
    usual_ends,
)
from roundtrip_algos.io.text.labels import Labels


def listed_edges(edges: Sequence[Any], weight: Hashable) -> Edges:
    if not all(isinstance(edge, tuple) for edge in edges):
        _refuse_matrix(edges, "list", "pass tuples")
    for at, edge in enumerate(edges):
        if not isinstance(edge, tuple | list) or len(edge) not in (2, 3) or None in edge[:2]:
            raise UsageError(
                f"edge {at} is {shown(edge)}, not (source, target) or (source, target, weight)"
            )
    labels, ends = _numbered([edge[0] for edge in edges], [edge[1] for edge in edges])
    thirds: Iterator[Any] = (edge[2] if len(edge) == 3 else {} for edge in edges)
    data = [third if isinstance(third, Mapping) else {"weight": third} for third in thirds]
    return labels, ends, weights_in(data, weight, labels, ends)


def listed_subgraph(edges: Sequence[Any], ids: Ints) -> Any:
    return [edges[edge] for edge in np.unique(ids).tolist()]


def frame_edges(frame: Any, weight: Hashable) -> Edges:
    columns = list(frame.columns)
    is_named = columns != list(range(len(columns)))
    names = list(map(str, columns)) if is_named else []
    if frame.shape[0] == frame.shape[1] and not usual_ends(names):
        is_labelled_alike = is_named and set(frame.index) == set(columns)
        _refuse_matrix(
            frame.to_numpy().tolist(),
            "DataFrame",
            "name its columns source and target",
            is_labelled_alike,
        )
    numeric = [any(map(is_number, frame.iloc[:200, at].tolist())) for at in range(len(columns))]
    is_chosen = weight is not None and weight is not False
    if is_chosen and weight not in columns:
        raise UsageError(f"the DataFrame has no column {shown(weight)}; it has: {listed(columns)}")
    choices = (
        ReadOptions(weight=columns.index(weight) + 1) if is_chosen else ReadOptions(unweighted=True)
    )
    try:
        source, target, chosen = choose_columns(names, numeric, choices)
    except InputError:
        raise UsageError(
            f"it is unclear which columns hold the ends of the edges (of {listed(columns)}); "
            "rename those to source and target"
        ) from None
    if weight is None:
        others = [at for at in range(len(columns)) if at not in (source, target)]
        chosen = _frame_weight(names, numeric, others) if is_named else next(iter(others), None)
    for row in np.flatnonzero(frame.iloc[:, [source, target]].isna().any(axis=1))[:1]:
        raise UsageError(f"edge {row} lacks its source or its target; fill it in, or drop the row")
    labels, ends = _numbered(frame.iloc[:, source].tolist(), frame.iloc[:, target].tolist())
    if chosen is None:
        return labels, ends, None
    return (
        labels,
        ends,
        checked_weights(frame.iloc[:, chosen].tolist(), columns[chosen], labels, ends),
    )


def _frame_weight(names: list[str], numeric: list[bool], others: list[int]) -> int | None:
    try:
        return default_weight(names, numeric, others)
    except InputError:
        possible = listed(names[at] for at in possible_weights(names, numeric, others))
        raise UsageError(
            f"it is unclear which column is the weight ({possible}); "
            "pick one with weight=, or give weight=False"
        ) from None


def frame_subgraph(frame: Any, ids: Ints) -> Any:
    return frame.iloc[np.unique(ids)].copy()


def _refuse_matrix(rows: Sequence[Any], kind: str, remedy: str, is_labelled: bool = False) -> None:
    is_square = bool(rows) and all(
        isinstance(row, list) and len(row) == len(rows) > 2 for row in rows
    )
    if is_labelled or (
        is_square and (len(rows) > 7 or is_matrix_like([list(map(str, x)) for x in rows]))
    ):
        raise UsageError(
            f"the {kind} looks like an adjacency matrix; if 0 means no edge in it, pass "
            f"scipy.sparse.coo_array(matrix), and if its rows are edges, {remedy}"
        )


def _numbered(tails: list[Any], heads: list[Any]) -> tuple[Labels, Ints]:
    """As in a file, integers are put in numeric order, and other labels stay in theirs."""
    stops = [end for edge in zip(tails, heads, strict=True) for end in edge]
    labels = list(dict.fromkeys(stops))
    if all(isinstance(label, numbers.Integral) for label in labels):
        labels.sort()
    index = {label: vertex for vertex, label in enumerate(labels)}
    return labels, as_pairs([index[end] for end in stops])

"""Edges in a pandas DataFrame or Series, with their ends in its columns or in its index."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import combinations
from typing import Any

import numpy as np

from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import Flags, Ints
from roundtrip_algos.io.errors import InputError, listed, shown
from roundtrip_algos.io.objects.attributes import Edges, checked_weights, is_number
from roundtrip_algos.io.objects.sequences import number_ends, refuse_matrix
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.table.columns import (
    choose_columns,
    default_weight,
    is_bookkeeping,
    is_weight_name,
    possible_weights,
    usual_ends,
)
from roundtrip_algos.io.table.directions import (
    UnknownDirection,
    direction_columns,
    undirected_cells,
)


def frame_edges(frame: Any, weight: Hashable) -> Edges:
    table, names = _table(frame)
    columns = list(table.columns)
    numeric = [any(map(is_number, table.iloc[:200, at].tolist())) for at in range(len(columns))]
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
        chosen = _frame_weight(names, numeric, others) if names else next(iter(others), None)
    for row in np.flatnonzero(table.iloc[:, [source, target]].isna().any(axis=1))[:1]:
        raise UsageError(f"edge {row} lacks its source or its target; fill it in, or drop the row")
    labels, ends = number_ends(table.iloc[:, source].tolist(), table.iloc[:, target].tolist())
    if chosen is None:
        return labels, ends, None
    values = table.iloc[:, chosen].tolist()
    return labels, ends, checked_weights(values, columns[chosen], labels, ends)


def undirected_in_frame(frame: Any) -> Flags | None:
    """Return a flag for each row that a column calls undirected, or None if none is."""
    table, names = _table(frame)
    flags = np.zeros(len(table), dtype=np.bool_)
    for at in direction_columns(names) if len(names) > 2 else ():
        try:
            flags |= undirected_cells(names[at], table.iloc[:, at].tolist())
        except UnknownDirection as error:
            raise UsageError(f"edge {error.edge}: {error}") from None
    return flags if flags.any() else None


def frame_subgraph(frame: Any, ids: Ints) -> Any:
    return frame.iloc[np.unique(ids)].copy()


def _table(frame: Any) -> tuple[Any, list[str]]:
    """Return the frame with the edges' ends among its columns, and the columns' names if any."""
    import pandas

    if frame.ndim == 1:
        frame = frame.to_frame("weight" if frame.name is None else frame.name)
    if frame.index.nlevels == 1 and set(map(type, frame.index)) == {tuple}:
        frame = frame.set_axis(pandas.MultiIndex.from_tuples(frame.index))
    names, levels = list(map(_name, frame.columns)), list(map(_name, frame.index.names))
    if usual_ends(names):
        return frame, names
    if frame.shape[0] == frame.shape[1] and len(levels) == 1 and not usual_ends(levels + names):
        is_labelled_alike = _is_named(frame) and set(frame.index) == set(frame.columns)
        remedy = "name its columns source and target"
        refuse_matrix(frame.to_numpy().tolist(), "DataFrame", remedy, is_labelled_alike)
    taken = list(range(len(levels)))
    if not usual_ends(levels + names):
        if not (taken := _ends_in_index(frame, names, levels)):
            return frame, names if _is_named(frame) else []
        levels = ["source", "target"][: len(taken)]
        if len(taken) == 1:
            names[_possible_ends(frame, names)[0]] = "target"
    index = [pandas.Series(_level(frame, at), name=x) for at, x in zip(taken, levels, strict=True)]
    return pandas.concat([*index, frame.reset_index(drop=True)], axis=1), levels + names


def _ends_in_index(frame: Any, names: list[str], levels: list[str]) -> list[int]:
    """Return the levels of the index that hold the edges' ends, where no name tells.

    Ends are known by sharing their values.
    """
    columns = [frame.iloc[:, at] for at in _possible_ends(frame, names)[:2]]
    if len(levels) == 1:
        ends = _source_in_index(frame.index, levels[0], columns)
    else:
        ends = _pair_in_index(frame, levels, columns)
    if ends is None:
        raise UsageError(
            f"it is unclear whether the ends of the edges are in the index "
            f"({listed(frame.index.names)}) or in the columns ({listed(frame.columns)}); "
            "name them source and target"
        )
    return ends


def _source_in_index(index: Any, name: str, columns: list[Any]) -> list[int] | None:
    if is_bookkeeping(name) if name else index.dtype.kind in "iu":  # it only tells rows apart
        return []
    if columns and _overlap(index, columns[0]):
        return [0] if len(columns) == 1 else None
    return [] if len(columns) == 2 or not name else None


def _pair_in_index(frame: Any, levels: list[str], columns: list[Any]) -> list[int] | None:
    pairs = list(combinations([at for at, level in enumerate(levels) if level != "key"], 2))
    if len(pairs) == 1 and len(columns) < 2:
        return list(pairs[0])
    overlaps = [_overlap(_level(frame, first), _level(frame, second)) for first, second in pairs]
    best = max(overlaps, default=0)
    rival = _overlap(*columns) if len(columns) == 2 else 0
    # Unnamed levels may only count, as concat's do, and small numbers overlap by chance.
    if best == 0 or overlaps.count(best) > 1 or rival > (best if all(levels) else 0):
        return None
    return list(pairs[overlaps.index(best)])


def _level(frame: Any, at: int) -> Any:
    """Return the index's level at position ``at``, even if another has that number for a name."""
    return frame.index.set_names([None] * frame.index.nlevels).get_level_values(at)


def _possible_ends(frame: Any, names: list[str]) -> list[int]:
    kinds = [dtype.kind for dtype in frame.dtypes]
    return [at for at, x in enumerate(names) if kinds[at] not in "fb" and not is_weight_name(x)]


def _overlap(first: Any, second: Any) -> float:
    """Return the share of two columns' distinct values that occur in both."""
    these, those = set(map(str, first)), set(map(str, second))
    return len(these & those) / max(1, len(these | those))


def _is_named(frame: Any) -> bool:
    return list(frame.columns) != list(range(frame.shape[1]))


def _name(label: Hashable) -> str:
    """Return a column's label as text, joining the several parts that ``agg`` gives it."""
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(str(part) for part in parts if part is not None).strip()


def _frame_weight(names: list[str], numeric: list[bool], others: list[int]) -> int | None:
    try:
        return default_weight(names, numeric, others)
    except InputError:
        possible = listed(names[at] for at in possible_weights(names, numeric, others))
        raise UsageError(
            f"it is unclear which column is the weight ({possible}); "
            "pick one with weight=, or give weight=False"
        ) from None

"""Convert a pandas DataFrame or Series with one edge a row into a graph's labels, ends and weights.

``adopt`` calls this, so that the algorithms accept such a table directly. The source, target and
weight columns are chosen by the same rules as in a CSV file.

The extra difficulty is the index. After ``groupby`` or ``set_index``, one or both ends of each edge
are in the index, while in other frames it only numbers the rows. Names such as ``source`` and
``target`` decide if there are any. Otherwise the ends are recognized by their values, since sources
and targets are drawn from the same vertices. An unclear case, or a frame that looks like an
adjacency matrix, is refused.
"""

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
    is_id_or_flag,
    is_weight_name,
    named_end_columns,
    possible_weights,
)
from roundtrip_algos.io.table.directions import (
    UnknownDirection,
    direction_columns,
    undirected_cells,
)

_SAMPLE_ROWS = 200


def frame_edges(frame: Any, weight: Hashable) -> Edges:
    """Return a frame's labels, ends and weights. ``weight`` is a column, None or False."""
    table, names = _with_ends_as_columns(frame)
    columns = list(table.columns)
    sample = table.iloc[:_SAMPLE_ROWS]
    numeric = [any(map(is_number, sample.iloc[:, at].tolist())) for at in range(len(columns))]
    if weight is None or weight is False:
        choices = ReadOptions(unweighted=True)
    elif weight in columns:
        choices = ReadOptions(weight=columns.index(weight) + 1)
    else:
        raise UsageError(f"the DataFrame has no column {shown(weight)}; it has: {listed(columns)}")
    try:
        source, target, weight_column = choose_columns(names, numeric, choices)
    except InputError:
        raise UsageError(
            f"it is unclear which columns hold the ends of the edges (of {listed(columns)}); "
            "rename those to source and target"
        ) from None
    if weight is None:
        others = [at for at in range(len(columns)) if at not in (source, target)]
        weight_column = (
            _default_weight_column(names, numeric, others) if names else next(iter(others), None)
        )
    incomplete = np.flatnonzero(table.iloc[:, [source, target]].isna().any(axis=1))
    if len(incomplete):
        raise UsageError(
            f"edge {incomplete[0]} lacks its source or its target; fill it in, or drop the row"
        )
    labels, ends = number_ends(table.iloc[:, source].tolist(), table.iloc[:, target].tolist())
    if weight_column is None:
        return labels, ends, None
    values = table.iloc[:, weight_column].tolist()
    return labels, ends, checked_weights(values, columns[weight_column], labels, ends)


def undirected_in_frame(frame: Any) -> Flags | None:
    """Return a flag for each row that a column calls undirected, or None if none is."""
    table, names = _with_ends_as_columns(frame)
    if len(names) <= 2:
        return None
    flags = np.zeros(len(table), dtype=np.bool_)
    for at in direction_columns(names):
        try:
            flags |= undirected_cells(names[at], table.iloc[:, at].tolist())
        except UnknownDirection as error:
            raise UsageError(f"edge {error.edge}: {error}") from None
    return flags if flags.any() else None


def frame_subgraph(frame: Any, ids: Ints) -> Any:
    return frame.iloc[np.unique(ids)].copy()


def _with_ends_as_columns(frame: Any) -> tuple[Any, list[str]]:
    """Return the frame with the edges' ends among its columns, and the columns' names if any."""
    import pandas

    if frame.ndim == 1:
        frame = frame.to_frame("weight" if frame.name is None else frame.name)
    if frame.index.nlevels == 1 and set(map(type, frame.index)) == {tuple}:
        frame = frame.set_axis(pandas.MultiIndex.from_tuples(frame.index))
    names = list(map(_label_text, frame.columns))
    levels = list(map(_label_text, frame.index.names))
    if named_end_columns(names):
        return frame, names
    if named_end_columns(levels + names):
        moved_levels = list(range(len(levels)))
    else:
        if frame.shape[0] == frame.shape[1] and len(levels) == 1:
            is_labelled_alike = _has_column_names(frame) and set(frame.index) == set(frame.columns)
            remedy = "name its columns source and target"
            refuse_matrix(frame.to_numpy().tolist(), "DataFrame", remedy, is_labelled_alike)
        moved_levels = _ends_in_index(frame, names, levels)
        if not moved_levels:
            return frame, names if _has_column_names(frame) else []
        levels = ["source", "target"][: len(moved_levels)]
        if len(moved_levels) == 1:
            names[_possible_ends(frame, names)[0]] = "target"
    new_columns = [
        pandas.Series(_level(frame, at), name=name)
        for at, name in zip(moved_levels, levels, strict=True)
    ]
    return pandas.concat([*new_columns, frame.reset_index(drop=True)], axis=1), levels + names


def _ends_in_index(frame: Any, names: list[str], levels: list[str]) -> list[int]:
    """Return the levels of the index that hold the edges' ends, in a frame whose names do not say.

    The result has no level, the source's level, or the levels of both ends.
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
    """Return ``[0]`` if a plain index holds the sources, ``[]`` if not, and None if unclear.

    ``columns`` are the first one or two that could hold ends.
    """
    only_identifies_rows = is_id_or_flag(name) if name else index.dtype.kind in "iu"
    if only_identifies_rows:
        return []
    if columns and _overlap(index, columns[0]):
        return [0] if len(columns) == 1 else None
    return [] if len(columns) == 2 or not name else None


def _pair_in_index(frame: Any, levels: list[str], columns: list[Any]) -> list[int] | None:
    """Return the two levels of a MultiIndex that share the most values, or None if unclear.

    ``columns`` are the first one or two that could hold the ends instead.
    """
    # A level called "key" tells parallel edges apart, as in NetworkX and OSMnx.
    pairs = list(combinations([at for at, level in enumerate(levels) if level != "key"], 2))
    if len(pairs) == 1 and len(columns) < 2:
        return list(pairs[0])
    overlaps = [_overlap(_level(frame, first), _level(frame, second)) for first, second in pairs]
    best = max(overlaps, default=0)
    column_overlap = _overlap(*columns) if len(columns) == 2 else 0
    # Unnamed levels may be counters, such as ``concat`` makes, which overlap by chance. So any
    # overlap of the columns outweighs theirs.
    tolerated_column_overlap = best if all(levels) else 0
    if best == 0 or overlaps.count(best) > 1 or column_overlap > tolerated_column_overlap:
        return None
    return list(pairs[overlaps.index(best)])


def _level(frame: Any, at: int) -> Any:
    """Return the index's level at position ``at``, even if another has that number for a name."""
    return frame.index.set_names([None] * frame.index.nlevels).get_level_values(at)


def _possible_ends(frame: Any, names: list[str]) -> list[int]:
    """Return the columns that could hold vertices: not floats, booleans or named weights."""
    kinds = [dtype.kind for dtype in frame.dtypes]
    return [at for at, x in enumerate(names) if kinds[at] not in "fb" and not is_weight_name(x)]


def _overlap(first: Any, second: Any) -> float:
    """Return the Jaccard similarity of two columns: the share of their values that is in both."""
    these, those = set(map(str, first)), set(map(str, second))
    return len(these & those) / max(1, len(these | those))


def _has_column_names(frame: Any) -> bool:
    """Return whether the columns have names, rather than pandas' default 0, 1, 2, ..."""
    return list(frame.columns) != list(range(frame.shape[1]))


def _label_text(label: Hashable) -> str:
    """Return a column's label as text, joining the several parts that ``agg`` gives it."""
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(str(part) for part in parts if part is not None).strip()


def _default_weight_column(names: list[str], numeric: list[bool], others: list[int]) -> int | None:
    try:
        return default_weight(names, numeric, others)
    except InputError:
        possible = listed(names[at] for at in possible_weights(names, numeric, others))
        raise UsageError(
            f"it is unclear which column is the weight ({possible}); "
            "pick one with weight=, or give weight=False"
        ) from None

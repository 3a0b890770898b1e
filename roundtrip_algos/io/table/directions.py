"""Interpret the columns and attributes by which a file marks some of its edges as undirected.

Reading an undirected edge as a one-way edge would silently change the graph's cycles, so every
reader with named columns or attributes asks here. There are two kinds of column:

- A flag, such as ``directed`` in GMNS road networks, is recognized by its name alone.
- A column such as Gephi's ``Type``, or ``direction``, may be about anything. It counts only if one
  of its values clearly names a direction.

In either kind, a value that is not understood is refused.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence

import numpy as np

from roundtrip_algos.graph import Flags, Ints
from roundtrip_algos.io.errors import InputError, counted, shown
from roundtrip_algos.io.table.columns import ONE_WAY_FLAGS, TWO_WAY_FLAGS, normalize_name

# Spreadsheets save true and false in their own language.
_TRUE_FALSE_PAIRS = (
    "1/0 true/false t/f yes/no y/n ja/nein oui/non sí/no wahr/falsch vrai/faux verdadero/falso "
    "vero/falso verdadeiro/falso waar/onwaar sant/falskt sand/falsk sann/usann tosi/epätosi "
    "prawda/fałsz pravda/nepravda igaz/hamis doğru/yanliş истина/ложь"
)
_IS_TRUE = {
    word: truth
    for pair in _TRUE_FALSE_PAIRS.split()
    for word, truth in zip(pair.split("/"), (True, False), strict=True)
}
# These are the values of cells, in the form that ``_normalized_cells`` returns.
_UNSTATED = {"", "na", "nan", "<na>", "null", "none"}
_ONE_WAY = {"directed", "gerichtet", "oneway", "unidirectional", "forward", "to", "->", "mixed"}
_TWO_WAY = {"undirected", "ungerichtet", "twoway", "bidirectional", "bidirected", "mutual"}
_TWO_WAY |= {"both", "bothways", "to.from", "from.to", "<->", "--"}
# These are the names of columns that may or may not be about direction.
_TYPE_COLUMNS = {"type", "typ", "edgetype", "linktype", "graphtype", "kind"}
_DIRECTION_COLUMNS = {"direction", "directionality", "dir", "dirflag", "arrows", "richtung"}
# One of these values shows that a "type" column, or a "direction" column, is about direction.
_DECISIVE_TYPES = _TWO_WAY - {"both", "to.from", "from.to", "<->", "--"}
_DECISIVE_TYPES |= {"directed", "gerichtet"}
_DECISIVE_DIRECTIONS = _TWO_WAY | {"directed", "forward", "0", "-1", "<-", "from"}
_DECISIVE_DIRECTIONS |= {"back", "backward", "reverse", "reversed"}
# Pieces of the decisive "type" values, for a quick search of a whole file.
_DECISIVE_TYPE_FRAGMENT = re.compile(
    r"irect|IRECT|richtet|RICHTET|utual|UTUAL|wo.?[wW]ay|WO.?WAY|th.?ways"
)

#: For each edge, whether it runs both ways, or None if nothing says.
Marks = list[bool | None]


class UnknownDirection(InputError):
    """A cell in a column of directions is not understood. ``edge`` is the cell's position."""

    def __init__(self, name: str, cell: object, edge: int) -> None:
        super().__init__(
            f"{shown(cell)} in the column {shown(name)} is no direction that is understood; "
            "write 'directed' or 'undirected', or rename the column"
        )
        self.edge = edge


def direction_columns(names: Sequence[str], taken: Collection[int | None] = ()) -> list[int]:
    """Return the columns that may hold directions, less those ``taken`` as ends or the weight."""
    known = ONE_WAY_FLAGS | TWO_WAY_FLAGS | _TYPE_COLUMNS | _DIRECTION_COLUMNS
    return [
        at for at, name in enumerate(names) if normalize_name(name) in known and at not in taken
    ]


def may_hold_directions(name: str, text: str) -> bool:
    """Return False if a quick search of the text shows that a "type" column names no direction."""
    return (
        normalize_name(name) not in _TYPE_COLUMNS
        or _DECISIVE_TYPE_FRAGMENT.search(text) is not None
    )


def two_way_marks(name: str, cells: Sequence[object]) -> Marks:
    """Return for each cell of a column whether its edge is two-way, or None if unsaid."""
    key = normalize_name(name)
    words = _normalized_cells(cells)
    is_two_way: dict[str, bool | None] = dict.fromkeys(_UNSTATED)
    is_two_way |= dict.fromkeys(_ONE_WAY, False) | dict.fromkeys(_TWO_WAY, True)
    if key in TWO_WAY_FLAGS:
        is_two_way |= _IS_TRUE
    elif key in ONE_WAY_FLAGS:
        is_two_way |= {word: not truth for word, truth in _IS_TRUE.items()}
    else:
        decisive_values = _DECISIVE_TYPES if key in _TYPE_COLUMNS else _DECISIVE_DIRECTIONS
        if decisive_values.isdisjoint(words):
            return [None] * len(words)
        if key == "dirflag":  # GMNS defines these values.
            is_two_way |= {"1": False, "0": True}
    for edge, word in enumerate(words):
        if word not in is_two_way:
            raise UnknownDirection(name, cells[edge], edge)
    return [is_two_way[word] for word in words]


def undirected_cells(name: str, cells: Sequence[object]) -> Flags:
    """Return a flag for each cell of a column of directions that calls its edge undirected."""
    return np.array(two_way_marks(name, cells), dtype=np.bool_)


def calls_undirected(name: str, value: object, line: int | None = None) -> bool | None:
    """Return whether a setting such as ``directed="false"`` means undirected.

    The result is None if the value says nothing about direction.
    """
    try:
        return two_way_marks(name, [value])[0]
    except UnknownDirection:
        raise InputError(
            f"{shown(name)} is {shown(value)}, which is neither 'directed' nor 'undirected'", line
        ) from None


def doubts_about_one_way(
    names: Sequence[str], column: Callable[[int], Sequence[object]], ends: Ints
) -> list[str]:
    """Return a warning if a column ``oneway`` calls edges two-way that have no reverse.

    Such a column adds no edge, since most street networks list a two-way street in each direction.
    OSMnx always does, so in its files a missing reverse was dropped on purpose. ``column`` returns
    the cells at a position of ``names``.
    """
    keys = list(map(normalize_name, names))
    if "oneway" not in keys or "osmid" in keys:
        return []
    words = _normalized_cells(column(keys.index("oneway")))
    two_way = ends[np.array([not _IS_TRUE.get(word, True) for word in words], dtype=np.bool_)]
    n = int(ends.max(initial=0)) + 1
    # Encode each edge (u, v) as u * n + v, and look up the codes of the reverses.
    edge_codes = ends @ [n, 1]
    reverse_codes = two_way @ [1, n]
    unpaired = np.count_nonzero(~np.isin(reverse_codes, edge_codes))
    if not unpaired:
        return []
    return [
        f"'oneway' is false for {counted(int(unpaired), 'edge')} with no reverse, and adds none; "
        "to add them, rename it to 'directed' and give --both-directions"
    ]


def _normalized_cells(cells: Sequence[object]) -> list[str]:
    """Return the cells without case or blanks, with ``two-way`` as ``twoway`` and 1.0 as 1."""
    texts = list(map(str, cells))
    plain = {
        text: re.sub(r"\s|(?<=\w)[-_]|\.0+$", "", text.strip().lower().replace(",", "."))
        for text in set(texts)
    }
    return [plain[text] for text in texts]

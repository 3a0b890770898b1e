"""Columns and attributes that say which edges run both ways.

A flag, such as GMNS's ``directed``, is known by its name. A column such as Gephi's ``Type`` may be
about anything, so it counts only if one of its values is a direction. In either, a value that is
not understood is refused.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence

import numpy as np

from roundtrip_algos.graph import Flags, Ints
from roundtrip_algos.io.errors import InputError, counted, shown
from roundtrip_algos.io.table.columns import ONE_WAY_FLAGS, TWO_WAY_FLAGS, squeezed

# Spreadsheets save true and false in their own language.
_TRUTHS = (
    "1/0 true/false t/f yes/no y/n ja/nein oui/non sí/no wahr/falsch vrai/faux verdadero/falso "
    "vero/falso verdadeiro/falso waar/onwaar sant/falskt sand/falsk sann/usann tosi/epätosi "
    "prawda/fałsz pravda/nepravda igaz/hamis doğru/yanliş истина/ложь"
)
_IS_TRUE = {word: not at for pair in _TRUTHS.split() for at, word in enumerate(pair.split("/"))}
_UNSTATED = {"", "na", "nan", "<na>", "null", "none"}
_ONE_WAY = {"directed", "gerichtet", "oneway", "unidirectional", "forward", "to", "->", "mixed"}
_TWO_WAY = {"undirected", "ungerichtet", "twoway", "bidirectional", "bidirected", "mutual"}
_TWO_WAY |= {"both", "bothways", "to.from", "from.to", "<->", "--"}
_KINDS = {"type", "typ", "edgetype", "linktype", "graphtype", "kind"}
_DIRECTIONS = {"direction", "directionality", "dir", "dirflag", "arrows", "richtung"}
# One of these values shows that a column of that name is about direction.
_TELLING_KINDS = {"directed", "gerichtet"} | _TWO_WAY - {"both", "to.from", "from.to", "<->", "--"}
_TELLING_DIRECTIONS = _TWO_WAY | {"directed", "forward", "0", "-1", "<-", "from"}
_TELLING_DIRECTIONS |= {"back", "backward", "reverse", "reversed"}
_TRACE_OF_A_KIND = re.compile(
    r"irect|IRECT|richtet|RICHTET|utual|UTUAL|wo.?[wW]ay|WO.?WAY|th.?ways"
)

#: For each edge, whether it runs both ways, or None if nothing says.
Marks = list[bool | None]


class UnknownDirection(InputError):
    """A cell in a column of directions says neither one way nor both."""

    def __init__(self, name: str, cell: object, edge: int) -> None:
        super().__init__(
            f"{shown(cell)} in the column {shown(name)} is no direction that is understood; "
            "write 'directed' or 'undirected', or rename the column"
        )
        self.edge = edge


def direction_columns(names: Sequence[str], taken: Collection[int | None] = ()) -> list[int]:
    """Return the columns that may hold directions, less those ``taken`` as ends or the weight."""
    known = ONE_WAY_FLAGS | TWO_WAY_FLAGS | _KINDS | _DIRECTIONS
    return [at for at, name in enumerate(names) if squeezed(name) in known and at not in taken]


def may_hold_directions(name: str, text: str) -> bool:
    """Return False if a glance at a table's text shows that this column holds no direction."""
    return squeezed(name) not in _KINDS or _TRACE_OF_A_KIND.search(text) is not None


def two_way_marks(name: str, cells: Sequence[object]) -> Marks:
    """Return what each cell of a column of directions says of its edge."""
    key, words = squeezed(name), _words(cells)
    meanings: dict[str, bool | None] = dict.fromkeys(_UNSTATED)
    meanings |= dict.fromkeys(_ONE_WAY, False) | dict.fromkeys(_TWO_WAY, True)
    if key in ONE_WAY_FLAGS | TWO_WAY_FLAGS:
        meanings |= {word: truth == (key in TWO_WAY_FLAGS) for word, truth in _IS_TRUE.items()}
    elif (_TELLING_KINDS if key in _KINDS else _TELLING_DIRECTIONS).isdisjoint(words):
        return [None] * len(words)
    elif key == "dirflag":  # as GMNS defines it
        meanings |= {"1": False, "0": True}
    for edge, word in enumerate(words):
        if word not in meanings:
            raise UnknownDirection(name, cells[edge], edge)
    return [meanings[word] for word in words]


def undirected_cells(name: str, cells: Sequence[object]) -> Flags:
    """Return a flag for each cell of a column of directions that calls its edge undirected."""
    return np.array(two_way_marks(name, cells), dtype=np.bool_)


def calls_undirected(name: str, value: object, line: int | None = None) -> bool | None:
    """Return what one setting of a graph or an edge, such as ``directed="false"``, says."""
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
    OSMnx always does, so in its files a missing reverse was dropped on purpose.
    """
    keys = list(map(squeezed, names))
    if "oneway" not in keys or "osmid" in keys:
        return []
    words = _words(column(keys.index("oneway")))
    two_way = ends[np.array([not _IS_TRUE.get(word, True) for word in words], dtype=np.bool_)]
    n = int(ends.max(initial=0)) + 1
    if not (alone := np.count_nonzero(~np.isin(two_way @ [1, n], ends @ [n, 1]))):
        return []
    return [
        f"'oneway' is false for {counted(int(alone), 'edge')} with no reverse, and adds none; to "
        "add them, rename it to 'directed' and give --both-directions"
    ]


def _words(cells: Sequence[object]) -> list[str]:
    """Return the cells without case or blanks, with ``two-way`` as ``twoway`` and 1.0 as 1."""
    texts = list(map(str, cells))
    plain = {
        text: re.sub(r"\s|(?<=\w)[-_]|\.0+$", "", text.strip().lower().replace(",", "."))
        for text in set(texts)
    }
    return [plain[text] for text in texts]

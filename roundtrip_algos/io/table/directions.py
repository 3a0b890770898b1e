"""Columns that say which edges run both ways: Gephi's ``Type`` and GMNS's ``directed``.

OSMnx's ``oneway`` is none of them, since a two-way street has a row for each direction there.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from roundtrip_algos.graph import Flags
from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.table.columns import squeezed

_YES = {"1", "1.0", "true", "t", "yes", "y", "directed"}
_NO = {"0", "0.0", "false", "f", "no", "n", "undirected"}
_UNSTATED = {"", "na", "nan", "<na>", "null", "none"}


class UnknownDirection(InputError):
    """A cell in a column of directions says neither yes nor no."""

    def __init__(self, name: str, cell: object, edge: int) -> None:
        super().__init__(
            f"{shown(cell)} in the column {shown(name)} is neither true nor false; write 1 for a "
            "one-way edge and 0 for a two-way one, or rename the column"
        )
        self.edge = edge


def direction_columns(names: Sequence[str], taken: Collection[int | None] = ()) -> list[int]:
    """Return the columns that may hold directions, less those ``taken`` as ends or the weight."""
    found = (at for at, x in enumerate(names) if squeezed(x) in ("type", "directed", "isdirected"))
    return [at for at in found if at not in taken]


def undirected_cells(name: str, cells: Sequence[object]) -> Flags:
    """Return a flag for each cell of a column of directions that calls its edge undirected."""
    words = [str(cell).strip().lower().replace(",", ".") for cell in cells]
    if squeezed(name) == "type":
        return np.array([word == "undirected" for word in words], dtype=np.bool_)
    stated = set(words) - _UNSTATED
    # A column without any yes or no is about something else.
    if (unknown := stated - _YES - _NO) and unknown != stated:
        edge = next(at for at, word in enumerate(words) if word in unknown)
        raise UnknownDirection(name, cells[edge], edge)
    return np.array([word in _NO for word in words], dtype=np.bool_)

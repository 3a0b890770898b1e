"""Map the vertex names in a file to indices 0..n-1 with labels, and labels back to text.

The algorithms work on indices, and the labels let results be reported in the user's own names.
Every reader numbers its vertices here, so the rule is the same for all formats: if every name is a
plain integer, the labels are ints in numeric order, and otherwise they are the names as written.
Consecutive integers are stored as a ``range``, which takes no memory.

``ends`` is always an m × 2 array with the source and the target of each edge.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Sequence

import numpy as np

from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import Ints
from roundtrip_algos.io.errors import shown

Labels = Sequence[Hashable]

# Only an integer's one plain spelling counts, so that "007" and "7" stay two names.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
_WHOLE_FLOAT = re.compile(r"-?(?:0|[1-9][0-9]*)\.0+|-?[0-9]\.[0-9]+e\+[0-9]{2}")
_SPELLED_INTEGER = re.compile(r"\+?0*([0-9]+?)(?:\.0*)?")
# Ids are renumbered by a lookup table, unless it would be this many times longer than the ends.
_MAX_TABLE_RATIO = 4


def is_plain_integer(name: str) -> bool:
    return _PLAIN_INTEGER.fullmatch(name) is not None


def whole_float(name: str) -> str | None:
    """Return ``"7"`` for ``"7.0"`` or ``"7.00e+00"``, and None for all but such whole numbers."""
    if _WHOLE_FLOAT.fullmatch(name) and (value := float(name)).is_integer() and abs(value) < 2**53:
        return str(int(value))
    return None


def label_names(names: Sequence[str], ends: Ints, notes: list[str]) -> tuple[Labels, Ints]:
    """Return labels for distinct names, and ``ends``, which indexes them, renumbered to match.

    If every name is an integer the labels are ints in numeric order, else the names as they are.
    """
    words = [name for name in names if not is_plain_integer(name)]
    if not words:
        values = [int(name) for name in names]
        order = sorted(range(len(values)), key=values.__getitem__)
        new_index = np.argsort(order)
        return _as_range_if_consecutive([values[index] for index in order]), new_index[ends]
    if pair := _find_similar_names(names):
        notes.append(f"{shown(pair[0])} and {shown(pair[1])} are different vertices")
    elif len(words) < len(names):
        notes.append(f"vertex ids are text, because of {shown(words[0])}")
    return names, ends


def label_integers(ends: Ints) -> tuple[Labels, Ints]:
    """Return the distinct ids in order, and ``ends`` as indices into them."""
    if ends.size == 0:
        return range(0), ends
    low, high = int(ends.min()), int(ends.max())
    if high - low > _MAX_TABLE_RATIO * ends.size:
        ids, indices = np.unique(ends.ravel(), return_inverse=True)
        return ids.tolist(), indices.reshape(ends.shape)
    offsets = ends - low
    used = np.zeros(high - low + 1, dtype=np.bool_)
    used[offsets] = True
    if used.all():
        return range(low, high + 1), offsets
    index_of_offset = np.cumsum(used, dtype=np.int32) - 1
    return (np.flatnonzero(used) + low).tolist(), index_of_offset[offsets]


def label_texts(labels: Labels) -> list[str]:
    """Return each label as a file shows it, and refuse two that would look the same."""
    texts = [str(label) for label in labels]
    if len(set(texts)) < len(texts):
        first: dict[str, int] = {}
        for vertex, text in enumerate(texts):
            if first.setdefault(text, vertex) != vertex:
                raise UsageError(
                    f"vertices {first[text]} and {vertex} are both called {shown(text)}, so no "
                    "file could tell them apart; give them distinct labels"
                )
    return texts


def _as_range_if_consecutive(ordered: list[int]) -> Labels:
    if ordered and ordered[-1] - ordered[0] == len(ordered) - 1:
        return range(ordered[0], ordered[-1] + 1)
    return ordered


def _find_similar_names(names: Sequence[str]) -> tuple[str, str] | None:
    """Return two names that the author may have meant as one vertex, or None.

    They differ only in case, blanks, a final period, Unicode form or the spelling of an integer.
    """
    seen: dict[str, str] = {}
    for name in names:
        integer = _SPELLED_INTEGER.fullmatch(name[:100])
        words = unicodedata.normalize("NFKC", name).casefold().rstrip(".").split()
        key = integer[1] if integer else " ".join(words)
        if seen.setdefault(key, name) != name:
            return seen[key], name
    return None

"""Choose the columns of a table that hold each edge's source, target and weight.

The user may pick them with ``--source``, ``--target`` and ``--weight``. Otherwise they are
recognized by names such as ``from``, ``to`` and ``cost``, or taken by position. A wrong guess would
silently give another graph, so an id is never assumed to be the weight, and an unclear case raises
``InputError`` with the flag that settles it.

The same rules pick the columns of a DataFrame, and the weight among the edge attributes of formats
such as GraphML. The source and the target are together called an edge's "ends".
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from roundtrip_algos.deprecation import keep_old_names
from roundtrip_algos.io.errors import InputError, MissingColumn, counted, listed, shown
from roundtrip_algos.io.options import Column, ReadOptions

# All names in this module are in the form that ``normalize_name`` returns.
# These are the usual names of the source and the target, in order of preference.
_END_PAIRS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("tail", "head"),
    ("init", "term"),
    ("start", "end"),
    ("sender", "receiver"),
    ("node1", "node2"),
    ("u", "v"),
)
# Names that identify one end of an edge, whatever the other column is called.
_TAIL_NAMES = {"source", "from", "src", "origin"}
_HEAD_NAMES = {"target", "to", "dst", "dest", "destination", "tgt"}
_END_NAME = re.compile(r"(?:node|vertex)?(.+?)(?:node|vertex)?(?:id)?")
_NAMED_ENDS_CONSIDERED = 2  # Two columns of one name are enough to make the choice unclear.
# A weight's name contains one of these words, or is one of the whole names below.
_WEIGHT_WORDS = {"weight", "weights", "cost", "costs", "length", "distance", "dist", "duration"}
_WEIGHT_NAMES = {"w", "wt", "len", "value", "traveltime", "freeflowtime"}
_WEIGHT_NAMES |= {"seconds", "minutes", "hours", "km", "miles"}
# These name true-or-false columns, in which true means a one-way edge or a two-way edge.
ONE_WAY_FLAGS = {"directed", "isdirected", "gerichtet", "edgedefault"}
TWO_WAY_FLAGS = {"undirected", "isundirected", "bidirectional", "isbidirectional", "bidirected"}
TWO_WAY_FLAGS |= {"twoway", "istwoway", "bothways", "bothdirections", "ungerichtet"}
_ID_WORDS = {"id", "ids", "key", "idx", "pk", "uuid", "guid", "fid", "objectid", "identifier"}
_ID_OR_FLAG_NAME = re.compile(
    r"|unnamed\d*|(edge|link)?(index|key|label|name)|type|interaction|no|nr|seq|serial|row"
    r"|edge|link|arc|segment|record|dir|dirflag|direction|oneway|indexlevel\d+"
    r"|(edge|link|arc|row|line|record|segment|serial|seq|source|target)(no|nr|num|number|index|idx)"
    # A name that ends in "id" is an id, but for a few amounts in English, Dutch and Swedish.
    r"|(?!.*(paid|bid|heid)$|(res|kör)?tid$).*id\d*"
)
# A column of numbers with such a name may be a time or an id, so the user must confirm it.
_TIME_OR_ID_NAME = re.compile(
    r".*(timestamp|date|year).*|ts|unixts|tid|.*(number|num|nr|code|ref|index)"
)


class Columns(NamedTuple):
    """The positions in a row, from 0, of the source, the target and the weight."""

    source: int
    target: int
    weight: int | None


def normalize_name(name: str) -> str:
    """Strip a name of case, punctuation and a bracketed unit: ``Length (km)`` is ``length``."""
    return "".join(_words(name))


def find_column(choice: Column, names: Sequence[str], width: int, flag: str) -> int:
    """Return the position, from 0, of the column that the option ``flag`` picks.

    ``choice`` is a name, which is matched exactly and then ever more loosely, or a number from 1.
    """
    text = str(choice).strip()
    if isinstance(choice, str):
        for simplify in (str.strip, str.casefold, normalize_name):
            key = simplify(text)
            found = [at for at, name in enumerate(names) if key and simplify(name) == key]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(f"several columns are called {shown(text)}; give {flag} a number")
    if text.isdecimal() and len(text) < 99 and 1 <= int(text) <= width:
        return int(text) - 1
    offered = listed(names) if names else f"{counted(width, 'unnamed column')}, counted from 1"
    raise MissingColumn(f"{flag} {shown(choice)} matches no column; the file has {offered}")


def find_weight(choice: Column, names: Sequence[str], width: int) -> int:
    """Return the position that ``--weight`` picks in a format whose rows begin with the ends."""
    position = find_column(choice, names, width, "--weight")
    if position < 2:
        raise MissingColumn(f"--weight {shown(choice)} picks an end of the edge; weights follow it")
    return position


def named_end_columns(names: Sequence[str]) -> list[tuple[int, int]]:
    """Return the positions of each pair of columns that is named like a source and a target."""
    keys = [_end_key(name) for name in names]
    for tail, head in _END_PAIRS:
        tails = [at for at, key in enumerate(keys) if key == tail]
        heads = [at for at, key in enumerate(keys) if key == head]
        if tails and heads:
            break
    else:
        tails = [at for at, key in enumerate(keys) if key in _TAIL_NAMES]
        heads = [at for at, key in enumerate(keys) if key in _HEAD_NAMES]
    return list(product(tails[:_NAMED_ENDS_CONSIDERED], heads[:_NAMED_ENDS_CONSIDERED]))


def is_weight_name(name: str) -> bool:
    return normalize_name(name) in _WEIGHT_NAMES or not _WEIGHT_WORDS.isdisjoint(_words(name))


def choose_columns(names: Sequence[str], numeric: Sequence[bool], options: ReadOptions) -> Columns:
    """Choose a table's source, target and weight columns.

    ``names`` is empty without a header. ``numeric`` says for each column whether it holds numbers.
    """
    width = len(numeric)
    picks = {"--source": options.source, "--target": options.target, "--weight": options.weight}
    source, target, weight = (
        None if choice is None else find_column(choice, names, width, flag)
        for flag, choice in picks.items()
    )
    # A pandas index in the last column is left out, unless it is picked or named for a role.
    last = width - 1
    if options.index and width > 2 and last not in (source, target, weight):
        is_end = any(last in pair for pair in named_end_columns(names))
        is_weight = is_weight_name(options.index) and not is_id_or_flag(options.index)
        if not is_end and not is_weight:
            names = names[:-1]
            width -= 1
    if source is None or target is None:
        source, target = _default_ends(names, width, source, target, weight)
    if len({source, target, weight}) < 3:
        raise MissingColumn("--source, --target and --weight must be three different columns")
    if weight is None and not options.unweighted:
        others = [at for at in range(width) if at not in (source, target)]
        if names:
            weight = default_weight(names, numeric, others)
        elif others and (len(others) == 1 or {source, target} == {0, 1}):
            weight = others[0]
        elif others:
            raise InputError("no header names the weight; give --weight a number, or --unweighted")
    return Columns(source, target, weight)


def default_weight(
    names: Sequence[str], numeric: Sequence[bool], candidates: Sequence[int]
) -> int | None:
    """Return the column among ``candidates`` that is clearly the weight, or None if none could be.

    A column is clearly the weight if no other is possible, and it is either named like a weight or
    the only candidate. Any other case raises ``InputError``.
    """
    candidates = [at for at in candidates if not is_id_or_flag(names[at])]
    possible = possible_weights(names, numeric, candidates)
    if not possible:
        return None
    is_alone = len(candidates) == 1 and not _TIME_OR_ID_NAME.fullmatch(
        normalize_name(names[possible[0]])
    )
    if len(possible) == 1 and (is_alone or is_weight_name(names[possible[0]])):
        return possible[0]
    raise InputError(
        f"it is unclear which column is the weight ({listed(names[at] for at in possible)}); "
        "pick one with --weight, or give --unweighted"
    )


def possible_weights(
    names: Sequence[str], numeric: Sequence[bool], candidates: Sequence[int]
) -> list[int]:
    """Return the columns among ``candidates`` that may be the weight, leaving out ids and flags.

    They are those called "weight", or else those named like a weight, or else those with numbers.
    """
    candidates = [at for at in candidates if not is_id_or_flag(names[at])]
    return (
        [at for at in candidates if normalize_name(names[at]) == "weight"]
        or [at for at in candidates if is_weight_name(names[at])]
        or [at for at in candidates if numeric[at]]
    )


def describe_column(position: int | None, names: Sequence[str]) -> str | None:
    """Return words for the summary such as ``column 3 ('cost')``, or None for no column."""
    if position is None:
        return None
    if not names:
        return f"column {position + 1}"
    return f"column {position + 1} ({shown(names[position])})"


def _default_ends(
    names: Sequence[str], width: int, source: int | None, target: int | None, weight: int | None
) -> tuple[int, int]:
    """Fill in the source, the target or both, by the columns' names or else by their order."""
    named_pairs = named_end_columns(names)
    has_named_pair = len(named_pairs) == 1
    if has_named_pair:
        free = [at for at in named_pairs[0] if at not in (source, target)]
    else:
        free = [at for at in range(width) if at not in (source, target, weight)]
        if names and width > 2:
            free = [
                at for at in free if normalize_name(names[at]) and not is_weight_name(names[at])
            ]
    needed = [source, target].count(None)
    is_unclear = len(free) < needed
    if names and not has_named_pair and not is_unclear:
        # The header's names are unfamiliar, so the order is trusted only in a simple table.
        has_too_many = width > 3 and len(free) > needed
        is_unclear = has_too_many or (needed == 2 and _is_unlikely_pair(names, free))
    if is_unclear:
        offered = listed(names) if names else counted(width, "column")
        error_type = InputError if weight is None else MissingColumn
        raise error_type(
            f"it is unclear which columns are the source and the target (of {offered}); "
            "pick them with --source and --target"
        )
    if source is None:
        source = free.pop(0)
    if target is None:
        target = free[-1] if has_named_pair else free[0]
    return source, target


def _is_unlikely_pair(names: Sequence[str], free: Sequence[int]) -> bool:
    """Return whether the first two free columns lie apart, or are named for the opposite ends."""
    source, target = free[:2]
    swapped = _end_key(names[source]) in _HEAD_NAMES or _end_key(names[target]) in _TAIL_NAMES
    return swapped or target != source + 1


def _words(name: str) -> list[str]:
    """Split a name into lower-case words, at punctuation and camelCase, without any unit."""
    without_unit = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", name)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_unit)
    return re.findall(r"[^\W_]+", spaced.casefold())


def _end_key(name: str) -> str:
    """Return the part of a name that tells which end it is: ``from`` for ``FromNodeId``."""
    key = normalize_name(name)
    core = _END_NAME.fullmatch(key)
    return core[1] if core and key not in ("node1", "node2") else key


def is_id_or_flag(name: str) -> bool:
    """Return whether a name is that of an id or a flag, which is never a weight."""
    key, words = normalize_name(name), _words(name)
    if _ID_OR_FLAG_NAME.fullmatch(key) or key in ONE_WAY_FLAGS | TWO_WAY_FLAGS:
        return True
    return words[-1] in _ID_WORDS or words[0] == "id"


keep_old_names(
    __name__,
    is_bookkeeping="is_id_or_flag",
    squeezed="normalize_name",
    usual_ends="named_end_columns",
)

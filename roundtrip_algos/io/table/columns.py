"""Choose the columns, or attributes, that hold the source, the target and the weight."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from roundtrip_algos.io.errors import InputError, MissingColumn, counted, listed, shown
from roundtrip_algos.io.options import Column, ReadOptions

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
_WEIGHT_WORDS = {"weight", "weights", "cost", "costs", "length", "distance", "dist", "duration"}
_WEIGHT_NAMES = {"w", "wt", "len", "value", "traveltime", "freeflowtime"}
_WEIGHT_NAMES |= {"seconds", "minutes", "hours", "km", "miles"}
ONE_WAY_FLAGS = {"directed", "isdirected", "gerichtet", "edgedefault"}
TWO_WAY_FLAGS = {"undirected", "isundirected", "bidirectional", "isbidirectional", "bidirected"}
TWO_WAY_FLAGS |= {"twoway", "istwoway", "bothways", "bothdirections", "ungerichtet"}
_ID_WORDS = {"id", "ids", "key", "idx", "pk", "uuid", "guid", "fid", "objectid", "identifier"}
_BOOKKEEPING = re.compile(
    r"|unnamed\d*|(edge|link)?(index|key|label|name)|type|interaction|no|nr|seq|serial|row"
    r"|edge|link|arc|segment|record|dir|dirflag|direction|oneway|indexlevel\d+"
    r"|(edge|link|arc|row|line|record|segment|serial|seq|source|target)(no|nr|num|number|index|idx)"
    # Any word may have "id" joined to it. These few are amounts, in English, Dutch or Swedish.
    r"|(?!.*(paid|bid|heid)$|(res|kör)?tid$).*id\d*"
)
# A column of numbers with such a name may be a moment or an id, so it is never assumed.
_DOUBTFUL = re.compile(r".*(timestamp|date|year).*|ts|unixts|tid|.*(number|num|nr|code|ref|index)")


class Columns(NamedTuple):
    """The positions in a row, from 0, of the source, the target and the weight."""

    source: int
    target: int
    weight: int | None


def squeezed(name: str) -> str:
    """Strip a name of case, punctuation and a bracketed unit: ``Length (km)`` is ``length``."""
    return "".join(_words(name))


def find_column(choice: Column, names: Sequence[str], width: int, flag: str) -> int:
    """Return the position that an option picks, by name or by number from 1."""
    text = str(choice).strip()
    if isinstance(choice, str):
        for simplify in (str.strip, str.casefold, squeezed):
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


def usual_ends(names: Sequence[str]) -> list[tuple[int, int]]:
    """Return each pair of columns that is named like a source and a target."""
    keys = [_end_key(name) for name in names]
    for tail, head in _END_PAIRS:
        tails = [at for at, key in enumerate(keys) if key == tail]
        heads = [at for at, key in enumerate(keys) if key == head]
        if tails and heads:
            return [(source, target) for source in tails[:2] for target in heads[:2]]
    tails = [at for at, key in enumerate(keys) if key in _TAIL_NAMES]
    heads = [at for at, key in enumerate(keys) if key in _HEAD_NAMES]
    return [(source, target) for source in tails[:2] for target in heads[:2]]


def is_weight_name(name: str) -> bool:
    return squeezed(name) in _WEIGHT_NAMES or not _WEIGHT_WORDS.isdisjoint(_words(name))


def choose_columns(names: Sequence[str], numeric: Sequence[bool], options: ReadOptions) -> Columns:
    """Choose a table's source, target and weight columns. ``names`` is empty without a header."""
    width = len(numeric)
    picks = {"--source": options.source, "--target": options.target, "--weight": options.weight}
    source, target, weight = (
        None if choice is None else find_column(choice, names, width, flag)
        for flag, choice in picks.items()
    )
    if options.index and width > 2 and width - 1 not in (source, target, weight):
        is_end = any(width - 1 in pair for pair in usual_ends(names))
        if not is_end and (is_bookkeeping(options.index) or not is_weight_name(options.index)):
            names, width = names[:-1], width - 1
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
    """Return the one candidate that can be meant as the weight, or None if none could be."""
    candidates = [at for at in candidates if not is_bookkeeping(names[at])]
    possible = possible_weights(names, numeric, candidates)
    if not possible:
        return None
    is_alone = len(candidates) == 1 and not _DOUBTFUL.fullmatch(squeezed(names[possible[0]]))
    if len(possible) == 1 and (is_alone or is_weight_name(names[possible[0]])):
        return possible[0]
    raise InputError(
        f"it is unclear which column is the weight ({listed(names[at] for at in possible)}); "
        "pick one with --weight, or give --unweighted"
    )


def possible_weights(
    names: Sequence[str], numeric: Sequence[bool], candidates: Sequence[int]
) -> list[int]:
    """Return the columns that may be the weight, which an id never is.

    They are those called weight, or else those named like one, or else those with numbers.
    """
    candidates = [at for at in candidates if not is_bookkeeping(names[at])]
    return (
        [at for at in candidates if squeezed(names[at]) == "weight"]
        or [at for at in candidates if is_weight_name(names[at])]
        or [at for at in candidates if numeric[at]]
    )


def describe_column(position: int | None, names: Sequence[str]) -> str | None:
    if position is None:
        return None
    return f"column {position + 1}" + (f" ({shown(names[position])})" if names else "")


def _default_ends(
    names: Sequence[str], width: int, source: int | None, target: int | None, weight: int | None
) -> tuple[int, int]:
    usual = usual_ends(names)
    if len(usual) == 1:
        free = [at for at in usual[0] if at not in (source, target)]
    else:
        free = [at for at in range(width) if at not in (source, target, weight)]
        if names and width > 2:
            free = [at for at in free if squeezed(names[at]) and not is_weight_name(names[at])]
    needed = (source is None) + (target is None)
    guessed = bool(names) and len(usual) != 1
    too_many = guessed and width > 3 and len(free) > needed
    if len(free) < needed or too_many or (guessed and needed == 2 and _is_odd_pair(names, free)):
        offered = listed(names) if names else counted(width, "column")
        raise (InputError if weight is None else MissingColumn)(
            f"it is unclear which columns are the source and the target (of {offered}); "
            "pick them with --source and --target"
        )
    if source is None:
        source = free.pop(0)
    if target is None:
        target = free[-1] if len(usual) == 1 else free[0]
    return source, target


def _is_odd_pair(names: Sequence[str], free: Sequence[int]) -> bool:
    """Return whether the first two free columns lie apart, or are named for the opposite ends."""
    source, target = free[:2]
    swapped = _end_key(names[source]) in _HEAD_NAMES or _end_key(names[target]) in _TAIL_NAMES
    return swapped or target != source + 1


def _words(name: str) -> list[str]:
    bare = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", name)
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare).casefold())


def _end_key(name: str) -> str:
    key = squeezed(name)
    core = _END_NAME.fullmatch(key)
    return core[1] if core and key not in ("node1", "node2") else key


def is_bookkeeping(name: str) -> bool:
    """Return whether a name is that of an id or a flag, which is never a weight."""
    key, words = squeezed(name), _words(name)
    if _BOOKKEEPING.fullmatch(key) or key in ONE_WAY_FLAGS | TWO_WAY_FLAGS:
        return True
    return words[-1] in _ID_WORDS or words[0] == "id"

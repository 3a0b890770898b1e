"""An algorithm's answer as plain data, and reading it from whatever shape it came in."""

from __future__ import annotations

import contextlib
import math
import operator
import reprlib
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from harness.deprecation import keep_old_names
from harness.records import Kind

#: The counter in an answer's ``stats`` that measures its work.
WORK = "edges_scanned"
_FIELDS = ("length", "edges", "vertices", "balls", "center", "radius", "guarantee", "stats")
_NUMPY, _SCALARS = (np.ndarray, np.generic), (int, float, str, type(None))


class Malformed(ValueError):
    """The answer has the wrong shape to be judged at all."""


class StatedBall(NamedTuple):
    center: int
    vertices: tuple[int, ...]
    radius: float | None = None


#: An edge by its ends, and perhaps its weight.
NamedPair = tuple[int, int, float | None]


@dataclass(frozen=True)
class Answer:
    """What an algorithm stated, with None for the rest. Equal answers need only one check.

    Edges that were named by their ends are in ``pairs``, until ``in_one_form`` has found them.
    """

    edges: tuple[int, ...] | None = None
    vertices: tuple[int, ...] | None = None
    length: float | None = None
    balls: tuple[StatedBall, ...] = ()
    guarantee: float | None = None
    stats: dict[str, int] = field(default_factory=dict, compare=False)
    pairs: tuple[NamedPair, ...] = ()

    @property
    def size(self) -> int:
        """The number of a spanner's edges, or of a cover's members."""
        return len(self.edges or ()) + sum(len(ball.vertices) for ball in self.balls)


def plain_data(value: Any, depth: int = 0) -> Any:
    """Convert arrays, sets, generators and result objects to JSON's lists, dicts and numbers."""
    if isinstance(value, _NUMPY) and value.dtype.kind in "biuf":
        return value.tolist()
    if isinstance(value, _SCALARS):
        return value
    if type(value) in (list, range) and {int}.issuperset(map(type, value)):
        return list(value)
    if depth < 6 and not isinstance(value, bytes):
        if type(value) is list and value and _are_balls_of_arrays(value):
            return [[center, members.tolist(), radius] for center, members, radius in value]
        if isinstance(value, Mapping) and not isinstance(value, Set):
            return {str(key): plain_data(item, depth + 1) for key, item in value.items()}
        if any(hasattr(value, name) for name in ("edges", "vertices", "length", "balls")):
            present = (name for name in _FIELDS if hasattr(value, name))
            return {name: plain_data(getattr(value, name), depth + 1) for name in present}
        if hasattr(value, "tolist"):
            return plain_data(value.tolist(), depth + 1)
        if isinstance(value, Iterable):
            return [item if type(item) is int else plain_data(item, depth + 1) for item in value]
        for convert in (operator.index, float):
            with contextlib.suppress(TypeError, ValueError, OverflowError):
                return convert(value)
    raise Malformed(f"The answer holds a {type(value).__name__}, which is not plain data.")


def _are_balls_of_arrays(items: list[Any]) -> bool:
    """Detect the library's own balls, a million of which take seconds to convert generically."""
    return all(
        getattr(item, "_fields", None) == StatedBall._fields
        and (type(item[0]), type(item[1]), type(item[2])) == (int, np.ndarray, float)
        and item[1].dtype.kind == "i"
        for item in items
    )


def read_answer(kind: Kind, data: Any) -> Answer:
    """Interpret the result of :func:`plain_data`."""
    if not isinstance(data, dict):
        bare_length = kind == "girth" and not isinstance(data, list)
        data = {"length" if bare_length else "balls" if kind == "cover" else "edges": data}
    stated: dict[str, Any] = {"stats": _counters(data.get("stats"))}
    if data.get("guarantee") is not None:
        stated["guarantee"] = _number(data["guarantee"], "The guarantee")
        if not 1 <= stated["guarantee"] < math.inf:
            raise Malformed(f"The guarantee must be finite and at least 1: {data['guarantee']}.")
    if kind == "cover":
        balls = _list(data.get("balls", data), "A cover must be a list of (center, vertices) pairs")
        return Answer(balls=tuple(map(_ball, balls)), **stated)
    if kind == "spanner":
        return Answer(**_edges(data.get("edges", data.get("links", data))), **stated)
    return Answer(**_cycle(data), **stated)


def _cycle(data: dict[str, Any]) -> dict[str, Any]:
    """Read a cycle's edges, vertices and length, of which at least one must be stated."""
    parts = {} if data.get("edges") is None else _edges(data["edges"])
    if data.get("vertices") is not None:
        parts["vertices"] = _ids(data["vertices"], "vertices")
    if "length" in data:
        length = math.inf if data["length"] is None else _number(data["length"], "A length")
        parts["length"] = math.inf if length < 0 else length  # Much code says -1 for no cycle.
    if not parts:
        raise Malformed(f"A cycle needs edges, vertices or a length, not {reprlib.repr(data)}.")
    return parts


def _edges(data: Any) -> dict[str, Any]:
    if isinstance(data, list) and data and isinstance(data[0], list | dict):
        return {"pairs": tuple(map(_pair, data))}
    return {"edges": _ids(data, "edge ids")}


def _pair(data: Any) -> NamedPair:
    if isinstance(data, dict) and "source" in data and "target" in data:
        data = [data["source"], data["target"], data]
    if not isinstance(data, list) or len(data) not in (2, 3):
        raise Malformed(f"An edge must be an id or a (source, target), not {reprlib.repr(data)}.")
    source, target = _ids(data[:2], "ends of an edge")
    weight = data[2] if data[2:] else None
    weight = weight.get("weight") if isinstance(weight, dict) else weight
    return source, target, None if weight is None else _number(weight, "A weight")


def _ball(data: Any) -> StatedBall:
    if isinstance(data, dict):
        data = [data.get("center", data.get("centre")), data.get("vertices"), data.get("radius")]
    if not isinstance(data, list) or len(data) not in (2, 3) or not _is_whole(data[0]):
        raise Malformed(f"A ball must be a (center, vertices) pair, not {reprlib.repr(data)}.")
    radius = None if len(data) == 2 or data[2] is None else _number(data[2], "A radius")
    return StatedBall(int(data[0]), _ids(data[1], "vertices"), radius)


def _list(data: Any, rule: str) -> list[Any]:
    if not isinstance(data, list):
        raise Malformed(f"{rule}, not {reprlib.repr(data)}.")
    return data


def _ids(data: Any, what: str) -> tuple[int, ...]:
    if type(data) is list and {int}.issuperset(map(type, data)):
        return tuple(data)
    for item in _list(data, f"The {what} must be a list of integers"):
        if not _is_whole(item):
            raise Malformed(f"The {what} must be integers, and {reprlib.repr(item)} is not one.")
    return tuple(map(int, data))


def _is_whole(data: Any) -> bool:
    return type(data) is int or (type(data) is float and data.is_integer())


def _number(data: Any, what: str) -> float:
    try:
        number = math.nan if type(data) is bool else float(data)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if number != number:
        raise Malformed(f"{what} must be a number, not {reprlib.repr(data)}.")
    return number


def _counters(data: Any) -> dict[str, int]:
    items = data.items() if isinstance(data, dict) else ()
    return {
        name: int(count) for name, count in items if isinstance(count, int) and abs(count) < 2**63
    }


keep_old_names(__name__, Ball="StatedBall")

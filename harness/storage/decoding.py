"""Rebuild dataclasses from JSON data, checking every value against the field's annotation.

Each annotation is compiled once into a closure, so a large file pays for no introspection.
"""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable, Iterable
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from itertools import repeat
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

T = TypeVar("T")
Decoder = Callable[[Any], Any]

_INFINITIES = {"inf": math.inf, "-inf": -math.inf}
_LARGEST_INTEGER = 2**256  # Room for any seed, and sums of such integers still convert to floats.


class _Mismatch(Exception):
    """A wrong value. ``path`` grows as the exception leaves each container."""

    def __init__(self, problem: str) -> None:
        self.problem = problem
        self.path = ""


def from_data(cls: type[T], data: Any) -> T:
    """The ``cls`` that ``data`` describes, or ``ValueError`` naming the first wrong field."""
    try:
        return _decoder(cast(Any, cls))(data)
    except _Mismatch as mismatch:
        place = mismatch.path.removeprefix(".") or cls.__name__
        raise ValueError(f"{place}: {mismatch.problem}") from None


def _expected(wanted: str, found: Any) -> _Mismatch:
    return _Mismatch(f"expected {wanted}, found {reprlib.repr(found)}")


@cache
def _decoder(annotation: Any) -> Decoder:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return _one_of(arguments)
    if origin in (Union, UnionType):
        return _union(arguments)
    if origin is list:
        return _list(_decoder(arguments[0]))
    if origin is tuple:
        return _tuple([_decoder(argument) for argument in arguments])
    if origin is dict:
        return _dict(_decoder(arguments[1]))
    if isinstance(annotation, type) and is_dataclass(annotation):
        return _dataclass(annotation)
    return _SCALARS[annotation]


def _exactly(kind: type, wanted: str) -> Decoder:
    def decode(data: Any) -> Any:
        if type(data) is not kind:
            raise _expected(wanted, data)
        return data

    return decode


def _integer(data: Any) -> int:
    if type(data) is not int or abs(data) > _LARGEST_INTEGER:
        raise _expected("an integer", data)
    return data


def _float(data: Any) -> float:
    if type(data) is float and not math.isnan(data):
        return data
    if type(data) is int and abs(data) <= _LARGEST_INTEGER:
        return float(data)
    if type(data) is str and data in _INFINITIES:
        return _INFINITIES[data]
    raise _expected("a number", data)


_SCALARS: dict[type, Decoder] = {
    int: _integer,
    float: _float,
    str: _exactly(str, "a string"),
    bool: _exactly(bool, "true or false"),
}


def _one_of(choices: tuple[str, ...]) -> Decoder:
    def decode(data: Any) -> str:
        if data not in choices:
            raise _expected(" or ".join(choices), data)
        return data

    return decode


def _union(members: tuple[Any, ...]) -> Decoder:
    if NoneType in members:
        present = _union(tuple(member for member in members if member is not NoneType))
        return lambda data: None if data is None else present(data)
    if len(members) == 1:
        return _decoder(members[0])
    # In this order 2 stays an integer, and "inf" is a number.
    options = [_SCALARS[kind] for kind in _SCALARS if kind in members]

    def decode(data: Any) -> Any:
        for option in options:
            try:
                return option(data)
            except _Mismatch:
                continue
        raise _expected(" or ".join(member.__name__ for member in members), data)

    return decode


def _items(decoders: Iterable[Decoder], data: list[Any]) -> list[Any]:
    decoded: list[Any] = []
    try:
        for decode, item in zip(decoders, data, strict=False):
            decoded.append(decode(item))
    except _Mismatch as mismatch:
        mismatch.path = f"[{len(decoded)}]{mismatch.path}"
        raise
    return decoded


def _list(item: Decoder) -> Decoder:
    def decode(data: Any) -> list[Any]:
        if type(data) is not list:
            raise _expected("a list", data)
        return _items(repeat(item), data)

    return decode


def _tuple(items: list[Decoder]) -> Decoder:
    def decode(data: Any) -> tuple[Any, ...]:
        if type(data) is not list or len(data) != len(items):
            raise _expected(f"a list of {len(items)} values", data)
        return tuple(_items(items, data))

    return decode


def _members(decoder_of: Callable[[str], Decoder | None], data: Any) -> dict[str, Any]:
    if type(data) is not dict:
        raise _expected("an object", data)
    decoded = {}
    for key, item in data.items():
        decode = decoder_of(key)
        if decode is None:
            raise _Mismatch(f"unknown field {reprlib.repr(key)}")
        try:
            decoded[key] = decode(item)
        except _Mismatch as mismatch:
            step = f".{key}" if key.isidentifier() else f"[{reprlib.repr(key)}]"
            mismatch.path = step + mismatch.path
            raise
    return decoded


def _dict(value: Decoder) -> Decoder:
    return lambda data: _members(lambda _key: value, data)


def _dataclass(cls: type) -> Decoder:
    decoders = {name: _decoder(hint) for name, hint in get_type_hints(cls).items()}
    required = {f.name for f in fields(cls) if f.default is f.default_factory is MISSING}

    def decode(data: Any) -> Any:
        values = _members(decoders.get, data)
        if not required <= values.keys():
            raise _Mismatch(f"missing field {min(required - values.keys())!r}")
        return cls(**values)

    return decode

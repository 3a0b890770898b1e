"""Turn the dataclasses of ``harness.records`` into strict JSON data and back, with cattrs."""

from __future__ import annotations

import contextlib
import math
import reprlib
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from itertools import cycle
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
from cattrs import BaseValidationError, Converter, ForbiddenExtraKeysError, override
from cattrs.cols import list_structure_factory, mapping_structure_factory
from cattrs.gen import make_dict_structure_fn, make_dict_unstructure_fn

from harness.deprecation import keep_old_names
from harness.errors import UsageError
from harness.records import SINCE

T = TypeVar("T")

_INFINITIES = {"inf": math.inf, "-inf": -math.inf}
_LARGEST_INTEGER = 2**256  # Room for any seed, and sums of such integers still convert to floats.
_FACTORIES: dict[Any, Callable[..., Any]] = {
    list: list_structure_factory,
    dict: mapping_structure_factory,
    tuple: lambda annotation, converter: _tuple_hook(get_args(annotation), converter),
}
_WANTED = {int: "an integer", float: "a number", str: "a string", bool: "true or false"}


def to_data(value: Any) -> Any:
    """Convert ``value`` to dicts, lists and scalars, with infinity spelled ``"inf"``.

    NaN is never stored. It becomes null in a field that defaults to None, since a wrong answer may
    put one in a witness, and raises ``ValueError`` anywhere else.
    """
    return _CONVERTER.unstructure(value)


def _stored_scalar(value: Any) -> Any:
    if type(value) in (int, str) or (type(value) is float and math.isfinite(value)):
        return value
    if isinstance(value, np.generic | np.ndarray):
        return to_data(value.tolist())
    if not isinstance(value, int | float | str | None):
        raise TypeError(f"a {type(value).__name__} cannot be stored as JSON")
    if value != value:
        raise ValueError("NaN cannot be stored")
    return str(value) if value in (math.inf, -math.inf) else value


def _dataclass_hook(cls: type, converter: Converter) -> Callable[[Any], Any]:
    def named(name: str, annotation: Any, optional: bool) -> Callable[[Any], Any]:
        hook = converter.get_unstructure_hook(annotation)

        def unstructure(value: Any) -> Any:
            if optional and isinstance(value, (float, np.floating)) and math.isnan(value):
                return None
            try:
                return hook(value)
            except ValueError as error:
                raise ValueError(f"{name}: {error}") from None

        return unstructure

    hints = get_type_hints(cls)
    overrides: dict[str, Any] = {
        # A field of a later version is left out while unused, so an old file is saved as it was.
        f.name: override(
            SINCE in f.metadata, unstruct_hook=named(f.name, hints[f.name], f.default is None)
        )
        for f in fields(cls)
    }
    return make_dict_unstructure_fn(cls, converter, **overrides)


def _json_converter() -> Converter:
    converter = Converter(unstructure_fallback_factory=lambda kind: _stored_scalar)
    for kind in (str, int | float | str):
        converter.register_unstructure_hook(kind, _stored_scalar)
    converter.register_unstructure_hook_factory(is_dataclass, _dataclass_hook)
    converter.register_unstructure_hook_func(
        lambda kind: tuple in (kind, get_origin(kind)), lambda items: list(map(to_data, items))
    )
    return converter


_CONVERTER = _json_converter()


def from_data(cls: type[T], data: Any) -> T:
    """Build the ``cls`` that ``data`` describes, or raise ``ValueError`` naming a wrong field."""
    try:
        return _STRICT.structure(data, cls)
    except (BaseValidationError, ValueError) as error:
        place, problem = _first_problem(error)
        raise UsageError(f"{place.removeprefix('.') or cls.__name__}: {problem}") from None


def _first_problem(error: Exception) -> tuple[str, str]:
    """Return the place and text of the first error in the nested groups that cattrs raises."""
    if isinstance(error, ForbiddenExtraKeysError):
        return "", f"unknown field {reprlib.repr(min(error.extra_fields))}"
    if not isinstance(error, BaseValidationError):
        return "", str(error)
    # A misspelt field is missing too, and its spelling says more.
    inner = min(error.exceptions, key=lambda one: not isinstance(one, ForbiddenExtraKeysError))
    if isinstance(inner, KeyError):
        return "", f"missing field {inner}"
    place, problem = _first_problem(inner)
    for note in getattr(inner, "__notes__", ()):
        key = vars(note).get("name", vars(note).get("index"))
        place = (f".{key}" if str(key).isidentifier() else f"[{reprlib.repr(key)}]") + place
    return place, problem


def _expected(wanted: str, found: Any) -> ValueError:
    return ValueError(f"expected {wanted}, found {reprlib.repr(found)}")


def _scalar(data: Any, kind: type) -> Any:
    """Read a scalar strictly, since cattrs would take "100" or true for a number."""
    is_integer = type(data) is int and abs(data) <= _LARGEST_INTEGER
    if kind is float and type(data) is str and data in _INFINITIES:
        return _INFINITIES[data]
    if is_integer and kind in (int, float):
        return kind(data)
    if type(data) is kind and kind is not int and data == data:
        return data
    raise _expected(_WANTED[kind], data)


def _parameter(data: Any, _: object) -> int | float | str:
    for kind in (int, float, str):  # in this order 2 stays an integer, and "inf" is a number
        with contextlib.suppress(ValueError):
            return _scalar(data, kind)
    raise _expected("int or float or str", data)


def _shape_checked(annotation: Any, converter: Converter) -> Callable[[Any, Any], Any]:
    """Guard cattrs' own hook by a test of the shape, since it takes any iterable for a list."""
    origin, members = get_origin(annotation), get_args(annotation)
    shape, wanted = (list, "a list") if origin in (list, tuple) else (dict, "an object")
    length = len(members) if origin is tuple and ... not in members else None
    wanted += f" of {length} values" if length else ""
    hook = _FACTORIES.get(origin, make_dict_structure_fn)(annotation, converter)

    def structure(data: Any, _: object) -> Any:
        if type(data) is not shape or length not in (None, len(data)):
            raise _expected(wanted, data)
        return hook(data, annotation)

    return structure


def _tuple_hook(members: tuple[Any, ...], converter: Converter) -> Callable[[Any, Any], Any]:
    hooks = [(converter.get_structure_hook(kind), kind) for kind in members if kind is not ...]
    return lambda data, _: tuple(hook(item, kind) for item, (hook, kind) in zip(data, cycle(hooks)))


def _one_of(data: Any, annotation: Any) -> str:
    if data not in get_args(annotation):
        raise _expected(" or ".join(get_args(annotation)), data)
    return data


def _strict_converter() -> Converter:
    converter = Converter(forbid_extra_keys=True)
    for kind in _WANTED:
        converter.register_structure_hook(kind, _scalar)
    converter.register_structure_hook(int | float | str, _parameter)
    converter.register_structure_hook_func(lambda kind: get_origin(kind) is Literal, _one_of)
    converter.register_structure_hook_factory(
        lambda kind: is_dataclass(kind) or get_origin(kind) in (list, tuple, dict), _shape_checked
    )
    return converter


_STRICT = _strict_converter()


keep_old_names(__name__)

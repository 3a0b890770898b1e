"""Convert the dataclasses of ``harness.records`` to strict JSON data and back.

Results, saved failures and the journal all go through here. The library cattrs does the conversion,
which it calls *unstructuring* (to data) and *structuring* (from data), by a *hook* for each type.
This module replaces the hooks whose defaults would not do:

- JSON has no infinity and no NaN, but a measured value may be either, or may be a numpy scalar.
- A stored file may be damaged or edited. cattrs would coerce a wrong value, such as "100" for a
  number, which could silently change a verdict. Here it is refused, with its path in the file.
"""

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
# This leaves room for any seed, and sums of such integers still convert to floats.
_LARGEST_INTEGER = 2**256
_HOOK_FACTORIES: dict[Any, Callable[..., Any]] = {
    list: list_structure_factory,
    dict: mapping_structure_factory,
    tuple: lambda annotation, converter: _tuple_reader(get_args(annotation), converter),
}
_SCALAR_DESCRIPTIONS = {
    int: "an integer",
    float: "a number",
    str: "a string",
    bool: "true or false",
}


def to_data(value: Any) -> Any:
    """Convert ``value`` to dicts, lists and scalars, with infinity spelled ``"inf"``.

    NaN is never stored. It becomes null in a field that defaults to None, since a wrong answer may
    put one in a witness, and raises ``ValueError`` anywhere else.
    """
    return _WRITER.unstructure(value)


def _write_scalar(value: Any) -> Any:
    if type(value) in (int, str) or (type(value) is float and math.isfinite(value)):
        return value
    if isinstance(value, np.generic | np.ndarray):
        return to_data(value.tolist())
    if not isinstance(value, int | float | str | None):
        raise TypeError(f"a {type(value).__name__} cannot be stored as JSON")
    if value != value:  # Only NaN differs from itself.
        raise ValueError("NaN cannot be stored")
    return str(value) if value in (math.inf, -math.inf) else value


def _dataclass_writer(cls: type, converter: Converter) -> Callable[[Any], Any]:
    """Return the hook that writes a dataclass, and that names the field in any error."""

    def field_writer(name: str, annotation: Any, optional: bool) -> Callable[[Any], Any]:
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
    overrides: dict[str, Any] = {}
    for field in fields(cls):
        writer = field_writer(field.name, hints[field.name], optional=field.default is None)
        # A field of a later version is left out while unused, so an old file is saved as it was.
        overrides[field.name] = override(
            omit_if_default=SINCE in field.metadata, unstruct_hook=writer
        )
    return make_dict_unstructure_fn(cls, converter, **overrides)


def _make_writer() -> Converter:
    converter = Converter(unstructure_fallback_factory=lambda kind: _write_scalar)
    for kind in (str, int | float | str):
        converter.register_unstructure_hook(kind, _write_scalar)
    converter.register_unstructure_hook_factory(is_dataclass, _dataclass_writer)
    converter.register_unstructure_hook_func(
        lambda kind: tuple in (kind, get_origin(kind)), lambda items: list(map(to_data, items))
    )
    return converter


_WRITER = _make_writer()


def from_data(cls: type[T], data: Any) -> T:
    """Build the ``cls`` that ``data`` describes, or raise ``ValueError`` naming a wrong field."""
    try:
        return _READER.structure(data, cls)
    except (BaseValidationError, ValueError) as error:
        place, problem = _first_problem(error)
        raise UsageError(f"{place.removeprefix('.') or cls.__name__}: {problem}") from None


def _first_problem(error: Exception) -> tuple[str, str]:
    """Return the place and text of the first error in the nested groups that cattrs raises."""
    if isinstance(error, ForbiddenExtraKeysError):
        return "", f"unknown field {reprlib.repr(min(error.extra_fields))}"
    if not isinstance(error, BaseValidationError):
        return "", str(error)
    # A misspelt field is missing too, but the unknown spelling is the more helpful error.
    inner = min(error.exceptions, key=lambda one: not isinstance(one, ForbiddenExtraKeysError))
    if isinstance(inner, KeyError):
        return "", f"missing field {inner}"
    place, problem = _first_problem(inner)
    # cattrs attaches the field's name, or the item's index, to the error as a note.
    for note in getattr(inner, "__notes__", ()):
        key = vars(note).get("name", vars(note).get("index"))
        step = f".{key}" if str(key).isidentifier() else f"[{reprlib.repr(key)}]"
        place = step + place
    return place, problem


def _mismatch(wanted: str, found: Any) -> ValueError:
    return ValueError(f"expected {wanted}, found {reprlib.repr(found)}")


def _read_scalar(data: Any, kind: type) -> Any:
    """Read a scalar strictly, since cattrs would take "100" or true for a number."""
    is_integer = type(data) is int and abs(data) <= _LARGEST_INTEGER
    if kind is float and type(data) is str and data in _INFINITIES:
        return _INFINITIES[data]
    if is_integer and kind in (int, float):
        return kind(data)
    is_nan = type(data) is float and math.isnan(data)
    if type(data) is kind and kind is not int and not is_nan:
        return data
    raise _mismatch(_SCALAR_DESCRIPTIONS[kind], data)


def _read_parameter(data: Any, _: object) -> int | float | str:
    # In this order, 2 stays an integer and "inf" becomes a number.
    for kind in (int, float, str):
        with contextlib.suppress(ValueError):
            return _read_scalar(data, kind)
    raise _mismatch("int or float or str", data)


def _container_reader(annotation: Any, converter: Converter) -> Callable[[Any, Any], Any]:
    """Return the hook that reads a list, tuple, dict or dataclass.

    It checks the JSON type and a tuple's length first, since cattrs takes any iterable for a list.
    """
    origin, members = get_origin(annotation), get_args(annotation)
    is_sequence = origin in (list, tuple)
    shape = list if is_sequence else dict
    wanted = "a list" if is_sequence else "an object"
    length = len(members) if origin is tuple and ... not in members else None
    if length:
        wanted += f" of {length} values"
    hook = _HOOK_FACTORIES.get(origin, make_dict_structure_fn)(annotation, converter)

    def structure(data: Any, _: object) -> Any:
        if type(data) is not shape or length not in (None, len(data)):
            raise _mismatch(wanted, data)
        return hook(data, annotation)

    return structure


def _tuple_reader(members: tuple[Any, ...], converter: Converter) -> Callable[[Any, Any], Any]:
    hooks = [(converter.get_structure_hook(kind), kind) for kind in members if kind is not ...]

    def structure(data: Any, _: object) -> tuple[Any, ...]:
        # A tuple of any length has a single hook, which cycling applies to every item.
        return tuple(hook(item, kind) for item, (hook, kind) in zip(data, cycle(hooks)))

    return structure


def _read_literal(data: Any, annotation: Any) -> str:
    if data not in get_args(annotation):
        raise _mismatch(" or ".join(get_args(annotation)), data)
    return data


def _make_reader() -> Converter:
    converter = Converter(forbid_extra_keys=True)
    for kind in _SCALAR_DESCRIPTIONS:
        converter.register_structure_hook(kind, _read_scalar)
    converter.register_structure_hook(int | float | str, _read_parameter)
    converter.register_structure_hook_func(lambda kind: get_origin(kind) is Literal, _read_literal)
    converter.register_structure_hook_factory(
        lambda kind: is_dataclass(kind) or get_origin(kind) in (list, tuple, dict),
        _container_reader,
    )
    return converter


_READER = _make_reader()


keep_old_names(__name__)  # The names that this module has lost are listed in `released`.

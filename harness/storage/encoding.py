"""Turn the dataclasses of ``harness.records`` into strict JSON data."""

from __future__ import annotations

import math
from dataclasses import fields, is_dataclass
from functools import cache
from numbers import Integral, Real
from typing import Any

import numpy as np

_ALREADY_JSON = frozenset({str, int, bool, type(None)})


def to_data(value: Any) -> Any:
    """``value`` as dicts, lists and scalars, with infinity spelled ``"inf"``.

    NaN is never stored. It becomes null in a field that defaults to None, since a wrong answer may
    put one in a witness, and raises ``ValueError`` anywhere else.
    """
    kind: type = type(value)
    if kind in _ALREADY_JSON:
        return value
    if isinstance(value, float):
        return _float(value)
    if isinstance(value, list | tuple):
        return [to_data(item) for item in value]
    if isinstance(value, dict):
        return {key: to_data(item) for key, item in value.items()}
    if is_dataclass(kind):
        return {name: _field(value, name, optional) for name, optional in _fields_of(kind)}
    if isinstance(value, np.ndarray | np.bool_):
        return to_data(value.tolist())
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return _float(float(value))
    if isinstance(value, str):
        return str(value)
    raise TypeError(f"a {kind.__name__} cannot be stored as JSON")


@cache
def _fields_of(cls: type) -> list[tuple[str, bool]]:
    return [(field.name, field.default is None) for field in fields(cls)]


def _field(owner: object, name: str, optional: bool) -> Any:
    value = getattr(owner, name)
    if optional and isinstance(value, float | np.floating) and math.isnan(value):
        return None
    try:
        return to_data(value)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _float(value: float) -> float | str:
    if math.isnan(value):
        raise ValueError("NaN cannot be stored")
    return float(value) if math.isfinite(value) else str(float(value))

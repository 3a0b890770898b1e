"""Turn the dataclasses of ``harness.records`` into strict JSON data, with cattrs."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any, get_origin, get_type_hints

import numpy as np
from cattrs import Converter, override
from cattrs.gen import make_dict_unstructure_fn

from harness.records import SINCE


def to_data(value: Any) -> Any:
    """Convert ``value`` to dicts, lists and scalars, with infinity spelled ``"inf"``.

    NaN is never stored. It becomes null in a field that defaults to None, since a wrong answer may
    put one in a witness, and raises ``ValueError`` anywhere else.
    """
    return _CONVERTER.unstructure(value)


def _scalar(value: Any) -> Any:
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
    converter = Converter(unstructure_fallback_factory=lambda kind: _scalar)
    for kind in (str, int | float | str):
        converter.register_unstructure_hook(kind, _scalar)
    converter.register_unstructure_hook_factory(is_dataclass, _dataclass_hook)
    converter.register_unstructure_hook_func(
        lambda kind: tuple in (kind, get_origin(kind)), lambda items: list(map(to_data, items))
    )
    return converter


_CONVERTER = _json_converter()

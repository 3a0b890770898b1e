"""Pick the weights among the attributes of edges that another library holds."""

from __future__ import annotations

import numbers
import sys
import warnings
from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import Ints
from roundtrip_algos.io.errors import InputWarning, listed, shown
from roundtrip_algos.io.table.columns import possible_weights
from roundtrip_algos.io.text.labels import Labels, is_plain_integer
from roundtrip_algos.io.text.numbers import looks_numeric

Edges = tuple[Labels, Ints, Any]  # labels, ends and weights

_OUR_PACKAGES = ("roundtrip_algos.", "harness.")


def attribute_name(weight: Hashable, examples: Mapping[Hashable, Any], m: int) -> Hashable:
    """Return the name of the attribute that holds the weights, or None if every edge weighs 1.

    ``examples`` has a value of each attribute that the edges have.
    """
    if weight is False or not m or (weight is None and not examples):
        return None
    if weight is None and "weight" not in examples:
        names, numeric = list(map(str, examples)), [is_number(x) for x in examples.values()]
        if possible := possible_weights(names, numeric, range(len(names))):
            warn(
                f"no edge has the attribute 'weight', so each weighs 1, although they have "
                f"{listed(names[at] for at in possible)}; name one with weight=, "
                "or give weight=False"
            )
        return None
    if weight is not None and weight not in examples:
        raise UsageError(
            f"no edge has the attribute {shown(weight)}; they have: {listed(examples)}"
        )
    return "weight" if weight is None else weight


def refuse_attribute(weight: Hashable, kind: str) -> None:
    if weight not in (None, False, "weight"):
        raise UsageError(f"{kind} has no edge attribute {shown(weight)}; leave weight= out")


def as_attributes(payload: Any) -> Mapping[Any, Any]:
    """Return an edge's payload as a dict of attributes. A payload that is no dict is the weight."""
    return payload if isinstance(payload, Mapping) else {"weight": payload}


def warn(message: str) -> None:
    """Issue an ``InputWarning`` at the user's own line, since Python shows one for each line."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_OUR_PACKAGES):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputWarning, stacklevel=level)


def is_number(value: Any) -> bool:
    return not isinstance(value, bool | np.bool_) and _as_weight(value) is not None


def _as_weight(value: Any) -> Any:
    """Return ``value`` as a real number, parsing it if it is text, or None if it is no number."""
    if not isinstance(value, str):
        return value if isinstance(value, float | int | numbers.Real | Decimal | np.bool_) else None
    text = value.strip()
    try:
        # An integer stays one, so that Digraph refuses it if float64 would round it.
        return (int if is_plain_integer(text) else float)(text) if looks_numeric(text) else None
    except ValueError:
        return None


def checked_weights(values: list[Any], name: Hashable, labels: Labels, ends: Ints) -> list[Any]:
    weights = list(map(_as_weight, values))
    for edge, value in enumerate(values):
        if weights[edge] is None:
            tail, head = (shown(labels[vertex]) for vertex in ends[edge])
            fault = "lacks" if value is None else f"has {shown(value)}, not a number, for"
            raise UsageError(
                f"edge {edge} ({tail} -> {head}) {fault} the attribute {shown(name)}; "
                "name another with weight=, or give weight=False"
            )
    return weights


def weights_in(
    data: Sequence[Mapping[Any, Any]], weight: Hashable, labels: Labels, ends: Ints
) -> Any:
    """Return the weights in ``data``, which has a dict of attributes for each edge, or None."""
    examples = {key: value for attributes in data for key, value in attributes.items()}
    if (name := attribute_name(weight, examples, len(data))) is None:
        return None
    return checked_weights([attributes.get(name) for attributes in data], name, labels, ends)

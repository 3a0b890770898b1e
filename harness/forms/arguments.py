"""The extra arguments of ``--arg``: ``VALUE`` or ``NAME=VALUE``."""

from __future__ import annotations

import ast
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from harness.checks.formula import evaluate, uses_k
from harness.errors import UsageError


def split_argument(argument: str) -> tuple[str, str]:
    """Return an argument's name, which is empty if it is positional, and the text of its value."""
    name, equals, text = argument.partition("=")
    return (name, text) if equals and name.isidentifier() else ("", argument)


def extra_arguments(
    arguments: Iterable[str], n: int, m: int, k: int
) -> tuple[list[Any], dict[str, Any]]:
    """Return the positional values and the keywords for one run."""
    values = [(name, _value(text, n, m, k)) for name, text in map(split_argument, arguments)]
    return [value for name, value in values if not name], {name: v for name, v in values if name}


def varies_with_k(argument: str) -> bool:
    text = split_argument(argument)[1]
    return uses_k(text) and _value(text, 10, 20, 2) != _value(text, 10, 20, 3)


def _value(text: str, n: int, m: int, k: int) -> Any:
    """Read a Python literal, or a formula in n, m and k. Anything else is a string."""
    with suppress(ValueError, SyntaxError, TypeError):
        return ast.literal_eval(text)
    with suppress(UsageError):
        number = evaluate(text, n, m, "argument", k)
        return int(number) if number.is_integer() else number
    return text

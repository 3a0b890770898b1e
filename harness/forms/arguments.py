"""Turn the ``--arg`` options into extra arguments for a user's function.

They let the harness call a function such as ``spanner(graph, stretch)`` without a wrapper. Each is
``VALUE`` for a positional argument or ``NAME=VALUE`` for a keyword. A value may be a formula in the
graph's n and m and the parameter k, as in ``stretch=2*k-1``, so it is evaluated for each run.
"""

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
    positional = []
    keywords = {}
    for name, text in map(split_argument, arguments):
        value = _parse_value(text, n, m, k)
        if name:
            keywords[name] = value
        else:
            positional.append(value)
    return positional, keywords


def varies_with_k(argument: str) -> bool:
    """Tell whether an argument is a formula in k, and not just a string with a k in it."""
    _, text = split_argument(argument)
    return uses_k(text) and _parse_value(text, n=10, m=20, k=2) != _parse_value(
        text, n=10, m=20, k=3
    )


def _parse_value(text: str, n: int, m: int, k: int) -> Any:
    """Read a Python literal, or a formula in n, m and k. Anything else is a string."""
    with suppress(ValueError, SyntaxError, TypeError):
        return ast.literal_eval(text)
    with suppress(UsageError):
        number = evaluate(text, n, m, "argument", k)
        return int(number) if number.is_integer() else number
    return text

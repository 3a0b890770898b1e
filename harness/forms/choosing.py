"""Settle a candidate's form, from its options, its signature and its assumptions."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from inspect import Signature

from harness.checks.assumptions import Assumptions, assuming
from harness.errors import UsageError
from harness.records import Form

FOR_FUNCTIONS = (
    *("digraph", "networkx", "multigraph", "igraph", "scipy"),
    *("edges", "adjacency", "matrix"),
)
FOR_COMMANDS = ("dimacs", "edges", "matrix")
# A full matrix of more vertices than this takes longer to write than most runs take.
_MOST_IN_A_MATRIX = 2000
# The pattern of each annotation, with its form and whether its graphs are undirected.
_ANNOTATIONS = (
    (r"\b(ig|igraph)\.", "igraph", False),
    (r"\bMultiDiGraph\b", "multigraph", False),
    (r"\bMultiGraph\b", "multigraph", True),
    (r"\bDiGraph\b", "networkx", False),
    (r"\b(nx|networkx)\.", "networkx", True),
    (r"\bscipy\.|\b(cs[rc]|coo)_(array|matrix)\b|\bsp(array|matrix)\b", "scipy", False),
)


def form_shown_by(signature: Signature, module: str) -> tuple[str, bool]:
    """Return the form that a function asks for, and whether it is an undirected one.

    The first parameter's annotation says it, or a second parameter called ``edges``, or else the
    library that the function is part of.
    """
    parameters = list(signature.parameters.values())
    if [parameter.name for parameter in parameters[1:2]] == ["edges"]:
        return "edges", False
    annotation = str(parameters[0].annotation) if parameters else ""
    for pattern, takes, undirected in _ANNOTATIONS:
        if re.search(pattern, annotation):
            return takes, undirected
    library = module.partition(".")[0]
    return library if library in ("networkx", "igraph", "scipy") else "digraph", False


def settled(form: Form, within: Assumptions, *, as_text: bool) -> tuple[Form, Assumptions]:
    """Fit a form to the assumptions, and add to those what the form cannot do without."""
    choices = FOR_COMMANDS if as_text else FOR_FUNCTIONS
    if form.takes not in choices:
        who = "as text" if as_text else "to a function"
        raise UsageError(f"a graph is given {who} as {', '.join(choices)}, not as {form.takes}")
    if form.no_edge is not None and form.takes != "matrix":
        raise UsageError("--no-edge is for --takes matrix")
    if form.no_edge is not None and not as_text and math.isnan(number_in(form.no_edge)):
        raise UsageError(f"a function's --no-edge is a number or inf, not {form.no_edge!r}")
    form = replace(form, weighted=not within.lightest == within.heaviest == 1)
    if form.takes == "matrix" and form.no_edge is None:
        form = replace(form, no_edge="0" if as_text or not form.weighted else "inf")
    implied = tuple(word for word in _needs(form) if assuming((*within, word)) != within)
    implied += ("undirected",) if form.undirected and not within.undirected else ()
    kept = (word for word in within if word != "symmetric" or not form.undirected)
    within = assuming((*kept, *implied))
    return replace(form, undirected=within.undirected, implied=implied), within


def number_in(text: str | None) -> float:
    """Return the number that a text spells, or else NaN, which equals no other."""
    try:
        return float(text or "")
    except ValueError:
        return math.nan


def _needs(form: Form) -> Iterator[str]:
    if form.takes in ("networkx", "scipy", "matrix"):
        yield "no-parallel-edges"
    no_edge = number_in(form.no_edge)
    if form.takes == "scipy" or 0 in (no_edge, number_in(form.no_cycle)):
        yield "positive-weights"
    if 0 < no_edge < math.inf:
        yield f"weights<={math.ceil(no_edge) - 1}"
    if form.takes == "matrix":
        yield f"n<={_MOST_IN_A_MATRIX}"

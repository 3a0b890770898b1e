"""Settle a candidate's form, from its options and its assumptions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from harness.checks.assumptions import Assumptions, assuming
from harness.errors import UsageError
from harness.forms.inputs import number_in
from harness.records import Form

FOR_FUNCTIONS = (
    *("digraph", "networkx", "multigraph", "igraph", "scipy"),
    *("edges", "adjacency", "matrix"),
)
FOR_COMMANDS = ("dimacs", "edges", "matrix")
# A full matrix of more vertices than this takes longer to write than most runs take.
_MOST_IN_A_MATRIX = 2000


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

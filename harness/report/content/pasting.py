"""A failure as Python, ready to paste into the candidate's own tests."""

from __future__ import annotations

import math

from harness.checks.formula import evaluate
from harness.checks.metamorphic import transformed, transformed_params
from harness.forms.arguments import extra_arguments
from harness.forms.inputs import source_for
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import edge_count
from harness.records import Candidate, Failure, Form
from harness.wording import exact

MOST_EDGES_LISTED = 48
_MOST_VERTICES = 24
_ASSERTIONS = {"girth": "assert_cycle", "spanner": "assert_spanner", "cover": "assert_cover"}
# These would stop the tests, or need more than one run.
_UNTESTABLE = ("timeout", "memory", "crash", "work")


def pasted_call(failure: Failure) -> list[str]:
    """Return lines that make the graph in a function's own form, and call it as the run did."""
    candidate, graph = failure.candidate, _given(failure)
    if not candidate or candidate.command or not (candidate.form or candidate.arguments):
        return []
    form = candidate.form or Form()
    is_wide = form.takes == "matrix" and graph.n > _MOST_VERTICES
    if failure.host or is_wide or max(graph.n, graph.m) > 4 * MOST_EDGES_LISTED:
        return []
    lines, names = source_for(form, graph)
    params = transformed_params(failure.params)
    m = edge_count(graph, candidate.undirected)
    more, named = extra_arguments(candidate.arguments, graph.n, m, int(params.get("k", 2)))
    told = {"seed": failure.seed} if candidate.seeded else {}
    told |= {"k": int(params["k"])} if "k" in params and not candidate.arguments else {}
    names += [_literal(float(params["radius"]))] if "radius" in params else []
    names += [*map(repr, more), *(f"{name}={value!r}" for name, value in (told | named).items())]
    owner, _, name = candidate.function_name.rpartition(".")
    if not name.isidentifier() or "<" in owner:
        return lines
    if owner and candidate.module == form.takes:
        return [*lines, f"{names[0]}.{name}({', '.join(names[1:])})"]
    return [*lines, f"{owner + '().' if owner else ''}{name}({', '.join(names)})"]


def _given(failure: Failure) -> RawGraph:
    return transformed(RawGraph.from_saved(failure.graph), str(failure.params.get("transform")))


def pasted_test(failure: Failure) -> list[str]:
    """Return the lines of a test, or none if one call and assertion would not show the failure."""
    candidate, kind = failure.candidate, failure.finding.kind
    if not candidate or not candidate.function_name.isidentifier():
        return []
    if candidate.undirected or candidate.form or candidate.arguments:
        return []
    over_seeds = kind == "size" and candidate.size_in_expectation
    is_large = failure.host or len(failure.graph.edges) > MOST_EDGES_LISTED
    if is_large or over_seeds or failure.tried or failure.earlier or kind in _UNTESTABLE:
        return []
    graph = _given(failure)
    params, name = transformed_params(failure.params), candidate.function_name
    radius = [_literal(float(params["radius"]))] if "radius" in params else []
    told = [f"seed={failure.seed}"] if candidate.seeded else []
    told += [f"k={params['k']}"] if "k" in params else []
    answer = f"{name}({', '.join(['graph', *radius, *told])})"
    claims = _claims(candidate, graph, int(params.get("k", 2)))
    claims += [f"min_edges={params['min_edges']}"] if "min_edges" in params else []
    assertion, module = _ASSERTIONS[candidate.kind], candidate.file.stem
    return [
        f"from harness.testing import {assertion}",
        "from roundtrip_algos import Digraph",
        *([f"from {module} import {name}"] if module.isidentifier() else []),
        "",
        f"def test_{name}_on_{graph.n}_vertices():",
        "    graph = Digraph(",
        f"        {graph.n},",
        f"        sources={graph.sources.tolist()},",
        f"        targets={graph.targets.tolist()},",
        f"        weights=[{', '.join(map(_literal, graph.weights.tolist()))}],",
        "    )",
        f"    {assertion}({', '.join(['graph', answer, *radius, *claims])})",
    ]


def _claims(candidate: Candidate, graph: RawGraph, k: int) -> list[str]:
    stretch, formula = candidate.stretch, candidate.stretch_formula
    if formula:
        stretch = max(1, evaluate(formula, graph.n, graph.m, "stretch", k))
    claims = [f"stretch={_literal(stretch)}"]
    if candidate.size_bound and not candidate.size_in_expectation:
        claims.append(f"max_size={_literal(evaluate(candidate.size_bound, graph.n, graph.m, k=k))}")
    return claims


def _literal(value: float) -> str:
    return 'float("inf")' if value == math.inf else exact(value)

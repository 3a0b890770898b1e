"""One call of an algorithm, in three steps, of which only the second is charged to it.

The graph is put in the algorithm's form, the algorithm runs, and its answer is made plain data.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any, NamedTuple

import roundtrip_algos
from harness.checks.answers import plain_data
from harness.forms.inputs import arguments_for, text_for
from harness.forms.signatures import form_shown_by
from harness.forms.subgraphs import edges_of, is_subgraph
from harness.graphs.raw import RawGraph
from harness.isolation import candidates
from harness.isolation.faults import RunFault
from harness.isolation.loading import signature_of
from harness.isolation.messages import GENERATE, Call
from harness.isolation.replies import LoadReport, RunReport
from harness.records import Candidate, Form
from roundtrip_algos.graph import Digraph
from roundtrip_algos.io import adopt

_AS_IT_IS = Form()


class Invocation(NamedTuple):
    """``run`` calls the algorithm, and ``read`` makes plain data of what that returns."""

    run: Callable[[], Any]
    read: Callable[[Any], Any] = lambda answer: answer


def signature_facts(function: Callable[..., Any], candidate: Candidate) -> LoadReport:
    """Return what a function's signature shows. The library of its form is imported on the way."""
    form = candidate.form or _AS_IT_IS
    takes, undirected = form_shown_by(signature_of(function), function.__module__ or "")
    try:
        arguments_for(Form(form.takes or takes, no_edge="0"), RawGraph.from_edges([], 1))
    except ImportError as error:
        message = f"--takes {form.takes or takes} needs {error.name}, which is not installed"
        raise RunFault("exception", message) from None
    is_given = any(text.startswith("k=") or "=" not in text for text in candidate.arguments)
    return LoadReport(
        seeded=candidates.takes(function, "seed"),
        needs_k=candidates.takes(function, "k", needs=True) and not is_given,
        takes=takes,
        undirected=undirected,
    )


def invocation_of(
    candidate: Candidate | None, call: Call, graph: Digraph, report: RunReport
) -> Invocation:
    """Get a call ready. A generator works only as it is read, so ``run`` reads any such answer."""
    if candidate is None:
        job, _, method = call.algorithm.partition("-")
        solve = partial(getattr(roundtrip_algos, job), graph, method=method, seed=call.seed)
        return Invocation(lambda: plain_data(solve(**call.params)))
    if candidate.command is not None:
        fed, metered = text_for(candidate.form, call.graph).encode(), call.measuring == "cost"
        run = partial(candidates.output_of, candidate, fed, call, report, metered)
        return Invocation(
            run, lambda output: candidates.answer_among(output, candidate, call.graph)
        )
    function, form, n = candidates.function_of(candidate), candidate.form or _AS_IT_IS, graph.n
    if call.algorithm == GENERATE:
        return Invocation(partial(function, Random(call.seed), call.params["n"]), _as_edges)
    given = (graph,) if form.takes in ("", "digraph") else arguments_for(form, call.graph)
    if form.takes in ("adjacency", "matrix") and candidates.takes_n_first(function):
        given = (n, *given)
    bound = candidates.bound_call(function, given, call, candidate)

    def answer() -> tuple[Any, bool]:
        found = bound()
        is_graph = candidate.kind != "cover" and is_subgraph(found, form, n)
        return found if is_graph else plain_data(found), is_graph

    return Invocation(answer, lambda r: edges_of(r[0], form, call.graph) if r[1] else r[0])


def _as_edges(generated: Any) -> list[Any]:
    """Return the vertex count and the edge arrays of any graph that the library takes."""
    is_undirected = not getattr(generated, "is_directed", lambda: True)()
    is_undirected |= type(generated).__name__ == "PyGraph"
    graph = adopt(generated, both_directions=is_undirected).graph
    return [graph.n, graph.sources.tolist(), graph.targets.tolist(), graph.weights.tolist()]

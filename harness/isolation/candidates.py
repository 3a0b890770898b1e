"""Call a candidate: a Python function, or a command that reads a graph and prints its answer."""

from __future__ import annotations

import base64
import os
import pickle
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cache, partial
from inspect import Parameter
from pathlib import Path
from typing import Any

from harness.checks.answers import Malformed
from harness.deprecation import keep_old_names
from harness.forms.arguments import extra_arguments
from harness.forms.printed import read_printed
from harness.graphs.raw import RawGraph
from harness.graphs.symmetry import edge_count
from harness.isolation.faults import RunFault, crash_of
from harness.isolation.loading import load_function, signature_of
from harness.isolation.messages import Call, environment_for
from harness.isolation.replies import RunReport
from harness.records import Candidate

_SHOWN = 300
_METER = str(Path(__file__).with_name("meter.py"))


@cache
def function_of(candidate: Candidate) -> Callable[..., Any]:
    if candidate.pickled:
        return pickle.loads(base64.b64decode(candidate.pickled))
    return load_function(candidate.function or "")


def call_function(function: Callable[..., Any], graph: object, request: Call) -> Any:
    return bound_call(function, (graph,), request)()


def bound_call(
    function: Callable[..., Any],
    graph: Sequence[Any],
    request: Call,
    candidate: Candidate | None = None,
) -> Callable[[], Any]:
    """Bind the graph's arguments, the parameters that the function names, and those of ``--arg``.

    A cover's radius may have any name.
    """
    params, keywords = request.params, keywords_of(function)
    if "k" in params:
        os.environ["ROUNDTRIP_K"] = str(params["k"])
    radius = [params["radius"]] if "radius" in params and "radius" not in keywords else []
    more, named = list[Any](), dict[str, Any]()
    if candidate and candidate.arguments:
        n, m = request.graph.n, edge_count(request.graph, candidate.undirected)
        more, named = extra_arguments(candidate.arguments, n, m, int(params.get("k", 2)))
    positional = [*graph, *radius, *more]
    free = keywords.difference(_parameters_of(function)[: len(positional)])
    told = {name: v for name, v in ({"seed": request.seed} | params).items() if name in free}
    return partial(function, *positional, **told | named)


def takes(function: Callable[..., Any], name: str, *, needs: bool = False) -> bool:
    """Tell whether the function has this parameter, and if ``needs``, has no default for it."""
    if name not in keywords_of(function):
        return False
    return not needs or signature_of(function).parameters[name].default is Parameter.empty


def takes_n_first(function: Callable[..., Any]) -> bool:
    names = _parameters_of(function)
    return len(names) > 1 and names[0] in ("n", "N", "V")


@cache
def keywords_of(function: Callable[..., Any]) -> frozenset[str]:
    by_name = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
    parameters = signature_of(function).parameters.values()
    return frozenset(parameter.name for parameter in parameters if parameter.kind in by_name)


@cache
def _parameters_of(function: Callable[..., Any]) -> tuple[str, ...]:
    """Return the names of the parameters that positional arguments fill."""
    parameters = signature_of(function).parameters.values()
    return tuple(one.name for one in parameters if one.kind < Parameter.VAR_POSITIONAL)


def command_line(candidate: Candidate) -> list[str]:
    words = shlex.split(candidate.command or "")
    if not words or shutil.which(words[0]) is None:
        raise RunFault("exception", f"there is no program {(words or [''])[0]!r} to run")
    return words


def output_of(
    candidate: Candidate, fed: bytes, request: Call, report: RunReport, metered: bool = False
) -> str:
    """Feed the command, and return what it prints. If ``metered``, ``report`` gets its cost."""
    env, words = os.environ | environment_for(request.params, request.seed), command_line(candidate)
    # Files, not pipes: a program may ignore its input, or leave a child holding its output.
    scratch = tempfile.TemporaryFile
    with scratch() as given, scratch() as printed, scratch() as errors, ExitStack() as more:
        given.write(fed)
        given.seek(0)
        costs = [more.enter_context(scratch()).fileno()] if metered else []
        meter = [sys.executable, "-I", "-S", _METER, str(costs[0])] if costs else []
        status = subprocess.call(
            [*meter, *words], stdin=given, stdout=printed, stderr=errors, env=env, pass_fds=costs
        )
        printed.seek(0)
        output = printed.read().decode("utf-8-sig", "replace").strip()
        report.printed = f"{output[:_SHOWN]} ..." if len(output) > _SHOWN else output
        if status:
            raise crash_of("The command", status, errors)
        for cpu, peak in (os.pread(cost, 100, 0).split() for cost in costs):
            report.command_cpu, report.peak = float(cpu), int(peak)
        return output


def answer_among(output: str, candidate: Candidate, graph: RawGraph) -> Any:
    """Return the answer in a command's output, and pass the rest on as stray output."""
    try:
        answer, stray = read_printed(output, candidate.kind, candidate.form, graph)
    except Malformed as error:
        raise RunFault("malformed", str(error)) from None
    if stray:
        print(stray[:1000])
    return answer


keep_old_names(__name__)

"""Call a candidate: a Python function, or a command that reads DIMACS and prints JSON."""

from __future__ import annotations

import base64
import importlib.machinery
import importlib.util
import json
import os
import pickle
import reprlib
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from inspect import Parameter, signature
from pathlib import Path
from typing import Any

from harness.isolation.faults import NO_SUCH_FUNCTION, RunFault, crash_of
from harness.isolation.messages import Call, environment_for
from harness.records import Candidate, split_function
from roundtrip_algos.graph import Digraph
from roundtrip_algos.io import dimacs_text

_SHOWN = 300
_METER = str(Path(__file__).with_name("meter.py"))


@cache
def function_of(candidate: Candidate) -> Callable[..., Any]:
    if candidate.pickled:
        return pickle.loads(base64.b64decode(candidate.pickled))
    return load_function(candidate.function or "")


def call_function(function: Callable[..., Any], graph: object, request: Call) -> Any:
    """Call the function with the parameters that it names. A cover's radius may have any name."""
    params, keywords = request.params, keywords_of(function)
    told = {name: v for name, v in ({"seed": request.seed} | params).items() if name in keywords}
    if "k" in params:
        os.environ["ROUNDTRIP_K"] = str(params["k"])
    if "radius" in params and "radius" not in told:
        return function(graph, params["radius"], **told)
    return function(graph, **told)


def takes(function: Callable[..., Any], name: str, *, needs: bool = False) -> bool:
    """Tell whether the function has this parameter, and if ``needs``, has no default for it."""
    if name not in keywords_of(function):
        return False
    return not needs or signature(function).parameters[name].default is Parameter.empty


@cache
def load_function(spec: str) -> Callable[..., Any]:
    """Load ``FILE.py:FUNC``, as if the file had been run on its own."""
    file, name = split_function(spec)
    path = Path(file).resolve()
    _yield_names_to(path.parent)
    # The file's own name lets numba's cache and pickle find it, unless that name is taken.
    module_name = f"candidate_{path.stem}" if path.stem in sys.modules else path.stem
    sys.path.insert(0, str(path.parent))
    module = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(module_name, None))
    module.__file__ = str(path)
    sys.modules[module_name] = module
    exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    function = getattr(module, name, None)
    if not callable(function):
        raise RunFault("exception", f"{file} defines no function {name!r}", NO_SUCH_FUNCTION)
    return function


@cache
def keywords_of(function: Callable[..., Any]) -> frozenset[str]:
    by_name = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
    return frozenset(p.name for p in signature(function).parameters.values() if p.kind in by_name)


def _yield_names_to(folder: Path) -> None:
    """Forget each package of ours that ``folder`` has a namesake of, such as a harness.py."""
    for name in {name.partition(".")[0] for name in sys.modules} - sys.stdlib_module_names:
        theirs = importlib.machinery.PathFinder.find_spec(name, [str(folder)])
        ours = getattr(sys.modules.get(name), "__file__", None)
        if theirs and ours and theirs.origin and not Path(ours).samefile(theirs.origin):
            for loaded in [key for key in sys.modules if key.partition(".")[0] == name]:
                del sys.modules[loaded]


def command_line(candidate: Candidate) -> list[str]:
    words = shlex.split(candidate.command or "")
    if not words or shutil.which(words[0]) is None:
        raise RunFault("exception", f"there is no program {(words or [''])[0]!r} to run")
    return words


def printed_by(candidate: Candidate, graph: Digraph, request: Call, reply: dict[str, Any]) -> Any:
    """Run the command and return its answer. The start of its output goes into ``reply``."""
    return _json_among(output_of(candidate, dimacs_text(graph), request, reply))


def output_of(candidate: Candidate, text: str, request: Call, reply: dict[str, Any]) -> str:
    """Feed the command a text, and return what it prints. ``reply`` gets its cost, if asked for."""
    env, words = os.environ | environment_for(request.params, request.seed), command_line(candidate)
    # Files, not pipes: a program may ignore its input, or leave a child holding its output.
    scratch = tempfile.TemporaryFile
    with scratch() as given, scratch() as printed, scratch() as errors, ExitStack() as more:
        given.write(text.encode())
        given.seek(0)
        costs = [more.enter_context(scratch()).fileno()] if request.measuring == "cost" else []
        meter = [sys.executable, "-I", "-S", _METER, str(costs[0])] if costs else []
        status = subprocess.call(
            [*meter, *words], stdin=given, stdout=printed, stderr=errors, env=env, pass_fds=costs
        )
        printed.seek(0)
        output = printed.read().decode("utf-8-sig", "replace").strip()
        reply["printed"] = f"{output[:_SHOWN]} ..." if len(output) > _SHOWN else output
        if status:
            raise crash_of("The command", status, errors)
        for cpu, peak in (os.pread(cost, 100, 0).split() for cost in costs):
            reply["metered"] = {"cpu": float(cpu), "peak": int(peak)}
        return output


def _json_among(text: str) -> Any:
    """Parse the whole output, or else its last line that is JSON. The rest is stray output."""
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    lines = text.splitlines()
    for i in reversed(range(len(lines))):
        with suppress(ValueError, RecursionError):
            answer = json.loads(lines[i])
            print("\n".join(lines[:i] + lines[i + 1 :])[:1000])
            return answer
    raise RunFault("malformed", f"The command printed {reprlib.repr(text)}, which is not JSON.")

"""Loading a candidate that is a Python function, as if its file had been run on its own."""

from __future__ import annotations

import base64
import importlib.machinery
import importlib.util
import inspect
import os
import pickle
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from harness.isolation.faults import NO_SUCH_FUNCTION, RunFault
from harness.isolation.messages import Call
from harness.records import Candidate, split_function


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
    return (
        not needs or inspect.signature(function).parameters[name].default is inspect.Parameter.empty
    )


@cache
def load_function(spec: str) -> Callable[..., Any]:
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
    parameters = inspect.signature(function).parameters.values()
    return frozenset(
        p.name for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)
    )


def _yield_names_to(folder: Path) -> None:
    """Forget each package of ours that ``folder`` has a namesake of, such as a harness.py."""
    for name in {name.partition(".")[0] for name in sys.modules} - sys.stdlib_module_names:
        theirs = importlib.machinery.PathFinder.find_spec(name, [str(folder)])
        ours = getattr(sys.modules.get(name), "__file__", None)
        if theirs and ours and theirs.origin and not Path(ours).samefile(theirs.origin):
            for loaded in [key for key in sys.modules if key.partition(".")[0] == name]:
                del sys.modules[loaded]

"""Load a function that is named by its file or its module, or a method of a class there."""

from __future__ import annotations

import importlib.machinery
import importlib.util
import inspect
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from inspect import Parameter, Signature
from pathlib import Path
from types import ModuleType
from typing import Any

from harness.isolation.faults import NO_SUCH_FUNCTION, RunFault
from harness.records import names_a_module, split_function


@cache
def load_function(spec: str) -> Callable[..., Any]:
    """Load ``FILE.py:FUNC``, as if the file had been run on its own, or ``MODULE:FUNC``.

    In place of ``FUNC`` there may be ``Class.method``.
    """
    place, name = split_function(spec)
    module = _imported(place) if names_a_module(place) else _executed(Path(place).resolve())
    *path, last = name.split(".")
    owner: Any = module
    for part in path:
        owner = getattr(owner, part, None)
    if not callable(function := getattr(owner, last, None)):
        raise RunFault("exception", f"{place} defines no function {name!r}", NO_SUCH_FUNCTION)
    is_bound = isinstance(inspect.getattr_static(owner, last, None), staticmethod | classmethod)
    return _Method(owner, last) if isinstance(owner, type) and not is_bound else function


def signature_of(function: Callable[..., Any]) -> Signature:
    """Return a signature, with its annotations resolved if they can be. C code may have none."""
    with suppress(Exception):
        return inspect.signature(function, eval_str=True)
    with suppress(ValueError, TypeError):
        return inspect.signature(function)
    return Signature()


class _Method:
    """Calls a method of the graph itself, or else of a new instance for each run.

    If the class cannot be made without arguments, it gets the first ones.
    """

    def __init__(self, owner: type, name: str) -> None:
        self._owner, self._name, self.__module__ = owner, name, owner.__module__
        needed = [
            parameter.replace(kind=Parameter.POSITIONAL_ONLY)
            for parameter in signature_of(owner).parameters.values()
            if parameter.default is Parameter.empty and parameter.kind < Parameter.VAR_POSITIONAL
        ]
        own = list(signature_of(getattr(owner, name)).parameters.values())[1:]
        self._needed = len(needed)
        names = {parameter.name for parameter in needed}
        self.__signature__ = Signature(needed + [one for one in own if one.name not in names])

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if isinstance(arguments[0], self._owner):
            return getattr(arguments[0], self._name)(*arguments[1:], **keywords)
        instance = self._owner(*arguments[: self._needed])
        return getattr(instance, self._name)(*arguments[self._needed :], **keywords)


def _imported(name: str) -> ModuleType:
    """Import a module from the working folder or the path, as ``python -m`` would."""
    sys.path.insert(0, str(Path.cwd()))
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):
            raise
        raise RunFault(
            "exception", f"there is no file or module {name}", NO_SUCH_FUNCTION
        ) from None


def _executed(path: Path) -> ModuleType:
    _yield_names_to(path.parent)
    # The file's own name lets numba's cache and pickle find it, unless that name is taken.
    module_name = f"candidate_{path.stem}" if path.stem in sys.modules else path.stem
    sys.path.insert(0, str(path.parent))
    module = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(module_name, None))
    module.__file__ = str(path)
    sys.modules[module_name] = module
    exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    return module


def _yield_names_to(folder: Path) -> None:
    """Forget each package of ours that ``folder`` has a namesake of, such as a harness.py."""
    for name in {name.partition(".")[0] for name in sys.modules} - sys.stdlib_module_names:
        theirs = importlib.machinery.PathFinder.find_spec(name, [str(folder)])
        ours = getattr(sys.modules.get(name), "__file__", None)
        if theirs and ours and theirs.origin and not Path(ours).samefile(theirs.origin):
            for loaded in [key for key in sys.modules if key.partition(".")[0] == name]:
                del sys.modules[loaded]

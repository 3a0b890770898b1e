"""Load a user's function from a specification such as ``mine.py:spanner`` or ``pkg.mod:Class.run``.

This happens inside the sandbox process. Users' files are often plain scripts and not part of any
package, so a file is loaded as Python would run it, with its own folder first on the path, although
its main block does not run. Its neighbours may have the same names as modules that the sandbox has
imported already, and the user's then take precedence. A method is wrapped so that it can be called
like a function.
"""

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
    location, name = split_function(spec)
    if names_a_module(location):
        module = _import_module(location)
    else:
        module = _execute_file(Path(location).resolve())
    *owners, attribute = name.split(".")
    owner: Any = module
    for part in owners:
        owner = getattr(owner, part, None)
    function = getattr(owner, attribute, None)
    if not callable(function):
        raise RunFault("exception", f"{location} defines no function {name!r}", NO_SUCH_FUNCTION)
    declared = inspect.getattr_static(owner, attribute, None)
    if isinstance(owner, type) and not isinstance(declared, staticmethod | classmethod):
        return _Method(owner, attribute)
    return function


def signature_of(function: Callable[..., Any]) -> Signature:
    """Return a signature, with its annotations resolved if they can be. C code may have none."""
    with suppress(Exception):
        return inspect.signature(function, eval_str=True)
    with suppress(ValueError, TypeError):
        return inspect.signature(function)
    return Signature()


class _Method:
    """An instance method, made callable like a plain function.

    If the first argument, the graph, is an instance of the class, the method is called on it.
    Otherwise each call makes a new instance. The constructor gets as many of the first arguments as
    it requires, and the method gets the rest. ``inspect.signature`` shows the two joined.
    """

    def __init__(self, owner: type, name: str) -> None:
        self._owner = owner
        self._name = name
        self.__module__ = owner.__module__
        required = [
            parameter.replace(kind=Parameter.POSITIONAL_ONLY)
            for parameter in signature_of(owner).parameters.values()
            if parameter.default is Parameter.empty and parameter.kind < Parameter.VAR_POSITIONAL
        ]
        after_self = list(signature_of(getattr(owner, name)).parameters.values())[1:]
        self._constructor_arity = len(required)
        names = {parameter.name for parameter in required}
        others = [parameter for parameter in after_self if parameter.name not in names]
        self.__signature__ = Signature(required + others)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if isinstance(arguments[0], self._owner):
            return getattr(arguments[0], self._name)(*arguments[1:], **keywords)
        instance = self._owner(*arguments[: self._constructor_arity])
        return getattr(instance, self._name)(*arguments[self._constructor_arity :], **keywords)


def _import_module(name: str) -> ModuleType:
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


def _execute_file(path: Path) -> ModuleType:
    """Execute a Python file from its source, and return it as a module."""
    _forget_shadowed_modules(path.parent)
    # The file's own name lets numba's cache and pickle find it, unless that name is taken.
    module_name = f"candidate_{path.stem}" if path.stem in sys.modules else path.stem
    sys.path.insert(0, str(path.parent))
    module = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(module_name, None))
    module.__file__ = str(path)
    sys.modules[module_name] = module
    exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    return module


def _forget_shadowed_modules(folder: Path) -> None:
    """Drop from ``sys.modules`` each package that ``folder`` has its own version of.

    If the user has a ``harness.py``, for example, their ``import harness`` must find that file. The
    standard library is left alone.
    """
    for name in {name.partition(".")[0] for name in sys.modules} - sys.stdlib_module_names:
        theirs = importlib.machinery.PathFinder.find_spec(name, [str(folder)])
        ours = getattr(sys.modules.get(name), "__file__", None)
        if theirs and ours and theirs.origin and not Path(ours).samefile(theirs.origin):
            for loaded in [key for key in sys.modules if key.partition(".")[0] == name]:
                del sys.modules[loaded]

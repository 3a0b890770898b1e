"""Keep the names of earlier releases working, with a warning that names each replacement.

An old name is declared where it lives:

- a keyword by ``@renamed_keywords``, and a field that is gone by ``@dropped_field``
- a member of a class by ``RenamedMember`` or ``RetiredMember``
- a top-level name by a call of ``keep_old_names`` at the end of its module

Modules that no longer have a file, and names that need an adapter, are listed in ``MOVES`` in the
package's ``released``. That table is imported only when a program asks for an old name.

This file also runs as ``harness.deprecation``, so it imports only the standard library, and serves
whichever package it runs in.
"""

from __future__ import annotations

import functools
import importlib
import operator
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any, NamedTuple, TypeVar, cast

C = TypeVar("C", bound=Callable[..., Any])

_PACKAGE = __name__.partition(".")[0]
#: These packages only pass an old name on, so a warning is about the code that called them.
_GO_BETWEENS = (_PACKAGE, "importlib", "_frozen_importlib", "dataclasses", "click")


def warn(old: str, new: str) -> None:
    """Issue a ``DeprecationWarning`` at the nearest line of the user's own code."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _GO_BETWEENS:
        frame = frame.f_back
    # A stacklevel would not do, since it counts some of importlib's frames and leaves others out.
    warnings.warn_explicit(
        f"{old} is deprecated; use {new}",
        DeprecationWarning,
        frame.f_code.co_filename,
        frame.f_lineno,
        module=frame.f_globals.get("__name__", "<string>"),
        registry=frame.f_globals.setdefault("__warningregistry__", {}),
    )


def renamed_keywords(**new_names: str) -> Callable[[C], C]:
    """Let a function, or a class's constructor, take each keyword under its old name too.

    Write ``@renamed_keywords(old="new")``. An old keyword overrides its new name, since
    ``dataclasses.replace`` passes both.
    """

    def decorate(target: Any) -> Any:
        is_class = isinstance(target, type)
        function = target.__init__ if is_class else target
        shown = _path_of(target).removesuffix(".__init__")

        @functools.wraps(function)
        def with_old_keywords(*arguments: Any, **keywords: Any) -> Any:
            for old in new_names.keys() & keywords.keys():
                warn(f"{shown}({old}=)", f"{shown}({new_names[old]}=)")
                keywords[new_names[old]] = keywords.pop(old)
            return function(*arguments, **keywords)

        vars(with_old_keywords)["renamed_keywords"] = new_names
        if not is_class:
            return with_old_keywords
        target.__init__ = with_old_keywords
        return target

    return decorate


def dropped_field(name: str, *, position: int, use: str) -> Callable[[C], C]:
    """Let a dataclass still take a number that is no longer one of its fields.

    The number can be read back, and has no effect. It is known by its keyword, or by standing at
    its old ``position``, where today's field is never a number.
    """

    def decorate(owner: Any) -> Any:
        init = owner.__init__

        @functools.wraps(init)
        def with_old_field(self: Any, *arguments: Any, **keywords: Any) -> None:
            if len(arguments) > position and type(arguments[position]) in (int, float):
                keywords[name] = arguments[position]
                arguments = arguments[:position] + arguments[position + 1 :]
            if name in keywords:
                warn(f"{_path_of(owner)}.{name}", use)
                vars(self)[name] = keywords.pop(name)
            init(self, *arguments, **keywords)

        def read(self: Any) -> float:
            warn(f"{_path_of(owner)}.{name}", use)
            return vars(self).get(name, 0)

        vars(with_old_field)["dropped_field"] = (position, name)
        owner.__init__ = with_old_field
        setattr(owner, name, property(read))
        return owner

    return decorate


class RenamedMember:
    """The old name of an attribute or a method. Write ``old = RenamedMember("new")``."""

    def __init__(self, new_name: str) -> None:
        self._new_name = new_name

    def __set_name__(self, owner: type, name: str) -> None:
        self._paths = f"{_path_of(owner)}.{name}", f"{_path_of(owner)}.{self._new_name}"

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        warn(*self._paths)
        if instance is None:
            return getattr(owner, self._new_name, self)
        return operator.attrgetter(self._new_name)(instance)

    def __set__(self, instance: Any, value: Any) -> None:
        warn(*self._paths)
        setattr(instance, self._new_name, value)


class RetiredMember:
    """A method or a property that is gone, and that an adapter stands in for.

    ``adapters`` names a module of ``released/adapters/``, which defines a function or a property of
    the same name, and is imported on first use. ``use`` is the path of the replacement.
    """

    def __init__(self, adapters: str, *, use: str) -> None:
        self._adapters = f"{_PACKAGE}.released.adapters.{adapters}"
        self._replacement = use

    def __set_name__(self, owner: type, name: str) -> None:
        self._name, self._path = name, f"{_path_of(owner)}.{name}"

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        warn(self._path, self._replacement)
        if self._name in getattr(instance, "__dict__", ()):
            return vars(instance)[self._name]
        return _resolve(f"{self._adapters}.{self._name}").__get__(instance, owner)

    def __set__(self, instance: Any, value: Any) -> None:
        warn(self._path, self._replacement)
        adapter = _resolve(f"{self._adapters}.{self._name}")
        if isinstance(adapter, property):
            adapter.__set__(instance, value)
        else:
            vars(instance)[self._name] = value


def keep_old_names(module_name: str, /, **replacements: str) -> None:
    """Give a module a ``__getattr__`` for the top-level names and submodules that it has lost.

    End the module with ``keep_old_names(__name__, old="new")``. A replacement in another module is
    given by its full path. Any other name is looked up in the table of ``released``.
    """
    namespace = vars(sys.modules[module_name])
    own_getattr = namespace.get("__getattr__")

    def old_attribute(name: str) -> Any:
        if name in replacements:
            new_path = _qualified(replacements[name], module_name)
            warn(f"{module_name}.{name}", new_path)
            return _resolve(new_path)
        if name == "__all__":  # `from module import *` brings the old names too.
            return [*_released().forwarder(module_name)(name), *replacements]
        if own_getattr:
            try:
                return own_getattr(name)
            except AttributeError:
                pass
        # `from package import module` asks here first, which is no reason to load the table.
        if name.startswith("_") or _has_file(f"{module_name}.{name}", namespace.get("__path__")):
            raise AttributeError(f"module {module_name!r} has no attribute {name!r}")
        return _released().forwarder(module_name)(name)

    vars(old_attribute)["replacements"] = replacements
    namespace["__getattr__"] = old_attribute


class Adapter(NamedTuple):
    """What stands in for a retired name, or its path, and the path of the ``replacement``."""

    function: Callable[..., Any] | str
    replacement: str


#: Where a module's contents went. A single path is the very same module under a new name. A tuple
#: has the paths of its parts, and may end with a dict from old names to their replacements.
Move = str | tuple[str | dict[str, str | Adapter], ...]


class Redirects:
    """The finder and loader of the old modules in a table of ``moves``."""

    def __init__(self, moves: Mapping[str, Move]) -> None:
        self._moves = moves

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, cast(Any, self), is_package=True) if name in self._moves else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        path, move = module.__name__, self._moves[module.__name__]
        if isinstance(move, str):
            warn(path, move)
            sys.modules[path] = importlib.import_module(move)
            return
        if parts := self._parts(path):
            warn(path, " and ".join(parts))
        vars(module)["__getattr__"] = self.forwarder(path)

    def forwarder(self, package: str) -> Callable[[str], Any]:
        """Return a ``__getattr__`` that finds the names and submodules that a module has lost."""

        def old_attribute(name: str) -> Any:
            path = f"{package}.{name}"
            if name == "__all__":
                names = {**vars(sys.modules[package]), **self._old_names(package)}
                return [name for name in names if not name.startswith("_")]
            if path in self._moves:
                return importlib.import_module(path)
            old = None if name.startswith("_") else self._old_names(package).get(name)
            if old is None:
                raise AttributeError(f"module {package!r} has no attribute {name!r}")
            warn(path, old.replacement)
            return _resolve(old.function) if isinstance(old.function, str) else old.function

        return old_attribute

    def _parts(self, path: str) -> list[str]:
        """Return the modules that the one at ``path`` was split into."""
        move = self._moves.get(path, ())
        return [part for part in move if isinstance(part, str)] if isinstance(move, tuple) else []

    def _old_names(self, path: str) -> dict[str, Adapter]:
        """Return each name that the module at ``path`` offered, with where it is now."""
        names: dict[str, Adapter] = {}
        for part in self._parts(path):
            namespace = vars(importlib.import_module(part))
            for name, value in namespace.items():
                # Several parts may import a name, and the one that defines it is its home.
                if name not in names or getattr(value, "__module__", None) == part:
                    names[name] = Adapter(f"{part}.{name}", f"{part}.{name}")
            for name, new in getattr(namespace.get("__getattr__"), "replacements", {}).items():
                names[name] = Adapter(_qualified(new, part), _qualified(new, part))
        for renames in self._moves.get(path, ()):
            if isinstance(renames, dict):
                for name, old in renames.items():
                    names[name] = names.get(old, Adapter(old, old)) if isinstance(old, str) else old
        return names


class _OldModuleFinder:
    """The import hook that asks the table for any module of this package that has no file.

    It goes first on ``sys.meta_path``, so that neither a leftover folder nor an editable install of
    another checkout can supply such a module.
    """

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(f"{_PACKAGE}.") or _has_file(name, path):
            return None
        return _released().find_spec(name)


@functools.cache
def _released() -> Redirects:
    return Redirects(importlib.import_module(f"{_PACKAGE}.released").MOVES)


def _has_file(module_name: str, search_path: Sequence[str] | None) -> bool:
    spec = PathFinder.find_spec(module_name, search_path) if search_path else None
    return spec is not None and spec.has_location


def _resolve(path: str) -> Any:
    module_name, _, name = path.rpartition(".")
    return getattr(importlib.import_module(module_name), name)


def _qualified(name: str, module_name: str) -> str:
    return name if "." in name else f"{module_name}.{name}"


def _path_of(definition: Any) -> str:
    return f"{definition.__module__}.{definition.__qualname__}"


sys.meta_path.insert(0, _OldModuleFinder())

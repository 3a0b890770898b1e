"""The import hook that supplies the old modules, and gives today's modules their old names."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from harness.released.patches import PATCHED, patch
from harness.released.tables import MODULES, NAMES, Old
from harness.released.warning import full_path, value_of, warn

_PARENTS = {path.rpartition(".")[0] for path in MODULES}
_WATCHED = {full_path(path) for path in (*MODULES, *NAMES, *PATCHED, *_PARENTS)}


def install() -> None:
    """Put the finder first, where no install of another checkout can supply an old module."""
    sys.meta_path.insert(0, _Finder())
    _add_old_names(sys.modules["harness"])


def forwarder(module: str) -> Callable[[str], Any]:
    """Return a ``__getattr__`` that finds the names and submodules that a module has lost."""
    path, own = _short_path(module), vars(sys.modules[module]).get("__getattr__")

    def old_attribute(name: str) -> Any:
        if _short_path(f"{module}.{name}") in MODULES:
            return importlib.import_module(f"{module}.{name}")
        if name == "__all__" and (old_names := _old_names(path)):
            return [one for one in vars(sys.modules[module]) | old_names if one[0] != "_"]
        if name[:1] != "_" and (old := NAMES.get(path, {}).get(name) or _old_names(path).get(name)):
            warn(f"{module}.{name}", full_path(old.replacement))
            return value_of(name, old)
        if own:
            return own(name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return old_attribute


class _Finder:
    """Finds the modules that have no file, and wraps the loader of those that need a patch."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _WATCHED:
            return None
        loader: Any
        if (short := _short_path(name)) in MODULES:
            loader = _OldModuleLoader()
            return ModuleSpec(name, loader, is_package=short in _PARENTS)
        if spec := PathFinder.find_spec(name, path):
            loader = _PatchingLoader(spec.loader)
            spec.loader = loader
        return spec


class _OldModuleLoader:
    """Loads a module that has no file, as its successor or as a view of its parts."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        move = MODULES[_short_path(module.__name__)]
        if isinstance(move, str):
            warn(module.__name__, full_path(move))
            sys.modules[module.__name__] = importlib.import_module(full_path(move))
        else:
            warn(module.__name__, " and ".join(map(full_path, move)))
            _add_old_names(module)


class _PatchingLoader:
    """Runs a module by its own loader, and then adds what the module had as released."""

    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        patch(module, path := _short_path(module.__name__))
        if path in _PARENTS:  # A former package needs a path for its old submodules to import.
            vars(module).setdefault("__path__", [])
        if path in _PARENTS or path in NAMES:
            _add_old_names(module)


def _add_old_names(module: ModuleType) -> None:
    vars(module)["__getattr__"] = forwarder(module.__name__)


def _old_names(path: str) -> dict[str, Old]:
    """Return a module's old names. If it was split, each is taken from the part that defines it."""
    names: dict[str, Old] = {}
    for part in () if path in _PARENTS else MODULES.get(path, ()):
        for name, value in vars(importlib.import_module(home := full_path(part))).items():
            if name not in names or getattr(value, "__module__", None) == home:
                names[name] = Old(_short_path(f"{home}.{name}"))
    return names | NAMES.get(path, {})


def _short_path(module: str) -> str:
    return module.partition(".")[2]

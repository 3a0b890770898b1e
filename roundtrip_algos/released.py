"""Keep the module paths and names of earlier releases working, with a ``DeprecationWarning``.

``MOVES`` says where each went. Importing this module installs a finder on ``sys.meta_path``. It
supplies the modules that no longer have a file, and gives a ``__getattr__`` to those that still
exist but have lost a name or a submodule. No other module knows of the old names.
"""

from __future__ import annotations

import importlib
import importlib.util
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any, NamedTuple


class Adapter(NamedTuple):
    """A released function, and the name of its replacement, which has another signature."""

    function: Callable[..., Any]
    replacement: str


#: Where a module went: its new path, or the paths of its parts and then a dict of renamed names.
Move = str | tuple[str | dict[str, str | Adapter], ...]


def _search_pruned(
    searcher: Any,
    visit: Callable[..., None],
    arguments: tuple[object, ...],
    vertices: Any,
    options: Any,
    *,
    candidates: Callable[[], Any],
    level: Any,
    reach: float,
) -> dict[str, int]:
    """Call ``visit(network, scratch, lane, pool, cap, overflowed, *arguments)`` in two passes."""
    from roundtrip_algos.search.witnesses import Pruning, search_in_two_passes

    def unpack(network: Any, scratch: Any, lane: Any, pruning: Pruning) -> None:
        visit(network, scratch, lane, pruning.pool, pruning.cap, pruning.overflowed, *arguments)

    return search_in_two_passes(
        searcher, unpack, (), vertices, options, candidates=candidates, reach=reach, level=level
    )


def _undirected_rows(text: str, layout: Any) -> Any:
    """Return a flag for each edge that a column calls undirected, or None if none is."""
    from roundtrip_algos.io.table.declarations import declared_in_columns

    return declared_in_columns(text, layout)[0]


MOVES: dict[str, Move] = {
    "roundtrip_algos.compiling": "roundtrip_algos.jit.compiling",
    "roundtrip_algos.covers.klogk": ("roundtrip_algos.covers.klogk", {"Plan": "CoverPlan"}),
    "roundtrip_algos.fingerprint": "roundtrip_algos.jit.fingerprint",
    "roundtrip_algos.io.answers": ("roundtrip_algos.io.answers.readers",),
    "roundtrip_algos.io.attributed": "roundtrip_algos.io.formats.attributed",
    "roundtrip_algos.io.bulk": "roundtrip_algos.io.table.bulk",
    "roundtrip_algos.io.columns": "roundtrip_algos.io.table.columns",
    "roundtrip_algos.io.declarations": (
        "roundtrip_algos.io.table.declarations",
        {"undirected_rows": Adapter(_undirected_rows, "declared_in_columns")},
    ),
    "roundtrip_algos.io.delimiter": "roundtrip_algos.io.table.delimiter",
    "roundtrip_algos.io.detection": ("roundtrip_algos.io.detection.identify",),
    "roundtrip_algos.io.detection.foreign": "roundtrip_algos.io.foreign",
    "roundtrip_algos.io.dimacs": "roundtrip_algos.io.formats.dimacs",
    "roundtrip_algos.io.edgelist": (
        "roundtrip_algos.io.table.edgelist",
        "roundtrip_algos.io.table.writers",
    ),
    "roundtrip_algos.io.formats.borrowed": (
        "roundtrip_algos.io.formats.borrowed.neighbours",
        "roundtrip_algos.io.formats.gexf",
    ),
    "roundtrip_algos.io.formats.rows": "roundtrip_algos.io.table.rows",
    "roundtrip_algos.io.gml": "roundtrip_algos.io.formats.gml",
    "roundtrip_algos.io.graphml": "roundtrip_algos.io.formats.graphml",
    "roundtrip_algos.io.json_answers": (
        "roundtrip_algos.io.answers.json_answers",
        {"Ball": "ListedBall"},
    ),
    "roundtrip_algos.io.keeping.cells": "roundtrip_algos.io.keeping.copies",
    "roundtrip_algos.io.labels": "roundtrip_algos.io.text.labels",
    "roundtrip_algos.io.layout": "roundtrip_algos.io.table.layout",
    "roundtrip_algos.io.matching": "roundtrip_algos.io.answers.matching",
    "roundtrip_algos.io.matrix_market": "roundtrip_algos.io.formats.matrix_market",
    "roundtrip_algos.io.misreadings": (
        "roundtrip_algos.io.table.edgelist",
        "roundtrip_algos.io.detection.lookalikes",
    ),
    "roundtrip_algos.io.networkx_list": "roundtrip_algos.io.formats.networkx_list",
    "roundtrip_algos.io.numbered": "roundtrip_algos.io.formats.numbered",
    "roundtrip_algos.io.objects.edge_rows": (
        "roundtrip_algos.io.objects.frames",
        "roundtrip_algos.io.objects.sequences",
    ),
    "roundtrip_algos.io.pajek": "roundtrip_algos.io.formats.pajek",
    "roundtrip_algos.io.quoting": "roundtrip_algos.io.text.quoting",
    "roundtrip_algos.io.rows": "roundtrip_algos.io.table.rows",
    "roundtrip_algos.io.table.declarations": (
        "roundtrip_algos.io.table.declarations",
        {"undirected_rows": Adapter(_undirected_rows, "declared_in_columns")},
    ),
    "roundtrip_algos.io.table.misreadings": "roundtrip_algos.io.table.edgelist",
    "roundtrip_algos.io.text": ("roundtrip_algos.io.text.lines", "roundtrip_algos.io.text.packing"),
    "roundtrip_algos.io.tntp": "roundtrip_algos.io.formats.tntp",
    "roundtrip_algos.io.weights": "roundtrip_algos.io.text.numbers",
    "roundtrip_algos.jit": ("roundtrip_algos.jit.decorators",),
    "roundtrip_algos.jit.settings": "roundtrip_algos.jit.cache",
    "roundtrip_algos.moved": "roundtrip_algos.released",
    "roundtrip_algos.redirects": "roundtrip_algos.released",
    "roundtrip_algos.reductions.weights": "roundtrip_algos.reductions.scales",
    "roundtrip_algos.search.cycle": ("roundtrip_algos.search.cycle", {"climb": "path_to_source"}),
    "roundtrip_algos.search.witnesses": (
        "roundtrip_algos.search.witnesses",
        {"search_pruned": Adapter(_search_pruned, "search_in_two_passes")},
    ),
}


class Redirects(MetaPathFinder, Loader):
    """The finder and loader of the old paths in a table of moves.

    Ask it only for a path that has no file. For a module that has one, use :meth:`forwarder`.
    """

    def __init__(self, moves: Mapping[str, Move]) -> None:
        self._moves = moves

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in self._moves else None

    def exec_module(self, module: ModuleType) -> None:
        path, move = module.__name__, self._moves[module.__name__]
        if isinstance(move, str):
            _warn(path, move)
            sys.modules[path] = importlib.import_module(move)
            return
        if parts := [part for part in move if isinstance(part, str)]:
            _warn(path, " and ".join(parts))
        vars(module)["__getattr__"] = self.forwarder(path)

    def forwarder(self, package: str) -> Callable[[str], Any]:
        """Return a ``__getattr__`` that finds the names and submodules that a module has lost."""

        def old_attribute(name: str) -> Any:
            path = f"{package}.{name}"
            if path in self._moves:
                return importlib.import_module(path)
            if name == "__all__" and package in self._moves:
                names = {**vars(sys.modules[package]), **self._names(package)}
                return [name for name in names if not name.startswith("_")]
            # `from package import module` asks here first, and must not import the other modules.
            is_public = name.isidentifier() and not name.startswith("_")
            if is_public and not _is_module(path) and (found := self._names(package).get(name)):
                value, replacement = found
                _warn(path, replacement)
                return value
            raise AttributeError(f"module {package!r} has no attribute {name!r}")

        return old_attribute

    def _names(self, path: str) -> dict[str, tuple[Any, str]]:
        """Return the value and the full current name of each name that a split module offers."""
        names: dict[str, tuple[Any, str]] = {}
        for part in self._moves.get(path, ()):
            if isinstance(part, str):
                members = vars(importlib.import_module(part)).items()
                names |= {name: (value, f"{part}.{name}") for name, value in members}
                continue
            for old, new in part.items():
                if isinstance(new, Adapter):
                    names[old] = new.function, names[new.replacement][1]
                else:
                    names[old] = names[new]
        return names


class _Finder(MetaPathFinder):
    """The finder of every module in ``MOVES``, and of the packages that hold them.

    It goes first on ``sys.meta_path``. There it can wrap the loader of a module that has a file,
    and no editable install of another checkout can supply a module that has none.
    """

    _PATHS = frozenset({*MOVES, *(path.rpartition(".")[0] for path in MOVES)})

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if path and name in self._PATHS else None
        if spec is None or spec.loader is None:
            return REDIRECTS.find_spec(name)
        spec.loader = _ForwardingLoader(spec.loader)
        return spec


class _ForwardingLoader(Loader):
    """A wrapper of a module's own loader, which adds a ``__getattr__`` for the old names."""

    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        _add_forwarder(module)


def _add_forwarder(module: ModuleType) -> None:
    vars(module)["__getattr__"] = REDIRECTS.forwarder(module.__name__)


def _is_module(path: str) -> bool:
    is_in_package = "__path__" in vars(sys.modules[path.rpartition(".")[0]])
    return is_in_package and importlib.util.find_spec(path) is not None


def _warn(old: str, new: str) -> None:
    """Issue a ``DeprecationWarning`` at the nearest line outside this module and importlib."""
    frame, skipped = sys._getframe(), (__name__, "importlib", "_frozen_importlib")
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(skipped):
        frame = frame.f_back
    # Not by stacklevel, which counts some of importlib's frames and leaves others out.
    warnings.warn_explicit(
        f"{old} is deprecated; use {new}",
        DeprecationWarning,
        frame.f_code.co_filename,
        frame.f_lineno,
        module=frame.f_globals.get("__name__", "<string>"),
        registry=frame.f_globals.setdefault("__warningregistry__", {}),
    )


REDIRECTS = Redirects(MOVES)
sys.meta_path.insert(0, _Finder())
_add_forwarder(sys.modules["roundtrip_algos"])

"""The register of graph families, and recipes: a few words from which any worker makes a graph."""

from __future__ import annotations

import importlib
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.records import describe_params

Generator = Callable[..., RawGraph | Iterable[RawGraph]]
G = TypeVar("G", bound=Generator)

_TRAPS = [f"{kind}_traps" for kind in ("girth", "spanner", "cover", "input", "undirected", "time")]
_MODULES = ("random", *_TRAPS, "varied", "step_traps", "scale.large", "scale.guests")
_REGISTER: dict[str, Generator] = {}


def family(generator: G) -> G:
    """Register a generator under its own name. Its docstring says what mistake it exposes."""
    _REGISTER[generator.__name__.replace("_", "-")] = generator
    return generator


def families() -> dict[str, Generator]:
    for module in _MODULES:
        importlib.import_module(f"harness.graphs.{module}")
    return _REGISTER


def purpose_of(name: str) -> str:
    """Return the first paragraph of a family's docstring, on one line."""
    return " ".join((inspect.getdoc(families()[name]) or "").split("\n\n")[0].split())


@dataclass(frozen=True)
class Recipe:
    """One graph, or a bundle of small ones that a report treats as one.

    The family's generator is called ``copies`` times. ``seeds`` is how many seeds a randomized
    algorithm gets on each graph. A graph from a file has no generator, and travels as ``given``.
    """

    family: str
    arguments: dict[str, Any] = field(default_factory=dict)
    seed: int = 0
    copies: int = 1
    seeds: int = 1
    given: RawGraph | None = None
    title: str = ""

    @property
    def name(self) -> str:
        bundle = f"x{self.copies}" if self.copies > 1 else ""
        words = (self.family, describe_params(self.arguments), bundle)
        return self.title or " ".join(filter(None, words))

    def graphs(self) -> list[RawGraph]:
        if self.given is not None:
            return [self.given]
        graphs: list[RawGraph] = []
        for copy in range(self.copies):
            stream = Stream(self.seed, self.family, describe_params(self.arguments), copy)
            made = families()[self.family](stream, **self.arguments)
            graphs.extend([made] if isinstance(made, RawGraph) else made)
        return graphs

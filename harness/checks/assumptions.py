"""What an algorithm assumes of its input, and making a graph fit that without losing its point."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import Any

import numpy as np

from harness.checks.metamorphic import transformed
from harness.checks.traits import components_of, is_repeat
from harness.deprecation import RenamedMember
from harness.errors import UsageError
from harness.graphs.raw import Floats, RawGraph
from harness.graphs.symmetry import edge_count, folded, is_symmetric, unfolded
from harness.oracles.arrays import edges_among, renumbered, renumbering
from harness.records import Host, Params, as_words

_SWITCHES: dict[str, dict[str, Any]] = {
    "no-loops": {"loopless": True},
    "no-parallel-edges": {"simple": True},
    "strongly-connected": {"connected": True, "fewest_n": 1},
    "finite-weights": {"finite": True},
    "integer-weights": {"integer": True, "finite": True},
    "positive-weights": {"positive": True},
    "unit-weights": {"lightest": 1, "heaviest": 1, "finite": True},
    "symmetric": {"symmetric": True},
    "undirected": {"symmetric": True, "undirected": True},
}
_LIMITS = {
    "weights>=": "lightest",
    "weights<=": "heaviest",
    "n>=": "fewest_n",
    "n<=": "most_n",
    "m<=": "most_m",
}
# A weight that has to be moved is kept this many times finer than its neighbours, if there is room.
_RESOLUTION = 1024
_MOST_PADDING = 5000


@dataclass(frozen=True)
class Assumptions:
    """The words of ``--assume``, parsed. Iterating gives the ``words``, which are stored.

    ``undirected`` graphs are ``symmetric``, and also change how a candidate's answer is judged.
    Each of their edges counts once toward ``most_m``.
    """

    loopless: bool = False
    simple: bool = False
    connected: bool = False
    finite: bool = False
    integer: bool = False
    lightest: float = 0
    heaviest: float = math.inf
    fewest_n: float = 0
    most_n: float = math.inf
    most_m: float = math.inf
    symmetric: bool = False
    undirected: bool = field(default=False, compare=False)
    words: tuple[str, ...] = field(default=(), compare=False)
    positive: bool = False  # This is set only where ``lightest`` does not rule out 0 already.

    def __iter__(self) -> Iterator[str]:
        return iter(self.words)

    def __bool__(self) -> bool:
        return self is not NO_ASSUMPTIONS and (bool(self.words) or self != NO_ASSUMPTIONS)

    def __eq__(self, other: object) -> bool:
        """Tell whether both admit the same graphs, in whatever words."""
        if type(other) is tuple:
            return as_words(self) == other
        if not isinstance(other, Assumptions):
            return NotImplemented
        compared = (one.name for one in fields(self) if one.compare)
        return all(getattr(self, name) == getattr(other, name) for name in compared)

    def admits(self, graph: RawGraph, params: Params | None = None) -> bool:
        """Tell whether the graph is within the assumptions, after any transform in ``params``."""
        return not self or not self.breach(graph, params)

    def may_admit(self, size: Host) -> bool:
        """Tell whether a graph of this size could be within the assumptions, without making it."""
        return size.n <= self.most_n and size.m <= self.most_m

    def as_directed(self) -> Assumptions:
        """Return the assumptions under which directed code takes the same undirected graphs."""
        if not self.undirected:
            return self
        words = ["symmetric" if word == "undirected" else word for word in self.words]
        both_ways = f"m<={2 * math.floor(min(self.most_m, 2**62))}"
        return assuming(both_ways if word.startswith("m<=") else word for word in words)

    def breach(self, graph: RawGraph, params: Params | None = None) -> str:
        """Name the first thing about the graph that is outside the assumptions, if any is."""
        if params and "transform" in params:
            graph = transformed(graph, str(params["transform"]))
        return next(self._breaches(graph), "")

    def fit(self, graph: RawGraph) -> RawGraph | None:
        return self.fit_and_scale(graph)[0]

    def fit_and_scale(self, graph: RawGraph) -> tuple[RawGraph | None, float]:
        """Return a graph within the assumptions with nearly the same distances, times a scale."""
        if self.admits(graph):
            return graph, 1.0
        if not 0 < graph.n >= self.fewest_n - _MOST_PADDING:
            return None, 1.0
        if self.finite:
            graph = graph.select(graph.weights < np.inf)
        graph = self.unfold(self._simplified(self.fold(graph)))
        graph = replace(graph, n=max(graph.n, math.ceil(self.fewest_n)), labels=None)
        if self.connected:
            graph = _connected(graph)
        weights, scale = self._within_range(graph.weights)
        graph = graph.reweighted(weights)
        return (graph if self.admits(graph) else None), scale

    def fold(self, graph: RawGraph) -> RawGraph:
        """Return one edge for each two-way pair, if need be, so that any edit keeps symmetry."""
        return folded(graph) if self.symmetric else graph

    def unfold(self, graph: RawGraph) -> RawGraph:
        return unfolded(graph) if self.symmetric else graph

    def _simplified(self, graph: RawGraph) -> RawGraph:
        """Subdivide loops and parallel edges. An undirected loop takes two rounds."""
        for _ in range(1 + self.symmetric):
            if self.symmetric:
                ends = np.sort([graph.sources, graph.targets], axis=0)
                graph = RawGraph(graph.n, ends[0], ends[1], graph.weights)
            graph = _subdivided(graph, self._unwanted(graph))
        return graph

    def trim(self, graph: RawGraph) -> RawGraph:
        """Drop the edges and vertices that break the assumptions on structure."""
        graph = graph.select(~self._unwanted(graph))
        if not self.connected or graph.n == 0:
            return graph
        component = components_of(graph)
        inside = component == np.bincount(component).argmax()
        vertices, number = renumbering(inside)
        return renumbered(graph, edges_among(graph, inside), number, len(vertices))

    def _unwanted(self, graph: RawGraph) -> Any:
        is_loop = graph.sources == graph.targets
        return (self.loopless & is_loop) | (self.simple and is_repeat(graph))

    def _breaches(self, graph: RawGraph) -> Iterator[str]:
        weights = graph.weights
        m = edge_count(graph, self.undirected)
        if not self.fewest_n <= graph.n <= self.most_n or m > self.most_m:
            yield f"{graph.n:,} vertices and {m:,} edges"
        has_range = self.lightest > 0 or self.heaviest < math.inf
        if has_range and (outside := (weights < self.lightest) | (weights > self.heaviest)).any():
            yield f"a weight of {weights[outside][0]:g}"
        if self.positive and not weights.all():
            yield "a weight of 0"
        if self.finite and np.isinf(weights).any():
            yield "an infinite weight"
        if self.integer and not graph.has_integer_weights():
            yield "a fractional weight"
        if self.symmetric and not is_symmetric(graph):
            yield "an edge without an equal one back"
        if (self.loopless or self.simple) and self._unwanted(graph).any():
            yield "a loop or a parallel edge"
        if self.connected and len(np.unique(components_of(graph))) > 1:
            yield "several strong components"

    def _within_range(self, weights: Floats) -> tuple[Floats, float]:
        """Scale by a power of two, and move only what is still outside the range or fractional."""
        low, high = self.lightest, self.heaviest
        if self.positive and not weights.all():
            low = min(1.0, high / _RESOLUTION**2)
        if self.integer:
            low, high = np.ceil(low), np.floor(high)
        positive = weights[(weights > 0) & (weights < np.inf)]
        least, most = (positive.min(), positive.max()) if len(positive) else (1.0, 1.0)
        rounds = self.integer and (2 * weights != np.floor(2 * weights)).any()
        wanted = max(low, self.integer) * (_RESOLUTION if rounds or (low and 0 in weights) else 1)
        scale = 2.0 ** max(0, math.ceil(math.log2(wanted / least))) if wanted else 1.0
        if self.integer and not rounds and (weights != np.floor(weights)).any():
            scale = max(scale, 2.0)
        if most * scale > high > 0:
            scale = 2.0 ** math.floor(math.log2(high / most))
        scaled = np.round(weights * scale) if self.integer else weights * scale
        return np.clip(scaled, low, high), scale

    # Earlier releases held the assumptions as a tuple of words, which the rest imitates.

    __getitem__ = RenamedMember("words.__getitem__")
    count = RenamedMember("words.count")
    index = RenamedMember("words.index")

    def __len__(self) -> int:
        return len(self.words)  # This gives no warning, since Python calls it to unpack the words.

    def __add__(self, more: Iterable[str]) -> tuple[str, ...]:
        return as_words(self) + tuple(more)

    def __radd__(self, earlier: tuple[str, ...]) -> tuple[str, ...]:
        return earlier + as_words(self)


NO_ASSUMPTIONS = Assumptions()


def assuming(words: Iterable[str]) -> Assumptions:
    """Parse the words of ``--assume``. Of two limits on one thing the tighter holds."""
    if isinstance(words, Assumptions):
        return words
    return _parsed(tuple(dict.fromkeys(word.replace(" ", "") for word in words)))


@cache
def _parsed(words: tuple[str, ...]) -> Assumptions:
    settings: dict[str, Any] = {}
    for word in words:
        for name, value in (_SWITCHES.get(word) or _limit(word)).items():
            tighter = min if name in ("heaviest", "most_n", "most_m") else max
            settings[name] = tighter(value, settings.get(name, value))
    if settings.get("positive") and (settings.get("lightest") or settings.get("integer")):
        settings |= {"positive": False, "lightest": settings.get("lightest") or 1}
    result = Assumptions(**settings, words=words) if words else NO_ASSUMPTIONS
    low, high = result.lightest, result.heaviest
    if result.fewest_n > result.most_n or (math.ceil(low) if result.integer else low) > high:
        raise UsageError(f"no graph meets all of the assumptions {', '.join(words)}")
    return result


def _limit(word: str) -> dict[str, Any]:
    found = re.fullmatch(r"(\w+[<>]=)(\d[\d_]*\.?\d*(?:e[-+]?\d+)?|\.\d+)", word)
    if not found or found[1] not in _LIMITS or not math.isfinite(value := float(found[2])):
        choices = ", ".join([*_SWITCHES, *(f"{limit}X" for limit in _LIMITS)])
        raise UsageError(f"cannot assume {word!r}; choose from {choices}, quoted for the shell")
    return {_LIMITS[found[1]]: value} | ({"finite": True} if found[1] == "weights<=" else {})


def _subdivided(graph: RawGraph, split: Any) -> RawGraph:
    """Lead each such edge through a new vertex, and a loop through one too, in two halves."""
    edges = np.flatnonzero(split)
    middles, targets = graph.n + np.arange(len(edges)), graph.targets.copy()
    targets[edges] = middles
    weights = np.where(split, graph.weights / 2, graph.weights)
    shortened = RawGraph(graph.n, graph.sources, targets, weights)
    return shortened.extended(len(edges), middles, graph.targets[edges], weights[edges])


def _connected(graph: RawGraph) -> RawGraph:
    """Chain the strong components by heavy two-way edges, which changes no distance within one."""
    component = components_of(graph)
    stops = np.unique(component, return_index=True)[1]
    graph = graph.select(component[graph.sources] == component[graph.targets])
    heavy = 4 * graph.weights[graph.weights < np.inf].max(initial=0) or 1
    tails, heads = np.append(stops[1:], stops[:-1]), np.append(stops[:-1], stops[1:])
    return graph.extended(0, tails, heads, np.full(len(tails), heavy))

"""The truth about a small graph in its host."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from harness.checks.assumptions import Assumptions
from harness.checks.traits import LARGE, LARGE_ABOVE, components_of, traits_of
from harness.graphs.raw import RawGraph
from harness.graphs.scale.hosts import embedded
from harness.graphs.symmetry import undirected_size
from harness.oracles.executor import Oracle
from harness.oracles.truth import Truth
from harness.records import Host

#: From this many vertices on cycles, a graph of small blocks is judged faster without a table.
BY_BLOCKS_FROM = 300


def in_host(guest: RawGraph, host: Host | None, within: Assumptions) -> RawGraph:
    if host is None:
        return guest
    anchors = np.unique(components_of(guest), return_index=True)[1]
    heaviest = within.heaviest
    whole = math.floor(heaviest) if within.integer and heaviest < math.inf else heaviest
    if host.undirected and host.m:
        added = max(0, host.m - undirected_size(guest))
        host = replace(host, m=guest.m + 2 * added)
    return embedded(guest, host, anchors, whole)


def counted_for(host: Host, within: Assumptions) -> Host:
    """Return the same host, with its edges counted as the algorithm counts them."""
    if host.undirected or not within.undirected:
        return host
    return replace(host, m=math.ceil(host.m / 2), undirected=True)


class Hosted(Truth):
    """The truth about a guest in its host. Answers are judged on the whole graph.

    Only the girth is taken from the guest, if no edge of the host that lies on a cycle is lighter.
    """

    def __init__(
        self, guest: RawGraph, host: Host, within: Assumptions, oracle: Oracle | None, **more: Any
    ) -> None:
        super().__init__(in_host(guest, host, within), oracle, **more)
        self.guest, self.host = Truth(guest, oracle), host
        self.by_regions |= len(self.cyclic) > BY_BLOCKS_FROM
        others = self.graph.weights[guest.m :][self.on_roundtrip[guest.m :]]
        self._lightest_of_the_host = others.min(initial=np.inf)

    @property
    def girth(self) -> float:
        return self.guest.girth if self._guest_decides() else super().girth

    def shortest_cycle(self) -> list[int]:
        return self.guest.shortest_cycle() if self._guest_decides() else super().shortest_cycle()

    def _guest_decides(self) -> bool:
        return bool(self.guest.girth <= self._lightest_of_the_host)


def truth_in(
    graph: RawGraph,
    host: Host | None,
    within: Assumptions,
    oracle: Oracle | None = None,
    **more: Any,
) -> Truth:
    return Hosted(graph, host, within, oracle, **more) if host else Truth(graph, oracle, **more)


def guest_of(truth: Truth) -> Truth:
    return truth.guest if isinstance(truth, Hosted) else truth


def host_of(truth: Truth) -> Host | None:
    return truth.host if isinstance(truth, Hosted) else None


def traits_in(guest: RawGraph, n: int) -> tuple[str, ...]:
    """Return the traits of a guest in a host of ``n`` vertices, which adds only its size."""
    traits = traits_of(guest)
    return traits if n <= LARGE_ABOVE or LARGE in traits else (LARGE, *traits)

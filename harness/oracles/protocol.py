"""What an oracle is asked. Every graph passed to one has only finite, non-negative weights."""

from __future__ import annotations

from typing import Protocol

from harness.graphs.raw import Floats, Ints, RawGraph


class Oracle(Protocol):
    def components(self, graph: RawGraph) -> Ints:
        """Return for each vertex a number below n that names its strong component."""

    def distances(self, graph: RawGraph, sources: Ints) -> Floats:
        """Return a row for each source, with its distance to every vertex, or inf."""


class OracleDisagreement(Exception):
    """Two oracles gave different answers, so neither can judge an algorithm here."""

"""Directed girth, roundtrip covers and roundtrip spanners."""

from roundtrip_algos.graph import Digraph

__all__ = ["Digraph"]

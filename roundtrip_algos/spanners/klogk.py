"""A randomized roundtrip spanner of stretch O(k log k) with Õ(n^(1+1/k)) edges.

It builds the ``klogk`` roundtrip cover at every power of two, and keeps the shortest-path trees
from and to the centre of each ball. This module only joins that cover to the shared construction,
so that ``roundtrip_algos.spanner`` finds the method by name.

Source: Theorem 6 of Chechik, Liu, Rotem and Sidford (STOC 2020).
"""

from roundtrip_algos.covers.klogk import find_balls
from roundtrip_algos.graph import Digraph
from roundtrip_algos.options import Options
from roundtrip_algos.results import Spanner
from roundtrip_algos.spanners._from_covers import spanner_from_covers


def spanner(graph: Digraph, options: Options) -> Spanner:
    return spanner_from_covers(graph, options, find_balls)

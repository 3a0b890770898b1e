"""Find a directed cycle within O(k log log n) times the girth, in time Õ(m^(1+1/k)).

It builds the deterministic ``loglog`` roundtrip cover at doubling radii, until some ball holds two
vertices and so a cycle. This module only joins that cover to the shared construction, so that
``roundtrip_algos.girth`` finds the method by name.

Source: Theorem 3 of Chechik, Liu, Rotem and Sidford (STOC 2020).
"""

from roundtrip_algos.covers.loglog import find_balls
from roundtrip_algos.cycles._from_covers import girth_from_covers
from roundtrip_algos.graph import Digraph
from roundtrip_algos.options import Options
from roundtrip_algos.results import Cycle


def girth(graph: Digraph, options: Options) -> Cycle:
    return girth_from_covers(graph, options, find_balls)

"""A cycle within O(k log k) times the girth, in time Õ(m^(1+1/k)).

Source: Theorem 5 of Chechik, Liu, Rotem and Sidford (STOC 2020).
"""

from roundtrip_algos.covers.klogk import find_balls
from roundtrip_algos.cycles._from_covers import girth_from_covers
from roundtrip_algos.graph import Digraph
from roundtrip_algos.options import Options
from roundtrip_algos.results import Cycle


def girth(graph: Digraph, options: Options) -> Cycle:
    return girth_from_covers(graph, options, find_balls)

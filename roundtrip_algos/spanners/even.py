"""A deterministic roundtrip spanner of stretch 2k + ε, with under 2n^(1+1/k) edges for each scale.

The ``tight`` cover at a radius R is a set of balls, each of radius at most kR, such that any two
vertices within roundtrip distance R share one. This method builds that cover at radii, or scales,
that rise by the factor 1 + ε/2k. It keeps the shortest-path trees from and to the centre of every
ball.

A pair at roundtrip distance D shares a ball at some R below (1 + ε/2k) D, and that ball's trees
join it within 2kR. The time is Õ(kmn) a scale at worst.

Source: Roditty, Thorup and Zwick (SODA 2002), and Zhu and Lam (2018), cited in covers/_carving.py.
"""

from __future__ import annotations

import numpy as np

from roundtrip_algos.covers._carving import Carving
from roundtrip_algos.graph import Digraph
from roundtrip_algos.options import Options
from roundtrip_algos.reductions.core import strong_core
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Spanner
from roundtrip_algos.search.components import Components
from roundtrip_algos.search.threads import Searcher
from roundtrip_algos.search.trees import longest_roundtrip_bound
from roundtrip_algos.spanners._from_carving import Scales, fine_scales, keep_carved_trees
from roundtrip_algos.spanners._shared import answer


def spanner(graph: Digraph, options: Options) -> Spanner:
    core = strong_core(Derived.of(graph))
    if core.m == 0:
        return answer(core, core.input_edges([]), 1.0, {"edges_scanned": 0})
    components, searcher = Components.of(core.edge_list), Searcher(core.network)
    longest = longest_roundtrip_bound(searcher, components.roots)
    radii = fine_scales(core, options.epsilon / (2 * options.k), longest)
    keep = np.zeros(core.m, np.bool_)
    scales = Scales(radii, np.full(core.n, np.inf))
    balls = keep_carved_trees(searcher, Carving.of(components, options.k), scales, keep)
    stats = {"edges_scanned": searcher.edges_scanned, "scales": len(radii), "balls": balls}
    return answer(core, core.input_edges(keep), float(2 * options.k + options.epsilon), stats)

"""The balls that a cover method hands to girth, spanner and cover, and their public form."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Digraph, Floats, Ints
from roundtrip_algos.options import Options
from roundtrip_algos.reductions.core import strong_core
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Ball, Cover, Stats, proved_factor


class Balls(NamedTuple):
    """The balls of two or more vertices, in the input's vertex and edge ids.

    Ball i has ``members[ends[i - 1]:ends[i]]``, among which a vertex may appear more than once.
    """

    centers: Ints
    radii: Floats
    ends: Ints
    members: Ints
    tree_edges: Ints
    stats: Stats


#: Covers a strong core at a radius. The last argument tells the covers of one run apart.
CoverMethod = Callable[[Derived, float, Options, int], Balls]


def public_cover(graph: Digraph, radius: float, options: Options, method: CoverMethod) -> Cover:
    core = strong_core(Derived.of(graph), min(radius, sys.float_info.max))
    # No roundtrip is longer than twice the total weight, so a larger radius asks nothing more.
    found = method(core, min(radius, 2 * float(core.weight.sum())), options, 0)
    groups = np.split(found.members.astype(np.int64), found.ends)[:-1]
    balls = [
        Ball(center, np.unique(members), reach)
        for center, members, reach in zip(
            found.centers.tolist(), groups, found.radii.tolist(), strict=True
        )
    ]
    alone = np.delete(np.arange(graph.n), found.members)
    balls += map(Ball, alone.tolist(), alone[:, np.newaxis], itertools.repeat(0.0))
    guarantee = proved_factor(float(found.radii.max(initial=0.0)), radius)
    return Cover(balls, radius, guarantee, found.stats)

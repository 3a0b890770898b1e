"""Build the ``Spanner`` that every spanner method returns.

The methods work on the strong core, the part of the input that roundtrips can use. Ending them all
here gives every result sorted edge ids, and the guarantee 1 when no edge of the core was dropped.
"""

from __future__ import annotations

import numpy as np

from roundtrip_algos.graph import Ints
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Spanner, Stats


def answer(core: Derived, edges: Ints, guarantee: float, stats: Stats) -> Spanner:
    """Build the ``Spanner`` of ``edges``, which are distinct input ids from ``core``.

    If they are all of the core's edges, nothing is stretched and the guarantee is 1.
    """
    return Spanner(np.sort(edges), 1.0 if len(edges) == core.m else guarantee, stats)

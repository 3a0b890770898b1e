"""Building a spanner's answer."""

from __future__ import annotations

import numpy as np

from roundtrip_algos.graph import Ints
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Spanner, Stats


def answer(core: Derived, edges: Ints, guarantee: float, stats: Stats) -> Spanner:
    """``edges`` are distinct input ids from ``core``. Keeping them all stretches nothing."""
    return Spanner(np.sort(edges), 1.0 if len(edges) == core.m else guarantee, stats)

"""Build a roundtrip spanner by carving the graph into balls at many radii, called scales.

Carving (see ``covers._carving``) at the radius R puts every pair within roundtrip distance R into a
common ball. Keeping the shortest-path trees from and to each ball's centre therefore gives that
pair a short roundtrip. The methods ``even`` and ``odd`` do this at scales that rise by a small
factor, so that every roundtrip distance has a scale only a little above it.

The scales run from the least weight to a bound on the longest roundtrip that needs one. Roundtrips
of length 0 have a scale of their own.
"""

from __future__ import annotations

import bisect
import math
from typing import NamedTuple

import numpy as np

from roundtrip_algos.covers._carving import Carving, carve
from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import Flags, Floats, Ints
from roundtrip_algos.jit.decorators import kernel
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.search.dijkstra import Scratch
from roundtrip_algos.search.network import Network
from roundtrip_algos.search.threads import Searcher
from roundtrip_algos.search.trees import keep_tree_edges

_MAX_SCALES = 200_000
# Scales rise by this share less than the stretch allows, which pays for rounded sums.
_ROUNDING_RESERVE = 2.0**-8


class Scales(NamedTuple):
    """The ring widths at which to carve the graph."""

    radii: Floats  # one for each scale, in rising order
    widest: Floats  # for each centre, the widest ring that it may use at any scale


def fine_scales(core: Derived, rise: float, longest: float) -> Floats:
    """Return radii such that each roundtrip D up to ``longest`` has one from D to (1 + rise) D.

    A roundtrip is at least its heaviest edge, and at most twice the sum of the edges up to that
    weight. So wide gaps between the weights need no scale.
    """
    weights = np.sort(core.weight)
    reach = (2 * np.cumsum(weights)).tolist()
    factor = 1 + rise * (1 - _ROUNDING_RESERVE)
    margin = 1 + min(rise, 1) * _ROUNDING_RESERVE / 2
    radius = 0.0
    radii = [0.0] if weights[0] == 0 else []
    while radius < margin * longest:
        lighter = bisect.bisect_right(weights, radius)
        if lighter == 0 or margin * reach[lighter - 1] <= radius:
            # The lighter edges make no longer roundtrip, so skip ahead to the next weight.
            if lighter == len(weights):
                break
            radius = math.nextafter(weights[lighter], 0)
        # Among the smallest floats a product can round by more than the rise, either way.
        risen = max(math.nextafter(radius * factor, 0), math.nextafter(radius, math.inf))
        radius = min(risen, margin * longest)
        radii.append(radius)
        if len(radii) > _MAX_SCALES:
            raise UsageError(
                f"radii that rise by the factor 1 + {rise:.3g} need over {_MAX_SCALES:,} scales "
                "to span these weights; use a smaller k, or for the method even a larger epsilon"
            )
    return np.array(radii)


def keep_carved_trees(searcher: Searcher, carving: Carving, scales: Scales, keep: Flags) -> int:
    """Carve the graph at every scale, and keep both trees of each ball.

    Returns the number of balls of two or more vertices.
    """
    numbers = np.arange(len(scales.radii), dtype=np.int32)
    return sum(searcher.map(_carve_scales, numbers, carving, scales, keep))


@kernel
def _carve_scales(
    network: Network, scratch: Scratch, numbers: Ints, carving: Carving, scales: Scales, keep: Flags
) -> int:
    """Carve at the scales with these ``numbers``, and count the balls of two or more vertices."""
    balls = 0
    for number in numbers:
        alive = np.ones(len(carving.growth), np.bool_)
        for center in carving.order:
            if alive[center]:
                width = min(scales.radii[number], scales.widest[center])
                size = carve(network, scratch, carving, center, width, alive)
                keep_tree_edges(network, scratch, scratch.members[:size], keep)
                balls += size > 1
    return balls

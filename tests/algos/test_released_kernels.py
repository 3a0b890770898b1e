"""Released entry points to the searches that the methods themselves no longer call."""

import numpy as np
import pytest

from roundtrip_algos.options import Options
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.search.threads import Searcher
from tests.support import digraph


def test_search_pruned_visits_again_with_witnesses_what_overflowed():
    with pytest.warns(DeprecationWarning, match="search_in_two_passes"):
        from roundtrip_algos.search.witnesses import search_pruned

    searcher = Searcher(Derived.of(digraph([(0, 1, 1), (1, 2, 2), (2, 0, 4)])).network)
    visits = []

    def visit(network, scratch, lane, pool, cap, overflowed, label):
        visits.append((lane.tolist(), pool.to.tolist(), cap, label))
        overflowed[1] = True

    vertices = np.arange(3, dtype=np.int32)
    stats = search_pruned(
        searcher,
        visit,
        ("mine",),
        vertices,
        Options(preset="starved"),
        candidates=lambda: vertices[2:],
        level=np.zeros(3),
        reach=np.inf,
    )
    assert visits == [([0, 1, 2], [], 1, "mine"), ([1], [[3, 2, 0]], 3, "mine")]
    assert stats["balls_overflowed"] == 1

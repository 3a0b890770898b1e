"""A roundtrip spanner of stretch 3 with O(n^1.5) edges, in time Õ(m √n), both in expectation.

Vertices are sampled in rounds of growing size, and the spanner keeps the whole shortest-path trees
from and to each sample. Write d for distance and w for weight. After each round, an edge (x, y) is
deleted if x has a surviving edge to a sample s with

    2 d(x,s) + d(s,y) <= 2 w(x,y) + d(y,s),

for then the detour through s costs at most one roundtrip between x and y. Of any two out-neighbours
of x, at least one would delete the edge to the other if it were sampled. So few edges survive, and
those are kept too. Every distance is the input graph's: taking them in the thinned graph lets the
detours compound.

So a shortest path from u to v that loses an edge can go through s for at most d(u⇄v) more, and so
can the path back, which makes the stretch 3.

There are Δ = ⌈log₁.₅ √n⌉ rounds, and round i < Δ samples with probability cα^i/n, where α^Δ = √n
and the preset sets c. The expected samples number under c√n/(α−1), with under 2n edges each. Sort
the edges of x by how many of its neighbours would delete them, fewest first. The j-th then has at
least (j+1)/2 such neighbours. The last round samples with probability q = c/(α√n), and so leaves x
at most Σ (1−q)^((j+1)/2) ≤ 2/q edges in expectation. The sum is n^1.5 (2c/(α−1) + 2α/c), about
7n^1.5.

Source: after Harbuzova, Jin, Vassilevska Williams and Xu, "Improved Roundtrip Spanners, Emulators,
and Directed Girth Approximation" (SODA 2024).
"""

from __future__ import annotations

import math

import numpy as np

from roundtrip_algos.graph import Digraph, Flags, Ints
from roundtrip_algos.jit.decorators import kernel
from roundtrip_algos.options import Options
from roundtrip_algos.reductions.core import strong_core
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Spanner
from roundtrip_algos.sampling import coin_flips
from roundtrip_algos.search.dijkstra import SCANNED, Scratch
from roundtrip_algos.search.network import Network, predecessor
from roundtrip_algos.search.threads import Searcher
from roundtrip_algos.search.trees import keep_whole_trees
from roundtrip_algos.spanners._shared import answer

# The most that α may be: the factor by which each round's sample is larger than the last.
_GROWTH = 1.5


def spanner(graph: Digraph, options: Options) -> Spanner:
    core = strong_core(Derived.of(graph))
    keep = np.zeros(core.m, np.bool_)
    surviving = np.ones(core.m, np.bool_)
    searcher = Searcher(core.network)
    trees = passes = 0
    for number, probability in enumerate(_probabilities(core.n, options)):
        sample = coin_flips(options.seed, f"round {number}", core.n, probability)
        deleted = np.zeros(core.m, np.bool_)
        searcher.map(_add_trees_and_delete, sample, surviving, keep, deleted)
        surviving &= ~deleted
        trees += len(sample)
        passes += 1
    stats = {
        "edges_scanned": searcher.edges_scanned + passes * core.m,
        "sampled_trees": trees,
        "edges_deleted": int((~surviving).sum()),
        "edges_left": int(surviving.sum()),
    }
    return answer(core, core.input_edges(keep | surviving), 3.0, stats)


def size_bound(n: int, options: Options) -> float:
    """Return the most edges that stretch3 keeps on average, in a strong core of ``n`` vertices."""
    alpha, factor = n ** (1 / (2 * _rounds(n))), _sample_factor(options)
    return float(n**1.5 * (2 * factor / (alpha - 1) + 2 * alpha / factor))


def _probabilities(n: int, options: Options) -> list[float]:
    """Return the sampling probability α^i / n of each of the Δ rounds, where α^Δ = √n."""
    rounds = _rounds(n)
    return [_sample_factor(options) * n ** (i / (2 * rounds)) / n for i in range(rounds)]


def _rounds(n: int) -> int:
    return math.ceil(math.log(math.sqrt(n), _GROWTH)) if n else 0


def _sample_factor(options: Options) -> float:
    return options.by_preset(practical=1, paper=1, starved=0.25)


@kernel
def _add_trees_and_delete(
    network: Network, scratch: Scratch, sample: Ints, surviving: Flags, keep: Flags, deleted: Flags
) -> None:
    """Keep both trees of some of a round's samples, and mark the edges that those delete.

    Threads share ``keep`` and ``deleted`` with no lock: both are only ever set, and neither decides
    anything in this round. The rule reads ``surviving``, which changes only between rounds.
    """
    out, into = network
    from_s, to_s = scratch.forward.distance, scratch.backward.distance
    for s in sample:
        keep_whole_trees(network, scratch, s, keep)
        for entry in range(into.start[s], into.start[s + 1]):
            if not surviving[into.edge[entry]]:
                continue
            x = predecessor(into, entry)
            scratch.forward.counts[SCANNED] += out.start[x + 1] - out.start[x]
            for slot in range(out.start[x], out.start[x + 1]):
                y = out.head[slot]
                # The rule is written as differences, so that integers near 2**53 are not rounded.
                if 2 * (to_s[x] - out.weight[slot]) <= to_s[y] - from_s[y]:
                    deleted[out.edge[slot]] = True

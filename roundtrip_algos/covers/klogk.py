"""A randomized roundtrip cover with radii of (4K + 1) R, K = ⌈κ ln κ⌉, in time Õ(m^(1+1/k)).

The cover is a set of balls such that any two vertices within roundtrip distance R share one. It is
built piece by piece, where a *piece* is a strongly connected part of the graph. A vertex is *on*
until all vertices within roundtrip R of it share a ball or a smaller piece with it. Distances are
measured in *rings* of width R, and κ = k + 1.

Each piece goes through two steps. BuildSimilar samples about n^(1/κ) vertices and puts a wide ball
around each into the cover. Those balls switch off whatever has many vertices near it. BallGrow then
grows a ball, ring by ring, around each vertex that is still on. The ball takes only *similar*
vertices: those close to every *witness*, a sampled vertex near its centre. At a *good cut*, where a
ring adds few vertices, the ball becomes a new piece, and all but its last ring is switched off.

Few vertices are similar to a vertex that is still on, so BallGrow finds a good cut within K rings,
with no factor of log log n. If it does not, the vertices still on start again with twice the
sample: luck decides the time, never the radii or the size.

Only BuildSimilar puts balls into the cover, which gives the radii. A kept ball costs at most
2n^(1/k) members for each vertex that it switches off, and so does a cut, as in the loglog cover. A
vertex is switched off once, retries included. So the size is at most 2n^(1+1/k) for every seed and
preset, where n counts the vertices after the degree reduction.

The retries end. Suppose that the sample is the whole piece and BallGrow still fails. Then ball
K − 1 holds at least n^(1−1/k) vertices, or 3n/4. All are witnesses, so any two are within roundtrip
4(K − 1) rings. The wide ball of any one would have switched them all off, and been kept.

Source: RoundtripCover2 (Theorem 8) of Chechik, Liu, Rotem and Sidford (STOC 2020).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from roundtrip_algos.covers._pieces import (
    BallArrays,
    CoverJob,
    FoundBalls,
    Piece,
    as_arrays,
    emit_ball,
    grows_slowly,
    initial_pieces,
    next_piece,
    nothing_found,
    run_job,
)
from roundtrip_algos.covers._shared import Balls, public_cover
from roundtrip_algos.deprecation import keep_old_names
from roundtrip_algos.graph import Digraph, Flags, Floats, Ints
from roundtrip_algos.jit.decorators import helper, inner, kernel
from roundtrip_algos.options import Options
from roundtrip_algos.reductions.degree import reduce_degree
from roundtrip_algos.reductions.derived import Derived
from roundtrip_algos.results import Cover
from roundtrip_algos.sampling import uniform
from roundtrip_algos.search.dijkstra import MARGIN, PRUNED, SCANNED, SETTLED, Scratch, kept
from roundtrip_algos.search.network import Adjacency
from roundtrip_algos.search.similar import OVERFLOW, Similarity, similar, similar_set
from roundtrip_algos.search.tables import fill_row
from roundtrip_algos.search.trees import gather_ball, roundtrip, search_both_ways
from roundtrip_algos.search.witnesses import most_rows

COUNTERS = (
    "sample_balls",
    "sample_balls_refused",
    "cuts",
    "cuts_refused",
    "witness_tables",
    "vertices_pruned",
    "retries",
)
BALLS, BALLS_REFUSED, CUTS, CUTS_REFUSED, TABLES, VERTICES_PRUNED, RETRIES = range(len(COUNTERS))
# These define the Park-Miller random generator, whose products never overflow 64 bits.
_MODULUS, _MULTIPLIER = 2**31 - 1, 48271
_MAX_RINGS = 2**40  # more than any piece can use; it keeps K a machine integer for a huge k


class CoverPlan(NamedTuple):
    """The constants of one cover, and its random stream."""

    width: float  # of a ring: a hair over R, so that a pair at exactly R survives rounding
    wide: float  # the radius of a sampled ball
    kappa: float
    rings: int  # K
    sample_factor: float  # a piece of n vertices samples this many times n^(1/κ)
    random: Ints  # the generator's state


class _Samples(NamedTuple):
    """The sampled vertices and the distances to them: the paper's D.

    Only out-balls are grown, so no distances from the samples are needed.
    """

    vertices: Ints  # in random order
    to: Floats  # to[j, u] = d(u, vertices[j]), and inf past 2K rings


class _Cutting(NamedTuple):
    """The state of a piece while BallGrow cuts it."""

    out: Adjacency
    on: Flags  # the paper's ON: False once a vertex shares a ball or a piece with all near it
    inner_ball: Ints  # room for the vertices of the last cut's inner ball


def cover(graph: Digraph, radius: float, options: Options) -> Cover:
    return public_cover(graph, radius, options, find_balls)


def find_balls(core: Derived, radius: float, options: Options, scale: int) -> Balls:
    """Cover a strong core at ``radius``. ``scale`` selects the random stream."""
    reduced = reduce_degree(core)
    kappa = float(options.k + 1)
    rings = min(math.ceil(kappa * math.log(kappa)), _MAX_RINGS)
    log_n = math.log(max(2, reduced.n))
    # The paper's BuildSimilar draws 100 log n sets, each of 100 log² n times n^(1/κ) vertices.
    sets, set_factor = 100 * log_n, 100 * log_n**2
    factor = options.by_preset(practical=1.0, paper=sets * set_factor, starved=0.0)
    state = 1 + (uniform(options.seed, f"scale {scale}", 1) * (_MODULUS - 1)).astype(np.int64)
    plan = CoverPlan(radius * MARGIN, (4 * rings + 1) * radius, kappa, rings, factor, state)
    balls = run_job(reduced, COUNTERS, lambda job: _roundtrip_cover2(job, plan))
    balls.stats["degree_helpers"] = reduced.n - core.n
    return balls


@kernel
def _roundtrip_cover2(job: CoverJob, plan: CoverPlan) -> BallArrays:
    """RoundtripCover2: run BuildSimilar and then BallGrow on each piece, until none is left."""
    found = nothing_found()
    # The pieces go in generations, so that all parts of a failed one get the doubled sample.
    # `pieces` is the current generation, and `boost` multiplies its samples. What BallGrow leaves
    # unfinished waits in `failed` and goes next. The pieces that it cuts off wait in `cut_off`.
    pieces, boost = initial_pieces(job), 1.0
    failed, cut_off = pieces[:0], pieces[:0]
    while pieces or failed or cut_off:
        if not pieces and failed:
            pieces, failed = failed, pieces
            boost *= 2
        elif not pieces:
            pieces, cut_off = cut_off, pieces
            boost = 1.0
        piece = next_piece(job, pieces)
        n = len(piece.vertices)
        if n == 0:
            continue
        on = np.ones(n, np.bool_)
        count = min(float(n), boost * max(1.0, plan.sample_factor * n ** (1 / plan.kappa)))
        sample = build_similar(job, piece, plan, math.ceil(count), on, found)
        if not ball_grow(job, piece, plan, sample, on, cut_off):
            job.counters[RETRIES] += 1
            failed.append(_edges_still_on(piece.network.out, on))
    job.counters[VERTICES_PRUNED] = job.scratch.forward.counts[PRUNED]
    return as_arrays(found)


@helper
def build_similar(
    job: CoverJob, piece: Piece, plan: CoverPlan, count: int, on: Flags, found: FoundBalls
) -> Ints:
    """BuildSimilar: sample vertices that are on, and switch off what their balls cover.

    A ball is kept only if it switches off one vertex for each 2 n^(1/k) of its members, which
    bounds the size of the cover for every sample. Returns the sample, in random order.
    """
    scratch, n = job.scratch, len(on)
    allowance = 2 * n ** (1 / (plan.kappa - 1))
    covered = plan.wide - plan.width  # the ball holds everything within R of such a vertex
    order = np.empty(n, np.int32)
    for v in range(n):
        order[v] = v
    drawn = 0
    for i in range(n):
        if drawn == count:
            break
        # One step of a Fisher-Yates shuffle. The sample collects in the part of `order` behind it.
        plan.random[0] = plan.random[0] * _MULTIPLIER % _MODULUS
        pick = i + plan.random[0] * (n - i) // _MODULUS
        center, order[pick] = order[pick], order[i]
        if not on[center]:
            continue
        order[drawn] = center
        drawn += 1
        search_both_ways(piece.network, scratch, center, plan.wide * MARGIN)
        members = scratch.members[: gather_ball(piece.network, scratch, plan.wide)]
        newly_off = 0
        for v in members:
            if on[v] and roundtrip(scratch, v) <= covered:
                newly_off += 1
        if len(members) > allowance * newly_off:
            job.counters[BALLS_REFUSED] += 1
            continue
        job.counters[BALLS] += 1
        emit_ball(job, piece, center, len(members), found)
        for v in members:
            if roundtrip(scratch, v) <= covered:
                on[v] = False
    return order[:drawn]


@helper
def ball_grow(
    job: CoverJob, piece: Piece, plan: CoverPlan, sample: Ints, on: Flags, pieces: list[Ints]
) -> bool:
    """BallGrow: cut off a new piece around each vertex that is on, and add it to ``pieces``.

    Returns False as soon as a vertex has no good cut. The witnesses' tables are built only once a
    ball has failed without them.
    """
    out, n = piece.network.out, len(on)
    cutting = _Cutting(out, on, np.empty(n, np.int32))
    samples = _tabulate(job, piece, plan, sample[:0])
    for v in range(n):
        while on[v]:
            inner_size = _find_cut(job, cutting, plan, samples, v)
            if inner_size > 0:
                job.counters[CUTS] += 1
                edges = _edges_of_ball(out, job.scratch)
                if len(edges) > 1:
                    pieces.append(edges)
                for u in cutting.inner_ball[:inner_size]:
                    on[u] = False
            elif len(samples.vertices) == 0:
                samples = _tabulate(job, piece, plan, sample[: most_rows(n, 1)])
            else:
                return False
    return True


@inner
def good_cut2(inner_size: int, outer_size: int, n: int, kappa: float) -> bool:
    """GoodCut2: return whether the last ring added few enough vertices to cut there.

    The search itself has already refused a ball of more than 3n/4.
    """
    return grows_slowly(inner_size, outer_size, n, kappa)


@inner
def _find_cut(job: CoverJob, cutting: _Cutting, plan: CoverPlan, samples: _Samples, v: int) -> int:
    """Grow the balls E^0, E^1, ... of v to a good cut. Return its inner size, or 0 if none.

    E^i holds what passes the paper's Similar test: within i rings of v, and within K + i rings of
    each witness. Both limits widen by a ring at each step, so whatever is within roundtrip R of E^i
    lies in E^(i+1), whichever the witnesses are.

    The outer ball is left in the forward search, and the inner in ``cutting.inner_ball``.
    """
    search, n = job.scratch.forward, len(cutting.on)
    near = plan.rings * plan.width
    witnesses = job.scratch.members[: _choose_witnesses(samples, v, near, job.scratch.members)]
    search.counts[SCANNED] += len(samples.vertices)
    largest = 3 * n // 4  # so that pieces shrink, and nest only O(log n) deep
    inner_size = 0
    for i in range(plan.rings + 1):
        radius = i * plan.width
        test = Similarity(samples.to, witnesses, near + radius)
        size = similar_set(cutting.out, search, v, radius, test, cutting.on, largest)
        if size == OVERFLOW:
            break
        if i > 0:
            if good_cut2(inner_size, size, n, plan.kappa):
                return inner_size
            job.counters[CUTS_REFUSED] += 1
        inner_size = 0
        for u in search.order[: search.counts[SETTLED]]:
            if kept(search, u):
                cutting.inner_ball[inner_size] = u
                inner_size += 1
    return 0


@inner
def _choose_witnesses(samples: _Samples, v: int, near: float, chosen: Ints) -> int:
    """Choose the paper's S_v: samples within K rings of v, and within 2K of each earlier one.

    Lists their rows in ``chosen``, and returns how many.
    """
    count = 0
    for j in range(len(samples.vertices)):
        so_far = Similarity(samples.to, chosen[:count], 2 * near)
        if samples.to[j, v] <= near and similar(so_far, samples.vertices[j]):
            chosen[count] = j
            count += 1
    return count


@helper
def _tabulate(job: CoverJob, piece: Piece, plan: CoverPlan, sample: Ints) -> _Samples:
    """Compute the distance from every vertex of the piece to each vertex of ``sample``."""
    to = np.empty((len(sample), len(piece.vertices)))
    reach = 2 * plan.rings * plan.width * MARGIN  # the most that the Similar test allows
    for j, witness in enumerate(sample):
        fill_row(piece.network.into, job.scratch.backward, witness, reach, to[j])
    job.counters[TABLES] += len(sample)
    return _Samples(sample, to)


@helper
def _edges_of_ball(out: Adjacency, scratch: Scratch) -> Ints:
    """Return the ids of the edges between the vertices that the forward search kept."""
    search = scratch.forward
    edges = []
    for u in search.order[: search.counts[SETTLED]]:
        if kept(search, u):
            for slot in range(out.start[u], out.start[u + 1]):
                if kept(search, out.head[slot]):
                    edges.append(out.edge[slot])
    return np.array(edges, np.int32)


@helper
def _edges_still_on(out: Adjacency, on: Flags) -> Ints:
    edges = []
    for slot in range(len(out.edge)):
        if on[out.tail[slot]] and on[out.head[slot]]:
            edges.append(out.edge[slot])
    return np.array(edges, np.int32)


keep_old_names(__name__, Plan="CoverPlan")

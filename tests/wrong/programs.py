"""Whole wrong algorithms: what a newcomer writes first, and the paper's pseudocode as printed."""

import math

import igraph
import numpy as np


def _as_igraph(graph):
    usable = np.flatnonzero(graph.weights < math.inf)
    ends = zip(graph.sources[usable].tolist(), graph.targets[usable].tolist(), strict=True)
    attributes = {"weight": graph.weights[usable].tolist(), "id": usable.tolist()}
    built = igraph.Graph(graph.n, list(ends), directed=True, edge_attrs=attributes)
    built.vs["id"] = range(graph.n)
    return built


def _distances(built, v, mode):
    return np.array(built.distances(v, weights="weight", mode=mode)[0])


def igraph_girth(graph):
    """igraph's girth ignores direction, weights, loops and 2-cycles."""
    return _as_igraph(graph).girth()


def printed_binary_search(graph):
    """Theorem 1 searches the integers from 1, so even a perfect test never reports less."""
    built = _as_igraph(graph)
    lengths = (e["weight"] + _distances(built, e.target, "out")[e.source] for e in built.es)
    return max(1, min(lengths, default=math.inf))


def one_pair_of_trees(graph):
    """An in-tree and an out-tree of each component keep it connected, and little else."""
    built, kept = _as_igraph(graph), set()
    for members in built.connected_components("strong"):
        for mode in ("out", "in") if len(members) > 1 else ():
            paths = built.get_shortest_paths(members[0], members, "weight", mode, "epath")
            kept.update(built.es[e]["id"] for path in paths for e in path)
    return kept


def printed_cover_radius(graph, radius):
    """r = 5kR log log n is negative at n = 2."""
    return _roundtrip_cover(_as_igraph(graph), radius, printed_radius=True)


def printed_cover_loop(graph, radius):
    """The printed choice of side keeps growing an in-ball that is full and has few edges."""
    return _roundtrip_cover(_as_igraph(graph), radius, printed_growth=True)


def repaired_cover(graph, radius):
    """Neither mistake: this one passes, so the two above fail for the reason that they state."""
    return _roundtrip_cover(_as_igraph(graph), radius)


def _roundtrip_cover(whole, radius, k=3, printed_radius=False, printed_growth=False):
    balls, pieces, width = [], [whole], radius * (1 + 1e-9)
    while pieces:
        piece = pieces.pop()
        if piece.vcount() == 0:
            continue
        inward, outward = (_distances(piece, 0, mode) for mode in ("in", "out"))
        cut, rings = _grow(piece, (inward, outward), width, k, printed_growth)
        if cut:
            inner, outer = cut
            pieces.append(piece.induced_subgraph(np.flatnonzero(outer).tolist()))
        else:
            inner = (inward <= (rings[0] + 1) * width) & (outward <= (rings[1] + 1) * width)
            reach = (sum(rings) + 3) * width
            if printed_radius:
                reach = max(0, 10 * k * math.log(math.log(max(2, piece.vcount()))) + 1) * width
            ids = np.array(piece.vs["id"])
            balls.append((ids[0], ids[inward + outward <= reach * (1 + math.pi * 1e-10)]))
        pieces.append(piece.induced_subgraph(np.flatnonzero(~inner).tolist()))
    return balls


def _grow(piece, distances, width, k, printed_growth):
    """A good cut (inner, outer), or None once both sides are full; and the rings grown."""
    n, m = piece.vcount(), piece.ecount()
    ends = np.array(piece.get_edgelist(), int).reshape(-1, 2)
    rings = [0, 0]

    def edges(ball):
        return int(ball[ends].all(axis=1).sum())

    while True:
        inner = [d <= i * width for d, i in zip(distances, rings, strict=True)]
        outer = [d <= (i + 1) * width for d, i in zip(distances, rings, strict=True)]
        full = [4 * ball.sum() >= 3 * n for ball in outer]
        if all(full):
            return None, rings
        for small, large, is_full in zip(inner, outer, full, strict=True):
            few_vertices = int(large.sum()) ** k <= int(small.sum()) ** (k - 1) * n
            few_edges = edges(large) ** k <= edges(small) ** (k - 1) * m
            if (
                not is_full
                and few_vertices
                and (few_edges or k * edges(large) <= (k + 1) * edges(small))
            ):
                return (small, large), rings
        grow_in = edges(inner[0]) <= edges(inner[1])
        if printed_growth:
            grow_in = grow_in or 4 * inner[1].sum() >= 3 * n
        else:
            grow_in = full[1] or (grow_in and not full[0])
        rings[0 if grow_in else 1] += 1

"""Small random inputs for the differential run. They owe nothing to the harness's own graphs."""

from itertools import pairwise, permutations
from math import inf, nextafter

from roundtrip_algos import Digraph

WEIGHTS = [
    lambda rng: 1,
    lambda rng: rng.randint(0, 1),
    lambda rng: rng.choice([0, 1, 1, 1, 1]),
    lambda rng: rng.randint(1, 2),
    lambda rng: rng.randint(0, 3),
    lambda rng: rng.randint(1, 8),
    lambda rng: rng.randint(6, 9),
    lambda rng: rng.randint(0, 10),
    lambda rng: rng.choice([1, 7, 8, 9]),
    lambda rng: rng.randint(1, 100),
    lambda rng: rng.randint(10, 21),
    lambda rng: 2 ** rng.randint(0, 12),
    lambda rng: 2**40 + rng.randint(0, 5),
    lambda rng: rng.randint(0, 30) / 10,
    lambda rng: rng.random(),
    lambda rng: 10 ** rng.uniform(-20, 20),
]
SCALES = [1] * 14 + [0, 3, 0.1, 0.5, 1e-300, 5e-324, 2.0**63, 1e200]


def scattered(rng, n):
    return [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(0, 3 * n))]


def dense(rng, n):
    n, share = min(n, 14), rng.uniform(0.2, 1)
    return [pair for pair in permutations(range(n), 2) if rng.random() < share]


def oriented(rng, n):
    return [(u, v) if rng.random() < 0.5 else (v, u) for u, v in dense(rng, n) if u < v]


def nearly_acyclic(rng, n):
    pairs = [(u, v) for u, v in rng.choice([scattered, dense])(rng, n) if u < v]
    return pairs + scattered(rng, n)[: rng.randint(0, 2)]


def ring(rng, n):
    return [(v, (v + 1) % n) for v in range(n)] + scattered(rng, n)[: rng.randint(0, 4)]


def tree(rng, n):
    reach = rng.choice([1, 3, n])
    pairs = [(rng.randrange(max(0, v - reach), v), v) for v in range(1, n)]
    return pairs + scattered(rng, n)[: rng.randint(0, 5)]


def hub(rng, n):
    spokes = [pair for v in range(1, n) for pair in ((0, v), (v, 0)) if rng.random() < 0.9]
    return spokes + scattered(rng, n)


def layered(rng, n):
    layers, share = rng.randint(2, 6), rng.uniform(0.3, 1)
    pairs = permutations(range(min(n, 20)), 2)
    return [(u, v) for u, v in pairs if (u + 1 - v) % layers == 0 and rng.random() < share]


def grid(rng, n):
    width = rng.randint(2, 5)
    pairs = [(v, (v + step) % n) for v in range(n) for step in (1, width)]
    return [pair for pair in pairs if rng.random() < 0.85]


def ears(rng, n):
    """Paths of new vertices join old ones, or close on themselves, so that cycles are long."""
    pairs, used = [], 1
    while used < n:
        path = list(range(used, min(n, used + rng.randint(1, 7))))
        ends = [rng.randrange(used), rng.randrange(used)] if rng.random() < 0.7 else path[-1:] * 2
        pairs += [(u, v) for u, v in pairwise([ends[0], *path, ends[1]]) if u != v]
        used += len(path)
    return pairs


SHAPES = [scattered, dense, oriented, nearly_acyclic, ring, tree, hub, layered, grid, ears, ears]


def draw_graph(rng, assume):
    """Size, shape, weights and order are drawn apart, within the assumptions."""
    n = rng.randint(*rng.choice([(0, 5), (3, 8), (3, 8), (6, 12), (6, 12), (10, 18), (14, 36)]))
    pairs = rng.choice(SHAPES)(rng, n) if n else []
    symmetric = "undirected" in assume or rng.random() < 0.15
    if "no-loops" in assume or rng.random() < 0.7:
        pairs = [(u, v) for u, v in pairs if u != v]
    if "no-parallel-edges" in assume or rng.random() < 0.6:
        pairs = sorted({tuple(sorted(pair)) if symmetric else pair for pair in pairs})
    elif pairs:
        pairs += rng.choices(pairs, k=rng.randint(0, 4))
    law, scale = rng.choice([WEIGHTS[0], *WEIGHTS]), rng.choice(SCALES)
    weights = [float(law(rng) * scale) for _ in pairs]
    if pairs and rng.random() < 0.25:
        for edge in rng.choices(range(len(pairs)), k=rng.randint(1, 3)):
            weights[edge] = rng.choice([0.0, 0.5, 1000.0, 2.0**70, inf, inf])
    if "unit-weights" in assume:
        weights = [1.0] * len(pairs)
    ids = rng.choice([range(n), range(n)[::-1], *[rng.sample(range(n), n)] * 2])
    edges = [(ids[u], ids[v], weight) for (u, v), weight in zip(pairs, weights, strict=True)]
    if symmetric:
        edges += [(v, u, weight) for u, v, weight in edges if u != v]
    rng.shuffle(edges)
    edges.sort(key=rng.choice([lambda e: 0, lambda e: e[:2], lambda e: e[2], lambda e: -e[2]]))
    return Digraph(n, *([edge[column] for edge in edges] for column in range(3)))


def draw_parameters(rng, graph):
    """A radius, a k and a seed. The radius is often a sum of weights, or just beside one."""
    weights = [weight for weight in graph.weights.tolist() if weight < inf] or [1.0]
    some = sum(rng.choices(weights, k=rng.choice([1, 2, 2, 3, 4, 6, 10, graph.n])), 0.0)
    beside = [nextafter(some, 0), some * rng.uniform(0.5, 2), some * rng.uniform(0.5, 2)]
    extreme = rng.choice([0.0, 0.0, 2 * min(weights), sum(weights), 2 * sum(weights), 1e300])
    return {
        "radius": rng.choice([some, some, some, *beside, extreme, extreme]),
        "k": rng.choice([1, 2, 2, 2, 3, 3, 4, rng.randint(5, 12)]),
        "seed": rng.randrange(2**31),
    }

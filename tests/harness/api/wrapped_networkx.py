"""Two of NetworkX's undirected algorithms, wrapped to take a Digraph."""

import networkx as nx

from roundtrip_algos import Digraph


def as_networkx(graph: Digraph) -> nx.Graph:
    """Of parallel edges, the lightest comes last and stays."""
    edges = zip(graph.sources.tolist(), graph.targets.tolist(), graph.weights.tolist(), strict=True)
    built = nx.empty_graph(graph.n)
    built.add_weighted_edges_from(sorted(edges, key=lambda edge: -edge[2]))
    return built


def spanner(graph: Digraph, k: int, seed: int) -> list[tuple[int, int]]:
    if graph.n == 0:  # NetworkX divides by zero
        return []
    return list(nx.spanner(as_networkx(graph), 2 * k - 1, weight="weight", seed=seed).edges)


def girth(graph: Digraph) -> float:
    return nx.girth(as_networkx(graph))

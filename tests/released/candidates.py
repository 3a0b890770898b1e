"""The wrong algorithms that the stored failures were found in."""


def first_four(graph):
    """Keep only the first four edges."""
    return range(min(4, graph.m))


def forgetful_when_large(graph):
    """Keep every edge of a graph of under 1,000 vertices, and none of a larger one."""
    return range(graph.m) if graph.n < 1000 else []

"""A spanner of stretch 2k - 1 and at most n^(1 + 1/k) edges, for undirected unit weights.

A ball grows while each layer multiplies its size by more than n^(1/k). Its breadth-first tree is
kept with one more layer, and the ball is deleted. A graph that is sparse enough is kept whole.
"""


def spanner(graph, k):
    n, near = graph.n, [{} for _ in range(graph.n)]
    ends = zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)
    for edge, (tail, head) in enumerate(ends):
        if tail < head:
            near[tail][head] = near[head][tail] = edge
    edges = {edge for links in near for edge in links.values()}
    if k == 1 or len(edges) <= n:
        return sorted(edges)
    order = sorted(range(n), key=lambda vertex: -len(near[vertex]))
    if len(near[order[0]]) == n - 1:
        return sorted(near[order[0]].values())
    alive, kept = [True] * n, []
    for root in order:
        if not alive[root]:
            continue
        alive[root] = False
        layer, size = [root], 1
        while layer:
            parent = {}
            for tail in layer:
                for head, edge in near[tail].items():
                    if alive[head]:
                        parent.setdefault(head, edge)
            kept.extend(parent.values())
            if (size + len(parent)) ** k <= n * size**k:
                break
            layer = list(parent)
            size += len(layer)
            for head in layer:
                alive[head] = False
    return kept

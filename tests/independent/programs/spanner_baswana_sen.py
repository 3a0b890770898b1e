"""A randomized spanner of stretch 2k - 1 for a weighted undirected graph.

The method is from Baswana and Sen, "A simple and linear time randomized algorithm for computing
sparse spanners in weighted graphs" (2007).
"""

import random
from math import inf


def spanner(graph, k, seed):
    rng, near = random.Random(seed), [{} for _ in range(graph.n)]
    columns = graph.sources.tolist(), graph.targets.tolist(), graph.weights.tolist()
    for edge, (tail, head, weight) in enumerate(zip(*columns, strict=True)):
        if tail < head and weight < near[tail].get(head, (inf,))[0]:
            near[tail][head] = near[head][tail] = weight, edge
    cluster, kept = {vertex: vertex for vertex in range(graph.n)}, set()
    for _ in range(k - 1):
        centers = sorted(set(cluster.values()))
        sampled = {center for center in centers if rng.random() < graph.n ** (-1 / k)}
        following, settled = {}, []
        for tail, center in cluster.items():
            if center in sampled:
                following[tail] = center
                continue
            reached = set()
            for other, (_, edge) in lightest_links(near[tail], cluster):
                kept.add(edge)
                reached.add(other)
                if other in sampled:
                    following[tail] = other
                    break
            settled += [(tail, head) for head in near[tail] if cluster[head] in reached]
        for tail, head in settled:
            near[tail].pop(head, None)
            near[head].pop(tail, None)
        cluster = following
        for tail, center in cluster.items():
            near[tail] = {
                head: link for head, link in near[tail].items() if cluster[head] != center
            }
    for tail in cluster:
        kept.update(edge for _, (_, edge) in lightest_links(near[tail], cluster))
    return sorted(kept)


def lightest_links(links, cluster):
    """The lightest of a vertex's links to each cluster, from the lightest up."""
    lightest = {}
    for head, link in links.items():
        if cluster[head] not in lightest or link < lightest[cluster[head]]:
            lightest[cluster[head]] = link
    return sorted(lightest.items(), key=lambda item: item[1])

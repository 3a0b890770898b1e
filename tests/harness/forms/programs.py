"""Right code in several forms, each with the one line that a test turns into a slip."""

import heapq
import math
import sys

import networkx as nx


def by_networkx(graph: nx.DiGraph):
    best = math.inf
    for v in graph:
        reach = nx.single_source_dijkstra_path_length(graph, v)
        for u in reach.keys() & graph.pred[v].keys():
            best = min(best, reach[u] + graph[u][v]["weight"])
    return best


def by_matrix(table):
    for via, onward in enumerate(table):
        for row in table:
            row[:] = [min(old, row[via] + step) for old, step in zip(row, onward, strict=True)]
    return min((row[v] for v, row in enumerate(table)), default=math.inf)


class Solver:
    def shortest(self, n, edges):
        best = math.inf
        for start in range(n + 1):
            queue, seen = [(w, v) for u, v, w in edges if u == start], set()
            heapq.heapify(queue)
            while queue and queue[0][1] != start:
                length, at = heapq.heappop(queue)
                for u, v, w in edges if at not in seen else ():
                    if u == at:
                        heapq.heappush(queue, (length + w, v))
                seen.add(at)
            best = min(best, queue[0][0]) if queue else best
        return -1 if best == math.inf else best


if __name__ == "__main__":
    (n, m), *rows = (tuple(map(int, line.split())) for line in sys.stdin)
    assert m == len(rows) and all(1 <= u <= n for u, _, _ in rows)
    print(Solver().shortest(n, rows))

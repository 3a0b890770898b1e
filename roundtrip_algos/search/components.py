"""Find the strongly connected components of a graph, by Tarjan's algorithm.

Every cycle and every roundtrip lies within one component, so the methods use components to discard
edges and to split their work. The depth-first search keeps explicit stacks, because recursion would
overflow on a long ring.

Source: Tarjan, "Depth-First Search and Linear Graph Algorithms", SIAM Journal on Computing, 1972.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roundtrip_algos.graph import Ints
from roundtrip_algos.jit.decorators import kernel
from roundtrip_algos.search.network import Adjacency, EdgeList, build_adjacency


class Components(NamedTuple):
    """A graph's strong components.

    Component c has the vertices ``members[start[c]:start[c + 1]]``, in order.
    """

    start: Ints
    members: Ints
    number: Ints  # the component of each vertex

    @staticmethod
    def of(edges: EdgeList) -> Components:
        representatives = strong_components(edges)
        _, number, sizes = np.unique(representatives, return_inverse=True, return_counts=True)
        members = np.argsort(number, kind="stable").astype(np.int32)
        return Components(np.append(0, np.cumsum(sizes)), members, number)

    @property
    def sizes(self) -> Ints:
        return np.diff(self.start)

    @property
    def roots(self) -> Ints:
        """The first vertex of each component."""
        return self.members[self.start[:-1]]


@kernel
def strong_components(edges: EdgeList) -> Ints:
    """Return, for each vertex, the representative vertex of its strong component."""
    # Tarjan's algorithm reads no edge ids, so any array of that length will do.
    out: Adjacency = build_adjacency(edges, edges.tail)
    n = edges.n
    component = np.empty(n, np.int32)
    number = np.zeros(n, np.int32)  # 0 until visited, n + 1 once its component is closed
    low = np.empty(n, np.int32)  # Tarjan's LOWLINK: the least number that the subtree leads to
    cursor = np.empty(n, np.int32)  # each vertex's next slot
    path = np.empty(n, np.int32)  # the stack that recursion would keep
    unclosed = np.empty(n, np.int32)  # Tarjan's own stack, of visited vertices in no component yet
    visited = waiting = 0
    for root in range(n):
        path[0] = root
        depth = 1 if number[root] == 0 else 0
        while depth > 0:
            v = path[depth - 1]
            if number[v] == 0:
                visited += 1
                number[v] = low[v] = visited
                cursor[v] = out.start[v]
                unclosed[waiting] = v
                waiting += 1
            if cursor[v] < out.start[v + 1]:
                u = out.head[cursor[v]]
                cursor[v] += 1
                if number[u] == 0:
                    path[depth] = u
                    depth += 1
                else:
                    low[v] = min(low[v], number[u])
                continue
            # All edges of v are done, so return to its parent.
            depth -= 1
            if low[v] < number[v]:
                low[path[depth - 1]] = min(low[path[depth - 1]], low[v])
                continue
            # v is the root of a component, which is all of Tarjan's stack from v up.
            while number[v] <= n:
                waiting -= 1
                component[unclosed[waiting]] = v
                number[unclosed[waiting]] = n + 1
    return component

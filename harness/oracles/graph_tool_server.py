"""Serve exact distances and strong components from graph-tool, over stdin and stdout.

graph-tool is the second oracle, which can confirm igraph's answers. It is not on PyPI, and so is
often installed for another Python than the harness's. ``combined.GraphToolOracle`` runs this file
as a script in that interpreter, so it imports nothing of the project.

The server first prints a line with its version. A request is three int64 (n, m, and the number of
sources or -1 for components), then the tails, heads, weights and sources. The reply is the bare
array: a component for each vertex, or a row of distances for each source.
"""

from __future__ import annotations

import sys
from typing import Any


def serve() -> None:
    """Answer requests until stdin is closed."""
    import graph_tool
    import numpy as np
    from graph_tool.topology import label_components, shortest_distance

    graph_tool.openmp_set_num_threads(1)
    requests, replies = sys.stdin.buffer, sys.stdout.buffer

    def read(dtype: str, count: int) -> Any:
        return np.frombuffer(requests.read(8 * count), dtype)

    replies.write(f"graph-tool {graph_tool.__version__.split()[0]}\n".encode())
    replies.flush()
    while len(header := read("<i8", 3)):
        n, m, source_count = header.tolist()
        graph = graph_tool.Graph(directed=True)
        graph.add_vertex(n)
        graph.add_edge_list(np.column_stack([read("<i8", m), read("<i8", m)]))
        weights = graph.new_edge_property("double", vals=read("<f8", m))
        sources = read("<i8", max(0, source_count))
        if source_count < 0:
            replies.write(label_components(graph)[0].a.astype("<i8").tobytes())
        elif source_count == n:  # One call for all pairs serves every source.
            table = shortest_distance(graph, weights=weights).get_2d_array(range(n)).T
            replies.write(_with_inf(table[sources]))
        else:
            for source in sources.tolist():
                replies.write(_with_inf(shortest_distance(graph, source, weights=weights).a))
        replies.flush()


def _with_inf(distances: Any) -> bytes:
    """Encode distances with inf where graph-tool marks an unreached vertex by the largest float."""
    copy = distances.astype("<f8")
    copy[copy == sys.float_info.max] = float("inf")
    return copy.tobytes()


if __name__ == "__main__":
    serve()

"""What becomes of graph-tool's graphs, as JSON. It runs in the interpreter that has graph-tool."""

import json

import roundtrip_algos as rt
from roundtrip_algos.io import adopt
from tests.algos.io.helpers import edges_of


def roads(graph_tool):
    """The edges' indices have a gap, and another order than their sources."""
    graph = graph_tool.Graph()
    graph.add_edge_list([(1, 0), (2, 2), (0, 1), (0, 1), (1, 2)])
    graph.vp["name"] = graph.new_vp("string", vals=["a", "b", "c"])
    graph.ep["weight"], graph.ep["km"] = graph.new_ep("double"), graph.new_ep("string")
    graph.ep["weight"].a = [3, 9, 2, 5, 1]
    for edge in graph.edges():
        graph.ep["km"][edge] = str(10 * graph.ep["weight"][edge])
    graph.remove_edge(graph.edge(2, 2))
    return graph


def refusal(graph, **options):
    try:
        adopt(graph, **options)
    except rt.UsageError as error:
        return str(error)


def facts(graph_tool):
    graph = roads(graph_tool)
    without_a = graph_tool.GraphView(graph, vfilt=lambda vertex: int(vertex) > 0)
    undirected = graph_tool.GraphView(graph, directed=False)
    thinned = adopt(graph).restore([0, 1])
    return {
        "edges": edges_of(adopt(graph).graph),
        "named weights": adopt(graph, weight="km").graph.weights.tolist(),
        "a property map": adopt(graph, weight=graph.new_ep("int", val=7)).graph.weights.tolist(),
        "a view": edges_of(adopt(without_a).graph),
        "a view restored": edges_of(adopt(adopt(without_a).restore([0])).graph),
        "reversed": edges_of(adopt(graph_tool.GraphView(graph, reversed=True)).graph)[0],
        "restored": sorted(edges_of(adopt(thinned, weight="km").graph)),
        "vertices restored": thinned.num_vertices(),
        "edges left in the original": graph.num_edges(),
        "undirected": refusal(undirected).partition(",")[0],
        "both directions": adopt(undirected, both_directions=True).graph.m,
        "a map of vertices": refusal(graph, weight=graph.vp["name"]),
        "empty": adopt(graph_tool.Graph()).restore([]).num_vertices(),
    }


if __name__ == "__main__":
    import graph_tool

    print(json.dumps(facts(graph_tool)))

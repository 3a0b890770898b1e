"""Exact answers about large graphs, without all pairs. Each module proves its own step.

g(x,y) is the roundtrip distance in the graph, and h(x,y) in the spanner. Both obey the triangle
inequality. A pair's walk is its two shortest paths, and ``best`` is the worst stretch seen so far.

Every distance in a witness, and every lower bound on one, comes from the chosen oracle. An upper
bound may also be a walk whose edges the check adds up. No inequality is rounded in a way that could
change a verdict.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)

"""Exact answers about large graphs, without computing the distances of all pairs.

A table of all distances is too large and too slow beyond some thousands of vertices. So ``Truth``
asks this package for a spanner's worst stretch (``stretch``), for a shortest cycle (``closest`` and
``long_cycles``), and for a pair that a cover misses (``coverage``). All are branch and bound: a few
searches rule out most pairs, and the rest are looked for in small subgraphs, called regions.

Each module proves its own step, in these terms:

- d(x,y) is the distance from x to y.
- g(x,y) = d(x,y) + d(y,x) is the roundtrip distance in the graph, and h(x,y) is that in the
  spanner. Both are symmetric, and obey the triangle inequality. A pair's stretch is h/g.
- A pair's walk is the closed walk made of its two shortest paths, there and back.
- The threshold t is the stretch that a pair must reach to matter: usually the worst seen so far.
- A pair is settled once it has been measured, or proved not to matter. Until then it is open.
- The row of a vertex is its distances to the other vertices.
- ``slack`` is a relative margin for floating-point rounding.

Every distance in a witness, and every lower bound on one, comes from the chosen oracle. An upper
bound may also be a walk whose edges the check adds up. No inequality is rounded in a way that could
change a verdict.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
